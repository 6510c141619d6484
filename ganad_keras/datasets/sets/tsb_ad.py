"""A part of TSB-AD (Liu and Paparrizos, 2024), rebuilt from the sets that it was cut from."""

from dataclasses import dataclass
from functools import cache
from importlib import resources
from importlib.resources.abc import Traversable

import pandas as pd

from ganad_keras.datasets.sets import nab, nasa, smd, ucr
from ganad_keras.datasets.sets.tables import read_array
from ganad_keras.datasets.signal import Entry, Signal, signal_id
from ganad_keras.datasets.storage import Store
from ganad_keras.scoring.runs import flag_runs

_PATHS = {
    "nab": ["data/{}.csv"],
    "nasa": ["test/{}.npy"],
    "smd": ["test/{}.txt"],
    "cloudops": ["UTS/{}/test.npy", "UTS/{}/test_label.npy"],
}


@dataclass(frozen=True)
class Recipe:
    """How to cut one of the board's series from the signal `source` of the set `cut_from`.

    `part` is `u` for one channel and `m` for many, or a web series' collection. `tolerance` is
    VUS-PR's largest. A web series has no `events`, since its source has the labels.
    """

    part: str
    name: str
    cut_from: str
    source: str
    first_row: int
    rows: int
    tolerance: int
    events: tuple[tuple[int, ...], ...]

    @property
    def dataset(self) -> str:
        return "tsb-ad-web" if self.cut_from == "cloudops" else "tsb-ad"

    @property
    def board(self) -> str:
        """The spec of the series whose figures are averaged with its own."""
        return self.dataset if self.cut_from == "cloudops" else f"{self.dataset}/{self.part}"

    @property
    def training_rows(self) -> int:
        return int(self.name.split("_")[-3])  # A name ends in `tr_<rows>_1st_<row>`.


@cache
def recipes() -> dict[str, Recipe]:
    """Each series' recipe, by its signal's id."""
    lines = resources.files(__package__).joinpath("tsb_ad.txt").read_text("utf-8").splitlines()
    parsed = [_recipe(line) for line in lines if not line.startswith("#")]
    return {signal_id(recipe.dataset, recipe.part, recipe.name): recipe for recipe in parsed}


def entries(store: Store) -> list[Entry]:
    # Only a UCR file's number is sure: the rest of its name depends on the copy.
    ucr_paths = {one.name.split("_")[0]: one.files[0] for one in ucr.entries(store.sibling("ucr"))}
    first_names: dict[tuple[object, ...], str] = {}
    found = []
    for recipe in recipes().values():
        if recipe.dataset != store.dataset:
            continue
        home, source = recipe.cut_from, recipe.source
        forms = [ucr_paths[source]] if home == "ucr" else _PATHS[home]
        paths = tuple(form.format(source) for form in forms)
        # Series that share rows stay in one half.
        first = first_names.setdefault((recipe.part, paths), recipe.name)
        twin_of = "" if first == recipe.name else first
        found.append(
            Entry(recipe.dataset, recipe.part, recipe.name, paths, cut_from=home, twin_of=twin_of)
        )
    return found


def load(entry: Entry, files: list[Traversable], all_channels: bool) -> Signal:
    recipe = recipes()[entry.id]
    if recipe.cut_from == "cloudops":
        values, labels = (read_array(file)[recipe.first_row :][: recipe.rows] for file in files)
        series = pd.DataFrame({"value": values}, dtype=float)
    else:
        series, labels = _read(recipe, files[0]), flag_runs(recipe.events, recipe.rows)
    if len(series) != recipe.rows:
        raise ValueError(f"it has {len(series):,} rows, and the board's series {recipe.rows:,}")
    return entry.signal(series.iloc[: recipe.training_rows], series, labels)


def _read(recipe: Recipe, file: Traversable) -> pd.DataFrame:
    if recipe.cut_from == "nab":
        # The board's copies have neither the times nor the first value.
        return nab.read_series(file).iloc[1:].reset_index(drop=True)
    if recipe.cut_from == "nasa":
        return nasa.read_series(file, all_channels=recipe.part == "m")
    return smd.read_series(file) if recipe.cut_from == "smd" else ucr.read_series(file)


def _recipe(line: str) -> Recipe:
    series, origin, rows, tolerance, *ranges = line.split()
    part, name = series.split("/")
    origin, _, first_row = origin.partition(":")
    cut_from, source = origin.split("/", 1)
    events = tuple(tuple(map(int, text.split("-"))) for text in ranges)
    return Recipe(
        part, name, cut_from, source, int(first_row or 0), int(rows), int(tolerance), events
    )
