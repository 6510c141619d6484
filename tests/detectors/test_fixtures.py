"""Detectors saved by each released format open, and score as they did."""

from pathlib import Path

import numpy as np
import pytest

import ganad_keras as gk
from ganad_keras.detectors.archive import FORMAT_VERSION
from tests.detectors.helpers import assert_same_scores

FIXTURES = Path(__file__).parents[1] / "fixtures"


def test_the_current_format_has_a_fixture_of_each_detector():
    saved = {path.stem for path in (FIXTURES / f"format-{FORMAT_VERSION}").glob("*.ganad")}
    assert saved == set(gk.list_detectors().index), "Run python -m tools.fixtures"


@pytest.mark.parametrize(
    "path", sorted(FIXTURES.glob("format-*/*.ganad")), ids=lambda p: f"{p.parent.name}/{p.stem}"
)
def test_a_saved_detector_scores_as_it_did(path):
    expected = np.load(path.with_suffix(".npy"))
    found = gk.load_detector(path).detect(expected[:, :2])
    assert_same_scores(found.scores, expected[:, 2], tolerance=2e-3)
    assert_same_scores(found.threshold, expected[:, 3], tolerance=2e-3)
