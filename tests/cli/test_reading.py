"""`ganad detect` on files that are not one clean table."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ganad_keras as gk
from tests.detectors.helpers import assert_same_scores, spiked, waves

PCA = "--model pca --window 16"


def save_runs(name, runs):
    runs = [run.set_axis(pd.Index(np.arange(len(run)) / 2, name="time")) for run in runs]
    Path(name).write_text("".join(run.to_csv() for run in runs))
    return runs


def test_the_reading_options_reach_the_reader(ganad):
    rows = spiked().melt(var_name="what", ignore_index=False)
    rows.iloc[5, 1] = -1.5
    rows.index = [f"{time - pd.Timedelta('1h')}/{time}" for time in rows.index]
    rows["value"] = [f"{value:.6f} kW" for value in rows["value"]]
    Path("long.csv").write_text("time,draft,draft\n" + rows.to_csv(index_label="time"))
    options = "--header 2 --sensor-column what --interval end --units W --missing -1500"
    status, out, err = ganad(f"detect long.csv --model zscore {options} --run-column none")
    assert status == 0
    assert "2024-01-11 10:00:00" in out
    assert "400 rows, 5 channels, 2024-01-01 00:00:00" in err
    assert "1 missing cell" in err


def test_each_run_is_learnt_and_judged_alone(ganad):
    normal = save_runs("normal.csv", [waves()[:205], waves()[100:]])
    runs = save_runs("runs.csv", [waves()[:103], spiked()])
    assert ganad(f"detect runs.csv {PCA} --train normal.csv --events e.csv --scores s.csv")[0] == 0
    detector = gk.make_detector("pca", window=16).fit(normal)
    scores = np.concatenate([detector.detect(run).scores for run in runs])
    assert_same_scores(pd.read_csv("s.csv")["score"], scores)
    (event,) = pd.read_csv("e.csv").itertuples()
    assert event.start == event.start_row <= event.peak == 103 + 250 <= event.end_row
    assert ganad(f"detect runs.csv {PCA} --train normal.csv --run 2 --events e.csv").status == 0
    assert pd.read_csv("e.csv")["peak"].tolist() == [125]


@pytest.mark.parametrize(("flag", "adaptive"), [("", True), ("--fixed-threshold", False)])
def test_runs_that_are_their_own_training_data_adapt(ganad, flag, adaptive):
    runs = save_runs("runs.csv", [waves(), spiked()])
    assert ganad(f"detect runs.csv {PCA} {flag} --scores s.csv --plot p.png").status == 0
    detector = gk.make_detector("pca", window=16).fit(runs)
    thresholds = [detector.detect(run, adaptive=adaptive).threshold for run in runs]
    assert_same_scores(pd.read_csv("s.csv")["threshold"], np.concatenate(thresholds))


def test_a_run_shorter_than_the_window_is_judged(ganad):
    save_runs("runs.csv", [waves(), waves()[:10]])
    assert ganad(f"detect normal.csv {PCA} --save m.ganad").status == 0
    assert ganad("detect runs.csv --load m.ganad --scores s.csv").status == 0
    assert np.isfinite(pd.read_csv("s.csv")["score"]).sum() == 410
