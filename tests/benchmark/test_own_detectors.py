"""Configured detectors, and models under names of the user's own."""

import subprocess
import sys

import keras
import pytest

import ganad_keras as gk
from ganad_keras.benchmark import format_summary, plot_paired_intervals, run_benchmark, summarise
from ganad_keras.benchmark.fingerprint import fingerprint
from ganad_keras.benchmark.results_file import as_table
from tests.benchmark.helpers import make_row, make_signal

SIGNAL = make_signal()


def run(models, **options):
    return run_benchmark(SIGNAL, models, verbose=False, **options)


def stack(activation="relu", loss=None):
    model = keras.Sequential([keras.layers.Dense(4, activation), keras.layers.Dense(3)])
    if loss:
        model.compile(loss=loss)
    return model


def graph(skip):
    inputs = keras.Input((8, 3))
    first = keras.layers.Dense(3)(inputs)
    return keras.Model(inputs, keras.layers.Dense(3)(first) + (first if skip else inputs))


def maker(units):
    return lambda window, channels: keras.Sequential([keras.layers.Dense(units)])


def subclass(factor):
    class Scaled(keras.Model):
        def call(self, windows):
            return factor * windows

    return Scaled()


def with_lambda(factor):
    return keras.Sequential([keras.layers.Lambda(lambda windows: factor * windows)])


def test_a_detectors_settings_reach_it_alone_and_its_name_stays():
    short = gk.make_detector("knn", window=5)
    results = run({"short": short, "baseline": "pca"}, sweep={"window": 20})
    assert dict(zip(results.model, results.window, strict=True)) == {"short": 5, "baseline": 20}
    assert set(summarise(results).method) == {"short", "baseline"}
    assert not hasattr(short, "window_")
    assert run([short, "pca"]).window.tolist() == [5, run("pca").window.item()]


def test_a_name_gains_only_the_settings_that_tell_its_runs_apart():
    results = run({"mine": "pca"}, sweep={"window": [5, 10]})
    assert set(summarise(results).method) == {"mine window=5", "mine window=10"}


@pytest.mark.parametrize(
    ("make", "one", "other"),
    [
        (stack, ["relu"], ["tanh"]),
        (stack, ["relu", "mae"], ["relu", "mse"]),
        (graph, [True], [False]),
        (maker, [3], [4]),
        (subclass, [1], [2]),
        (with_lambda, [1], [2]),
    ],
)
def test_a_fingerprint_changes_with_the_model_and_not_with_its_making(make, one, other):
    assert fingerprint(make(*one)) == fingerprint(make(*one)) != fingerprint(make(*other))


def test_two_networks_never_share_rows_and_neither_is_cut_short(tmp_path):
    out, first = tmp_path / "runs.csv", gk.make_detector(stack(), window=8, steps=20)
    results = run({"mine": first}, out=out)
    assert (results.status.item(), results.error.item()) == ("ok", "")
    assert "cut short" not in format_summary(results)
    written = out.read_bytes()
    assert run({"mine": first}, out=out).equals(results)
    for other in (gk.make_detector(stack("tanh"), window=8, steps=20), "pca"):
        with pytest.raises(gk.InputError, match="'mine' that another model made"):
            run({"mine": other}, out=out)
    assert out.read_bytes() == written


def test_the_intervals_are_drawn_where_they_are():
    rows = [
        make_row(f"toy/g/{place}", model=model, best_f1=0.5 + place * step)
        for model, step in [("mine", 0.02), ("pca", 0), ("knn", 0.03)]
        for place in range(1, 10)
    ]
    (ax,) = plot_paired_intervals(as_table(rows), "mine").axes
    assert [t.get_text() for t in ax.get_yticklabels()] == ["knn (9 signals)", "pca (9 signals)"]
    bars, dots = ax.collections
    assert dots.get_offsets()[:, 0].tolist() == pytest.approx([-0.05, 0.1])
    lead = gk.benchmark.paired_interval(as_table(rows), "mine", "pca")
    assert bars.get_segments()[1][:, 0].tolist() == [lead.low, lead.high]
    with pytest.raises(gk.InputError, match="No other method"):
        plot_paired_intervals(as_table(rows[:9]), "mine")


def test_the_package_has_the_benchmark_without_another_import():
    code = "import ganad_keras as gk; print(gk.benchmark.run_benchmark.__name__)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "run_benchmark\n"
