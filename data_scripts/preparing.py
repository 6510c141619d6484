"""What the three scripts beside this file do: copy, check and convert sets."""

import zipfile
from collections import defaultdict
from collections.abc import Iterable
from importlib.resources.abc import Traversable
from pathlib import Path

from ganad_keras.datasets import registry
from ganad_keras.datasets.catalog import (
    READ_ERRORS,
    available_signals,
    fetch_signals,
    load_signal,
    resolve,
)
from ganad_keras.datasets.sets.tables import read_table
from ganad_keras.datasets.signal import Entry
from ganad_keras.datasets.storage import Store
from ganad_keras.errors import InputError
from ganad_keras.io.writing import atomic_path


def copy_sets(specs: Iterable[str], into: Path, zipped: bool = False) -> list[Path]:
    """Fill a folder that can serve as `GANAD_DATA`. Returns the folder or zip of each set."""
    sets: dict[str, dict[str, Traversable]] = defaultdict(dict)
    for spec in specs:
        for dataset, files in _files(spec).items():
            sets[dataset] |= files
    written = []
    for dataset, files in sets.items():
        written.append(into / (f"{dataset}.zip" if zipped else dataset))
        if zipped:
            _write_zip(files, written[-1])
        else:
            _write_folder(files, written[-1])
    return written


def check_set(spec: str) -> list[str]:
    """What is wrong with the signals of a spec that are here. It opens no connection.

    Each file is compared with its published checksum, if it has one, and each signal is read.
    """
    store, entries = resolve(spec)
    here = available_signals(spec)
    problems = []
    for dataset, paths in _paths(entry for entry in entries if entry.id in here).items():
        home, known = store.sibling(dataset), registry.checksums(dataset)
        problems += [
            f"{home.files[path]} differs from the published file."
            for path in sorted({_checked_path(home, path) for path in paths} & known.keys())
            if not _matches(home.files[path], known[path])
        ]
    for id in here:
        try:
            load_signal(id)
        except InputError as error:
            problems.append(str(error))
    return problems


def convert_set(spec: str, into: Path) -> list[Path]:
    """Save the user's copy of a licensed set as Parquet, which loads far quicker than Excel."""
    first = resolve(spec)[1][0]
    dataset = first.dataset
    if first.home in registry.ADDRESSES:
        raise InputError(f"{dataset} is public and needs no converting. Use download.py.")
    written = []
    for path, file in _files(spec)[dataset].items():
        if path == "attack_times.csv":  # Stays a file that the user can edit.
            _write_folder({path: file}, into / dataset)
            written.append(into / dataset / path)
            continue
        try:
            table = read_table(file)
        except READ_ERRORS as error:
            raise InputError(f"Could not read {file}: {error}") from error
        # A spreadsheet's column may mix kinds of value, which Parquet cannot hold.
        mixed = {name: "string" for name, kind in table.dtypes.items() if kind == "object"}
        written.append((into / dataset / path).with_suffix(".parquet"))
        written[-1].parent.mkdir(parents=True, exist_ok=True)
        with atomic_path(written[-1]) as temporary:
            table.astype(mixed).to_parquet(temporary, index=False)
    return written


def _paths(entries: Iterable[Entry]) -> dict[str, list[str]]:
    """The signals' files, by the set that holds them."""
    paths = defaultdict(list)
    for entry in entries:
        for path in entry.files:
            paths[entry.home].append(path)
    return paths


def _files(spec: str) -> dict[str, dict[str, Traversable]]:
    here = set(fetch_signals(spec))
    store, entries = resolve(spec)
    files = {
        dataset: {path: store.sibling(dataset).get(path) for path in paths}
        for dataset, paths in _paths(entry for entry in entries if entry.id in here).items()
    }
    if not files:
        raise InputError(f"{spec} is simulated, so it has no files to prepare.")
    return files


def _checked_path(store: Store, path: str) -> str:
    """A file that is read out of the publisher's archive is vouched for by the archive."""
    return store.archive if store.archive and store.archive in str(store.files[path]) else path


def _matches(file: Traversable, checksum: str) -> bool:
    try:
        return registry.is_intact(file, checksum)
    except READ_ERRORS:
        return False


def _write_folder(files: dict[str, Traversable], folder: Path) -> None:
    for path, file in files.items():
        target, content = folder / path, file.read_bytes()
        if target.exists() and target.read_bytes() != content:
            raise InputError(f"{target} exists and holds something else. Move it away first.")
        target.parent.mkdir(parents=True, exist_ok=True)
        with atomic_path(target) as temporary:
            temporary.write_bytes(content)


def _write_zip(files: dict[str, Traversable], target: Path) -> None:
    if target.exists():
        raise InputError(f"{target} exists. Move it away first, or choose another folder.")
    target.parent.mkdir(parents=True, exist_ok=True)
    with (
        atomic_path(target) as temporary,
        zipfile.ZipFile(temporary, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        for path, file in files.items():
            archive.writestr(path, file.read_bytes())
