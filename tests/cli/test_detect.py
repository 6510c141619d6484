"""`ganad detect` and `ganad models`."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ganad_keras as gk
from tests.detectors.helpers import assert_same_scores, spiked, waves

PCA = "detect plant.csv --model pca --window 16 --train normal.csv"
PEAK = "2024-01-11 10:00:00"


def test_events_go_to_standard_output_and_the_rest_to_standard_error(ganad):
    status, out, err = ganad(PCA)
    header, *events = out.splitlines()
    assert status == 0
    assert " ".join(header.split()) == (
        "start end peak start_row end_row score channels reason value expected"
    )
    value, expected = map(float, events[0].split()[-2:])
    assert value == pytest.approx(spiked()["e"][PEAK], rel=1e-5)
    assert expected == pytest.approx(waves()["e"][PEAK], abs=0.5)
    assert len(events) == 1
    assert PEAK in events[0]
    assert "400 rows, 5 channels, 2024-01-01" in err
    assert "Window: 16" in err


def test_notes_are_told_once_and_quiet_hides_them(ganad):
    spiked().assign(c=1.0, site="north").to_csv("plant.csv")
    loud, quiet = (ganad(f"detect plant.csv --model zscore {flag}") for flag in ("", "--quiet"))
    assert loud.err.count("Note: Constant") == loud.err.count("'site'") == 1
    assert quiet == (0, loud.out, "")


def test_the_files_hold_what_python_gives(ganad):
    assert ganad(f"{PCA} --events e.csv --scores s.csv --plot p.png --save m.ganad").status == 0
    found = gk.make_detector("pca", window=16).fit(waves()).detect(spiked())
    events, scores = pd.read_csv("e.csv"), pd.read_csv("s.csv", parse_dates=["time"])
    assert list(events) == list(found.events)
    assert events[["peak", "channels"]].to_numpy().tolist() == [[PEAK, "e"]]
    assert events["findings"][0].startswith(f"{found.events['findings'][0][0][0]}: e")
    assert list(scores) == ["time", "score", "threshold", "flag"]
    assert scores["time"].tolist() == spiked().index.tolist()
    assert_same_scores(scores.iloc[:, 1:].T, [found.scores, found.threshold, found.flags])
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")
    assert ganad("detect plant.csv --load m.ganad").out == ganad(PCA).out


def test_nothing_found_is_a_success_and_an_empty_table(ganad):
    status, out, _ = ganad("detect normal.csv --model zscore --events e.csv")
    assert (status, out.splitlines()[1:]) == (0, ["No events."])
    assert pd.read_csv("e.csv").shape == (0, 14)


def test_the_job_is_named(ganad):
    assert "Monitoring:" in ganad(PCA).err
    assert "Searching:" in ganad("detect plant.csv --model pca").err


def test_one_row_can_be_judged(ganad):
    spiked()[250:251].to_csv("plant.csv", index_label="time")
    assert PEAK in ganad(PCA).out


def test_a_file_in_another_unit_is_refused_until_it_is_converted(ganad):
    (waves()[["e"]] * 1000).map("{:.2f} kW".format).to_csv("normal.csv")
    spiked()[["e"]].map("{:.5f} MW".format).to_csv("plant.csv")
    assert "'e' is in MW, and was in kW" in ganad(PCA).err
    _, event = ganad(f"{PCA} --units kW").out.splitlines()
    assert PEAK in event


def test_settings_reach_the_detector(ganad):
    flags = "--preset paper --seed 3 --sensitivity 2 --set error=area --set error-reach=2"
    assert ganad(f"{PCA} {flags} --set detrend=false --columns 'E, a' --save m.ganad").status == 0
    detector = gk.load_detector("m.ganad")
    assert (detector.preset, detector.seed, detector.channels_) == ("paper", 3, ["e", "a"])
    s = detector.settings_
    assert (s.sensitivity, s.error, s.error_reach, s.detrend) == (2, "area", 2, False)
    limits = "--set window-limits=8,32 --save n.ganad"
    assert "window_limits would have no effect" in ganad(f"{PCA} {limits}").err
    assert ganad(f"{PCA} {limits}".replace("--window 16", "")).status == 0
    assert gk.load_detector("n.ganad").settings_.window_limits == (8, 32)


def test_several_training_files_and_a_false_alarm_rate(ganad):
    waves(300, seed=5).iloc[:, ::-1].to_csv("more.csv")
    status, out, _ = ganad(f"{PCA} --train more.csv --false-alarm-rate 0.01 --save m.ganad")
    both = gk.make_detector("pca", window=16, false_alarm_rate=0.01).fit([waves(), waves(300, 5)])
    assert gk.load_detector("m.ganad").threshold_ == pytest.approx(both.threshold_)
    assert status == 0
    assert PEAK in out
    assert "above 0 and below 1" in ganad(f"{PCA} --false-alarm-rate 5").err
    assert ganad(f"{PCA} --train more.csv --events more.csv").status == 2


def test_reading_options(ganad):
    rows = [f"01/{1 + i // 24:02}/2024 {i % 24}:00|1,{100 + i}|{i}" for i in range(72)]
    Path("odd.txt").write_bytes("\n".join(["when|tlak, ř|other", *rows]).encode("cp1250"))
    words = "detect odd.txt --model zscore --separator | --decimal , --encoding cp1250"
    words += " --time-column when --columns 'tlak, ř' --save m.ganad"
    assert "to 2024-03-01 23:00" in ganad(f"{words} --dayfirst").err
    assert "to 2024-01-03 23:00" in ganad(f"{words} --monthfirst").err
    detector = gk.load_detector("m.ganad")
    assert detector.channels_ == ["tlak, ř"]
    assert detector._fitted.preparer.scaler.median[0] == pytest.approx(1.1355)


def test_a_sheet(ganad):
    with pd.ExcelWriter("book.xlsx") as book:
        waves(30).to_excel(book, sheet_name="first")
        waves(40).to_excel(book, sheet_name="second")
    assert "40 rows" in ganad("detect book.xlsx --model zscore --sheet second").err


def test_files_with_no_header_match_by_place(ganad):
    spiked().to_csv("plant.csv", header=False)
    assert PEAK in ganad(PCA).out
    np.save("normal.npy", waves().to_numpy())
    assert PEAK in ganad(PCA.replace("normal.csv", "normal.npy")).out


def test_labels_give_metrics_and_are_no_channel(ganad):
    spiked().assign(fault=(np.arange(400) == 250).astype(int)).to_csv("plant.csv")
    status, out, err = ganad(f"{PCA} --label-column fault")
    assert status == 0
    assert "overlap F1       1.000" in out
    assert "6 channels" not in err


def test_odd_channel_names_stay_text_and_plot(ganad):
    spiked()[["a", "e"]].set_axis([r"$\cost_$", "=1+1"], axis=1).to_csv("plant.csv")
    assert ganad("detect plant.csv --model zscore --events e.csv --plot p.svg").status == 0
    assert pd.read_csv("e.csv")["channels"].tolist() == ["'=1+1"]
    assert "<svg" in Path("p.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("absent.csv", "absent.csv"),
        ("plant.csv --model tadgn", "Did you mean 'tadgan'"),
        ("plant.csv --model pca --preset quick", "Unknown preset"),
        ("plant.csv --model pca --window 500", "400 rows, and this detector needs at least 500"),
        ("plant.csv --model pca --window 0", "at least 1"),
        ("plant.csv --model pca --seed -1", "seed must be"),
        ("plant.csv --model pca --set sigmaz=3", "Did you mean 'sigmas'"),
        ("plant.csv --set name=a,b", "Unknown detector"),
        ("plant.csv --set error", "Write it like"),
        ("plant.csv --columns z", "Unknown column"),
        ("plant.csv --label-column z", "Unknown column"),
        ("plant.csv --plot p.txt", ".png"),
        ("plant.csv --events absent/e.csv", "no folder"),
        ("plant.csv --scores ./plant.csv", "would overwrite"),
        ("plant.csv --checkpoint plant.csv", "would overwrite"),
        ("plant.csv --train normal.csv --save normal.csv", "would overwrite"),
        ("plant.csv --load normal.csv --events normal.csv", "would overwrite"),
        ("plant.csv --events x.csv --scores x.csv", "would overwrite"),
        ("plant.csv --load normal.csv", "not a whole saved detector"),
        ("plant.csv --load m.ganad --model pca --steps 3", "cannot take: model, steps"),
        ("-", "--load MODEL"),
        ("plant.csv --state s", "--state is for a stream"),
        ("- --load normal.csv --state normal.csv", "would overwrite"),
        ("- --load m.ganad --plot p.png", "standard output"),
    ],
)
def test_bad_input_gets_status_2_and_one_line_and_changes_nothing(ganad, words, message):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    status, out, err = ganad(f"detect {words} --quiet")
    assert (status, out) == (2, "")
    assert err.startswith("Error: ")
    assert message in err
    assert err.count("\n") == 1
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_broken_training_gets_status_1(ganad, monkeypatch):
    def broken(*args, **kwargs):
        raise gk.TrainingError("Try another seed.")

    monkeypatch.setattr(gk.detectors.Detector, "fit", broken)
    assert ganad(f"{PCA} --quiet") == (1, "", "Error: Try another seed.\n")


def test_models_lists_every_detector(ganad):
    status, out, _ = ganad("models")
    assert status == 0
    assert [line.split()[0] for line in out.splitlines()] == gk.list_detectors().index.tolist()
    assert out.count("(the default)") == 1


def test_help_refusals_and_classical_detectors_do_not_load_keras(ganad):
    waves().drop(columns="e").to_csv("fewer.csv")
    code = """
