"""Run detectors over labelled signals, and summarise, draw and compare the results."""

from ganad_keras.benchmark.figure import plot_paired_intervals, plot_quality_cost
from ganad_keras.benchmark.intervals import Lead, paired_interval
from ganad_keras.benchmark.paper_runner import estimate_paper, format_paper, run_paper
from ganad_keras.benchmark.report import format_summary
from ganad_keras.benchmark.results_file import read_results
from ganad_keras.benchmark.runner import run_benchmark
from ganad_keras.benchmark.stored import published, stored_results
from ganad_keras.benchmark.summary import summarise

__all__ = [
    "Lead",
    "estimate_paper",
    "format_paper",
    "format_summary",
    "paired_interval",
    "plot_paired_intervals",
    "plot_quality_cost",
    "published",
    "read_results",
    "run_benchmark",
    "run_paper",
    "stored_results",
    "summarise",
]
