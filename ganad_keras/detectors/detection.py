"""What `detect` returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import Any, Literal

import numpy as np
import pandas as pd

from ganad_keras.report import Report


@dataclass(frozen=True, eq=False, repr=False)
class Detection:
    """The scores, alarms and events of one series.

    Attributes:
        series: The rows that were scored.
        scores: One a row; higher is more anomalous.
        threshold: One a row.
        flags: 1 for each row inside an event, else 0.
        events: In time order: `start`, `end` and `peak` as index labels, `start_row` and
            `end_row`, the top `score`, the `channels` that drive it, strongest first, the
            `reason`, and the `findings` that pair the two. For the first channel at the peak:
            its `value`, what was `expected`, and the `low` and `high` that would have passed.
            `standing` says that the change lasted, and then counted as normal. Both ends are
            inside the event.
        contributions: Each channel's error in each row, over its usual size in training.
        reconstruction: The model's own version of the series, in its units, if it makes one.
        expected: What each channel's trend, seasons and present level foretold.
        job: Whether the rows were judged by training, or by the bulk of themselves.
    """

    series: pd.DataFrame
    scores: np.ndarray
    threshold: np.ndarray
    flags: np.ndarray
    events: pd.DataFrame
    contributions: pd.DataFrame
    reconstruction: pd.DataFrame | None
    expected: pd.DataFrame
    job: Literal["monitoring", "searching"]

    def plot(self, labels: Any = None) -> Any:
        """Draw the series, what was expected, the score and the events, with any true `labels`."""
        from ganad_keras.plots import plot_detection

        return plot_detection(self, labels=labels)

    def report(
        self,
        path: str | PathLike[str] | None = None,
        *,
        title: str = Report.title,
        labels: Any = None,
        detector: Any = None,
        notes: Mapping[str, Sequence[str]] | None = None,
    ) -> Report:
        """Make a page to explore, which needs no network. A notebook shows the result.

        Args:
            path: An `.html` file to write it to.
            title: Its heading.
            labels: The true anomalies, if known: one 0 or 1 a row.
            detector: The detector that made this detection, so that the page can say what it
                assumed.
            notes: For each step of the work, what was set aside, as `report.Notes` keeps it.
        """
        report = Report(self, title, labels, detector, notes)
        if path is not None:
            report.save(path)
        return report

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        return self.report()._repr_mimebundle_(**options) | {"text/plain": repr(self)}

    def __repr__(self) -> str:
        return f"<Detection: {len(self.events)} events in {len(self.scores)} rows>"
