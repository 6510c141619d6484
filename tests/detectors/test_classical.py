"""The classical detectors against the libraries that define them, and on a planted spike."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from sklearn import decomposition, ensemble, neighbors, svm
from statsmodels.tsa.arima.model import ARIMA

from ganad_keras.detectors.registry import find_method
from ganad_keras.fit_inputs import FitOptions, Training
from ganad_keras.scoring import median_over_windows, sliding_windows
from tests.detectors.helpers import ROW_BY_ROW, WINDOW, make, names, spiked, waves
from tests.processes import python

TRAIN, TEST = (series.to_numpy("float32") for series in (waves(), spiked()))


def all_of(values, window=WINDOW):
    return Training(values, window, np.arange(len(values) - window + 1))


def fit(name, values=TRAIN, **changes):
    method = find_method(name)
    settings = method.presets["fast"].override(**{"window": WINDOW, **changes})
    method.fit(all_of(values, settings.length), settings.method, FitOptions(seed=0))
    return method, settings


def evidence(method, values, settings):
    return method.evidence(
        values, sliding_windows(values, settings.length), settings.method, settings.score
    )


def flat(values):
    windows = sliding_windows(values, WINDOW)
    return windows.reshape(len(windows), -1)


def middles(rows):
    """The rows that hold a window's own value."""
    return rows[WINDOW // 2 :][: len(rows) - WINDOW + 1]


def test_isolation_forest():
    method, settings = fit("isolation-forest")
    forest = ensemble.IsolationForest(n_estimators=settings.trees, random_state=0)
    forest.fit(all_of(TRAIN).sample(len(TRAIN), seed=0))
    assert_allclose(method.judge(flat(TEST)), -forest.score_samples(flat(TEST)))


def test_one_class_svm():
    method, settings = fit("ocsvm")
    found = svm.OneClassSVM(gamma=float(method.arrays["gamma"]), nu=settings.outlier_share)
    found.fit(all_of(TRAIN).sample(len(TRAIN), seed=0))
    expected = -np.log(found.score_samples(flat(TEST)) / found.dual_coef_.sum())
    assert_allclose(method.judge(flat(TEST)), expected, rtol=1e-6)


def test_pca():
    method, settings = fit("pca")
    found = decomposition.PCA(settings.variance_share).fit(flat(TRAIN))
    rebuilt = found.inverse_transform(found.transform(flat(TEST))).reshape(-1, WINDOW, 5)
    residual = evidence(method, TEST, settings)["residual"]
    assert_allclose(residual, TEST - median_over_windows(rebuilt), atol=1e-3)


def test_knn():
    method, settings = fit("knn")
    found = neighbors.NearestNeighbors(n_neighbors=1).fit(flat(TRAIN).astype(float))
    errors = middles(evidence(method, TEST, settings)["error"])
    distances = np.sqrt(WINDOW * np.sum(errors**2, axis=1))
    assert_allclose(distances, found.kneighbors(flat(TEST))[0].ravel(), rtol=1e-5)
    assert evidence(method, TRAIN, settings)["error"].min() > 0, "a window must not match itself"


def test_knn_can_compare_shapes_and_not_levels():
    def shapes(values):
        windows = sliding_windows(values.astype(float), WINDOW)
        return (windows - windows.mean(axis=1, keepdims=True)).reshape(len(windows), -1)

    method, settings = fit("knn", subtract_mean=True)
    expected = neighbors.NearestNeighbors(n_neighbors=1).fit(shapes(TRAIN)).kneighbors(shapes(TEST))
    errors = middles(evidence(method, TEST + 3, settings)["error"])
    assert_allclose(np.sqrt(WINDOW * np.sum(errors**2, axis=1)), expected[0].ravel(), rtol=1e-4)
    assert evidence(method, TRAIN, settings)["error"].min() > 0, "a window must not match itself"


def test_arima():
    shocks = np.random.default_rng(0).normal(size=1500)
    values = lfilter([1, 0.4], [1, -0.7], shocks) + 3
    method, settings = fit("arima", values[:, None], window=1, ar_order=1, ma_order=1)
    residual = evidence(method, values[:, None], settings)["residual"][50:, 0]
    assert np.std(residual - ARIMA(values, order=(1, 0, 1)).fit().resid[50:]) < 0.05


def test_matrix_profile(tmp_path):
    train, test = TRAIN[:80, :1].astype(float), TEST[220:280, 4:].astype(float)
    np.savez(tmp_path / "series.npz", train=train[:, 0], test=test[:, 0])
    code = (
        "import sys, numpy, stumpy; s = numpy.load(sys.argv[1]); "
        f"print(*stumpy.stump(s['test'], {WINDOW}, s['train'], ignore_trivial=False)[:, 0])"
    )
    # STUMPY would compile for a minute.
    expected = python("-c", code, tmp_path / "series.npz", NUMBA_DISABLE_JIT="1").split()
    method, settings = fit("matrix-profile", train, length_shares=1.0)
    distances = np.sqrt(WINDOW) * middles(evidence(method, test, settings)["error"])[:, 0]
    assert_allclose(distances, np.array(expected, float), rtol=1e-5)


@pytest.mark.parametrize("row", [12, 250, 396])
@pytest.mark.parametrize("name", ["zscore", "mahalanobis", "pca", "knn", "ocsvm", "arima"])
def test_a_spike_is_found_with_its_row_and_channel(name, row):
    events = make(name).fit(waves(1000)).detect(spiked(row), adaptive=False).events
    event = events.loc[events["score"].idxmax()]
    assert event["start_row"] <= row <= event["end_row"]
    assert abs(spiked().index.get_loc(event["peak"]) - row) <= (WINDOW, 2)[name in ROW_BY_ROW]
    assert event["channels"][0] == "e"


@pytest.mark.filterwarnings("ignore::ganad_keras.DataNote")
@pytest.mark.parametrize("name", names("classical"))
def test_a_constant_series_has_no_events(name):
    found = make(name).fit(np.full(100, 0.1)).detect(np.full(100, 0.1))
    assert np.isfinite(found.scores).all()
    assert found.events.empty
    assert "start_row" in found.events
