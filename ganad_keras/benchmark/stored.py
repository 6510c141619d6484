"""Tables that ship with the package: our stored runs, and the figures that others published."""

from pathlib import Path

import pandas as pd

from ganad_keras.benchmark.results_file import read_results
from ganad_keras.errors import InputError, unknown

_HERE = Path(__file__).parent
# A wheel holds a copy of the checkout's docs/results.
_RESULT_FOLDERS = [
    root / "docs" / "results" for root in (_HERE.parent / "course", _HERE.parents[1])
]


def stored_results(name: str) -> pd.DataFrame:
    """The project's own runs in `docs/results/<name>.csv`, as `read_results` gives them."""
    files = {path.stem: path for folder in _RESULT_FOLDERS[::-1] for path in folder.glob("*.csv")}
    if not files:
        raise InputError("This copy has no stored results. Make your own with `ganad benchmark`.")
    if name not in files:
        raise unknown("stored results", name, sorted(files))
    return read_results(files[name])


def published(name: str) -> pd.DataFrame:
    """Figures that a paper or library reports. None of them is a result of this package.

    Args:
        name: `tadgan`, `tadgan-variants`, `orion`, `orion-ucr`, `tsi-gan`, `maru-gan`, `tdad`,
            `ae-gan`, `ranjan`, `skab`, `tsb-ad-u`, `tsb-ad-m` or `tsb-ad-web`.

    Returns:
        A row for each method and a column for each set; for `skab`, for each figure, and for
        TSB-AD, for each series. `attrs["metric"]` says what the figures are, and `attrs["source"]`
        whose: show both with the table.

    >>> float(published("tadgan").loc["TadGAN", "SMAP"])
    0.704
    """
    files = {path.stem: path for path in (_HERE / "papers").glob("*.csv")}
    if name not in files:
        raise unknown("published table", name, sorted(files))
    source, metric, *_ = files[name].read_text(encoding="utf-8").splitlines()
    table = pd.read_csv(files[name], skiprows=2, index_col="method")
    table.attrs.update(source=source.removeprefix("# "), metric=metric.removeprefix("# "))
    return table
