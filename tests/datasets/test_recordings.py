import numpy as np
import pytest

from ganad_keras import datasets


@pytest.mark.parametrize(
    ("name", "shape", "first", "last"),
    [
        ("co2", (2284, 1), 1958, 2001),
        ("elnino", (732, 1), 1950, 2010),
        ("sunspots", (309, 1), 1700, 2008),
        ("nile", (100, 1), 1871, 1970),
    ],
)
def test_dated_recordings(name, shape, first, last):
    series = getattr(datasets, f"load_{name}")()
    assert (series.shape, series.index[0].year, series.index[-1].year) == (shape, first, last)


def test_the_warmest_months_are_those_of_el_nino():
    assert set(datasets.load_elnino()["temperature"].nlargest(4).index.year) <= {1983, 1998}


@pytest.mark.parametrize("recording", [0, 1])
def test_the_pieces_of_a_pigs_recording_join_without_a_seam(recording):
    steps = np.abs(
        [np.diff(datasets.load_pig_pressure(pig, recording)["pressure"]) for pig in range(1, 53)]
    )
    assert (steps[:, [1999, 3998]].mean(axis=0) < 2 * steps.mean()).all()


def test_pigs_and_motions():
    pig = datasets.load_pig_pressure(2, recording=1)
    assert pig.shape == (5999, 1)
    pig.iloc[:] = 0
    assert datasets.load_pig_pressure(2, recording=1)["pressure"].std() > 0
    running = datasets.load_basic_motions("running")
    assert (running[100:200].to_numpy() == datasets.load_basic_motions("running", 1)).all(axis=None)
    assert (running.std() > datasets.load_basic_motions("standing").std()).all()
