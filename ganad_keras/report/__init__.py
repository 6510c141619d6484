"""A detection as one page to explore, in a file or a notebook. Bokeh loads only to draw one."""

from ganad_keras.report.notes import Notes
from ganad_keras.report.report import Report
from ganad_keras.report.sentences import describe_event

__all__ = ["Notes", "Report", "describe_event"]
