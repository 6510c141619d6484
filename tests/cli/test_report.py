import html
from pathlib import Path

import pandas as pd
import pytest

from tests.detectors.helpers import spiked, waves

PCA = "detect plant.csv --model pca --train normal.csv"


def test_the_report_has_every_note_even_when_quiet_and_changes_no_output(ganad):
    table = pd.read_csv("plant.csv").assign(operator="day shift")
    table.loc[20, "a"] = None
    table.to_csv("plant.csv", index=False)
    plain = ganad(PCA)
    assert ganad(f"{PCA} --report loud.html") == plain
    assert ganad(f"{PCA} --report quiet.html --quiet") == (0, plain.out, "")
    notes = [line[6:] for line in plain.err.splitlines() if line.startswith("Note: ")]
    assert len(notes) >= 2
    page = html.unescape(Path("quiet.html").read_text(encoding="utf-8"))
    for expected in [*notes, "<h1>plant.csv</h1>", "Reading normal.csv, to train on"]:
        assert expected in page


@pytest.mark.parametrize(
    "words, cause",
    [
        (f"{PCA} --report report.pdf", "ends in .html"),
        (f"{PCA} --report absent/report.html", "absent"),
        ("detect - --load saved --report report.html", "--report"),
    ],
)
def test_a_report_that_cannot_be_written_is_refused_before_reading(ganad, words, cause):
    run = ganad(words)
    assert run.status == 2
    assert cause in run.err
    assert "Read " not in run.err


@pytest.mark.parametrize("pause", [-400, 5000], ids=["times start again", "times go on"])
def test_a_file_of_runs_has_its_seams_and_the_readers_notes(ganad, pause):
    table = pd.concat([waves().assign(run=1), spiked().assign(run=2)], ignore_index=True)
    table.index = pd.Index(table.index + pause * (table["run"] - 1), name="time")
    table.to_csv("runs.csv")
    status, _, err = ganad("detect runs.csv --model pca --train normal.csv --report runs.html")
    assert status == 0
    notes = [line[6:] for line in err.splitlines() if line.startswith("Note: ")]
    assert any("2 runs" in note for note in notes)
    page = html.unescape(Path("runs.html").read_text(encoding="utf-8"))
    for expected in [*notes, "2 runs, and each was scored by itself", "start of a run", '"seams"']:
        assert expected in page
    assert "Rows seem to be absent" not in page
