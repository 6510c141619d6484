"""The alarms protocol."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from ganad_keras.benchmark import format_summary, run_benchmark, summarise
from ganad_keras.benchmark.services import by_job
from ganad_keras.datasets import Signal
from tests.benchmark.helpers import make_signal


def whole(name, spikes=(), labelled=()):
    """1,000 rows of noise within 1 of zero, with no training part."""
    values = np.random.default_rng(0).uniform(-1, 1, 1000)
    values[list(spikes)] = 9
    series = pd.DataFrame({"value": values})
    return Signal("toy", "toy", name, series, series, np.isin(np.arange(1000), labelled) * 1)


def test_no_job_but_searching_judges_a_training_row():
    signal = whole("a", labelled=[450])
    jobs = by_job(signal)
    assert jobs["searching"] is signal
    assert (len(jobs["monitoring"].train), jobs["monitoring"].labels.argmax()) == (400, 50)
    (rest,) = by_job(replace(signal, train=signal.test[:100])).values()
    assert (rest.test.index[0], rest.labels.argmax()) == (100, 350)
    split = make_signal()
    assert by_job(split) == {"monitoring": split}


def test_the_three_figures_are_means_over_the_series_with_an_anomaly():
    signals = [whole("a", spikes=[500, 700], labelled=[500, 501]), whole("b", spikes=[600, 800])]
    results = run_benchmark(signals, "four-deviations", protocol="alarms", verbose=False)
    monitoring = summarise(results).set_index("protocol").loc["monitoring"]
    assert monitoring.overlap_f1 == pytest.approx(2 / 3, abs=1e-3)
    assert monitoring.point_f1 == 0.5
    assert monitoring.false_positive_rate == pytest.approx(1 / 598)
    lines = [line.split()[-7:] for line in format_summary(results).splitlines()[-2:]]
    assert lines == [
        ["monitoring", "four-deviations", "0.67", "0.50", "0.2%", "1", "0"],
        ["searching", "four-deviations", "0.67", "0.50", "0.1%", "1", "0"],
    ]


def test_each_detector_is_also_shown_alone():
    results = run_benchmark(make_signal(), ["pca", "four-deviations"], protocol="alarms")
    assert set(summarise(results).method) == {"pca", "pca [no-checks]", "four-deviations"}
    assert (results.status == "ok").all()
