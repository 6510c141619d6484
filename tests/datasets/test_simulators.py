import numpy as np
import pandas as pd
import pytest

from ganad_keras import InputError, datasets
from ganad_keras.datasets import PLANT_FAULTS, heartbeat, periodic, swap_windows, water_plant
from ganad_keras.scoring.runs import find_runs


@pytest.mark.parametrize("make", [periodic, heartbeat, lambda *a, **k: water_plant(*a, **k).test])
def test_the_seed_decides(make):
    pd.testing.assert_frame_equal(make(500, seed=1), make(500, seed=1))
    assert not make(500, seed=1).equals(make(500, seed=2))


def test_periodic_repeats_and_its_channels_are_related():
    clean = periodic(400, period=40, channels=3, noise=0)
    np.testing.assert_allclose(clean[:40], clean[40:80], atol=1e-9)
    assert (periodic(400, 40, 3, noise=0.1) - clean).to_numpy().std() == pytest.approx(0.1, rel=0.1)
    assert clean["x0"].corr(clean["x1"]) > 0.9


def test_heartbeat_has_one_peak_a_beat():
    peaks = find_runs(heartbeat(3000, period=60)["ecg"] > 0.6)[:, 0]
    assert np.diff(peaks).mean() == pytest.approx(60, abs=2)
    assert 1 < np.diff(peaks).std() < 5


def test_the_plant_conserves_water():
    plant = water_plant(2000, faults=())
    assert not plant.labels.any()
    assert plant.test["transfer"].mean() == pytest.approx(plant.test["demand"].mean(), rel=0.01)
    assert plant.test["inflow"].mean() == pytest.approx(plant.test["demand"].mean(), rel=0.05)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("fault", PLANT_FAULTS)
def test_a_fault_touches_its_channels_stays_in_range_and_can_be_found(fault, seed):
    plant, clean = (water_plant(600, f, seed, train_rows=2000) for f in (fault, ()))
    ((start, end, channels),) = plant.causes
    assert find_runs(plant.labels).tolist() == [[start, end]]
    assert plant.train.equals(clean.train)
    assert plant.test[:start].equals(clean.test[:start])
    during = plant.test[start : end + 1]
    change = (during - clean.test[start : end + 1]).abs().mean() / plant.train.std()
    assert change[list(channels)].min() > 0.2
    assert (during.ge(plant.train.min()) & during.le(plant.train.max())).mean().min() > 0.6

    def pairs(table):
        return np.hstack([table[:-1], table[1:]]) - np.tile(plant.train.mean(), 2)

    precision = np.linalg.pinv(np.cov(pairs(plant.train).T))
    distance = ((pairs(plant.test) @ precision) * pairs(plant.test)).sum(axis=1)
    assert distance[start:end].mean() > 1.5 * distance[: start - 1].mean()


def test_swapping_moves_whole_rows_among_the_chosen_windows_only():
    values = np.arange(877 * 2.0).reshape(877, 2)
    windows, labels = swap_windows(values)
    original = np.arange(876 * 2.0).reshape(73, 12, 2)
    np.testing.assert_array_equal(values[:876].ravel(), original.ravel())
    assert labels.sum() == 15
    np.testing.assert_array_equal((windows != original).any(axis=(1, 2)), labels)
    np.testing.assert_array_equal(np.sort(windows.ravel()), original.ravel())
    assert (np.diff(windows, axis=2) == 1).all()
    assert (np.ptp(windows[labels == 1], axis=(1, 2)) > 24).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: periodic(0), "rows"),
        (lambda: periodic(10, noise=-1), "noise"),
        (lambda: heartbeat(10, period=0), "period"),
        (lambda: water_plant(100), "need 392 rows"),
        (lambda: water_plant(faults=["leek"]), "'leak'"),
        (lambda: swap_windows(np.arange(30)), "more rows"),
        (lambda: swap_windows(np.arange(300), share=20), "share"),
        (lambda: datasets.load_pig_pressure(53), "1 to 52"),
        (lambda: datasets.load_basic_motions("walk"), "'walking'"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(InputError, match=message):
        call()