import sys
from ganad_keras.cli import main
for words in sys.argv[1:]:
    try:
        main(words.split())
    except SystemExit as ended:
        print("status", ended.code, "keras" in sys.modules, "pandas" in sys.modules)
"""
    refused = ["absent.csv", "plant.csv --window 500", "plant.csv --train fewer.csv", "--bogus"]
    refused = [f"{words} --model tadgan" for words in refused]
    commands = ["--help", "detect --help", "models", PCA, *(f"detect {w}" for w in refused)]
    done = subprocess.run([sys.executable, "-c", code, *commands], capture_output=True, text=True)
    lines = [line for line in done.stdout.splitlines() if line.startswith("status")]
    assert [line[7:] for line in lines] == (
        ["0 False False"] * 2 + ["0 False True"] * 2 + ["2 False True"] * 4
    )
    assert "Traceback" not in done.stderr


def test_a_gan_in_a_new_process_prints_nothing_of_tensorflows(ganad, monkeypatch):
    for name in ("TF_CPP_MIN_LOG_LEVEL", "TF_ENABLE_ONEDNN_OPTS"):
        monkeypatch.delenv(name)
    words = "-m ganad_keras detect plant.csv --model tadgan --window 16 --steps 3 --checkpoint run"
    words += " --quiet"
    done = subprocess.run([sys.executable, *words.split()], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.split()[:3] == ["start", "end", "peak"]
    assert Path("run").exists()
