import numpy as np
import pytest

from ganad_keras.benchmark import run_benchmark
from ganad_keras.methods.classical.knn import KNN
from tests.benchmark.helpers import make_signal
from tools.tune_baselines import Trial, search, steps

pytestmark = pytest.mark.filterwarnings("ignore::ganad_keras.errors.DataNote")


def shifted():
    """A wrong shape, in a test part that sits at another level than training."""
    signal = make_signal(channels=1)
    signal.test.iloc[300:320] = (signal.test.iloc[300:320] - 8) * -1
    signal.test.iloc[:] += np.linspace(0, 6, len(signal.test))[:, None]
    return signal


@pytest.mark.parametrize("model", ["knn", "arima"])
def test_a_trial_counts_as_the_benchmark_does(model):
    signal = shifted()
    choice = {name: value for step in steps(model) for name, value in step[0].items()}
    rows = run_benchmark(signal, model, sweep=choice, alarm_variants=True, verbose=False)
    counts = rows.set_index("variant")[["hits", "false_alarms", "misses"]]
    for variant in ("", "adaptive"):
        assert Trial(model, signal).counts(choice, bool(variant)) == tuple(counts.loc[variant])


def test_rescoring_gathers_no_new_evidence(monkeypatch):
    calls, gather = [], KNN.evidence
    monkeypatch.setattr(KNN, "evidence", lambda *given: calls.append(1) or gather(*given))
    trial = Trial("knn", shifted())
    for choice in [{}, {"smoothing": 1}, {"smoothing": 25, "merge_windows": 1.0}]:
        trial.counts(choice, adaptive=True)
    assert len(calls) == 2, "once for the training part, and once for the test part"


def test_the_search_keeps_a_change_only_if_it_helps():
    found = search("knn", [[shifted()]])
    assert found["settings"]["subtract_mean"] and found["after"] > found["before"]
    easy = search("knn", [[make_signal(channels=1)]])
    assert easy == {"settings": {}, "before": 1, "after": 1}
