from dataclasses import replace
from pathlib import Path

import pytest
import typer

import ganad_keras as gk
from ganad_keras.benchmark import (
    estimate,
    estimate_paper,
    paper_tables,
    published,
    read_results,
    run_paper,
)
from ganad_keras.benchmark.methods import plan_methods
from ganad_keras.benchmark.paper_tables import TABLES, middle_signals
from ganad_keras.benchmark.signals import _placed
from ganad_keras.cli import app, main
from ganad_keras.datasets import list_signals
from tests.benchmark.helpers import make_signal


@pytest.fixture
def toy(monkeypatch, tmp_path):
    """A paper whose model is small: 40 steps when `fast`, and two epochs by its paper."""
    fast = gk.models.DenseAutoencoder.presets["fast"].override(steps=40, window=12)
    presets = {"fast": fast, "paper": fast.override(steps="epochs", epochs=2)}
    monkeypatch.setattr(gk.models.DenseAutoencoder, "presets", presets)
    stages = gk.models.DenseAutoencoder.stages
    monkeypatch.setitem(stages, "paper", stages["fast"].override(holdout_share=0.0))
    methods = {"models": ("dense-ae",), "simple": ("zscore",), "rivals": ("pca",)}
    table = replace(TABLES["tsi-gan"], sample={"plant": 1}, datasets=("plant",), **methods)
    monkeypatch.setitem(TABLES, "toy", table)
    monkeypatch.chdir(tmp_path)


def ganad(words, capsys):
    with pytest.raises(SystemExit) as stop:
        main(["paper", *words.split()])
    return stop.value.code, *capsys.readouterr()


def test_the_estimate_comes_first_then_cheap_rows_and_nothing_is_repeated(toy, capsys):
    words = "toy --sample --steps 20 --checkpoints kept"
    status, out, err = ganad(words, capsys)
    assert status == 0 and err.startswith("6 runs are left: about")
    rows = read_results("paper-toy.csv")
    assert list(rows.model + " " + rows.preset + " " + rows.overrides) == [
        *(f"{model} fast " for model in ("random", "zscore", "pca", "dense-ae")),
        *(f"dense-ae paper steps={steps}" for steps in (0, 20)),
    ]
    assert set(rows.signal) == {"plant/run-1"} and set(rows.status) == {"ok"}
    assert "(paper) steps=20 (cut short)" in out and "20 of 188 steps" in out
    assert "Published, not ours" in out and "0.468" in out

    before = Path("paper-toy.csv").read_bytes()
    assert ganad(words, capsys)[1] == out and Path("paper-toy.csv").read_bytes() == before
    left = estimate_paper("toy", sample=True, steps=20, checkpoints="kept")
    assert len(left) == 6 and left.steps.sum() == 0


def test_an_estimate_is_steps_times_their_pace_and_writes_nothing(toy, capsys, monkeypatch):
    monkeypatch.setattr(estimate, "_time", lambda plan: estimate._Pace([60.0], 0.0))
    status, out, _ = ganad("toy --estimate --seeds 2 --checkpoints kept", capsys)
    # Three signals and two seeds, of 40 and 188 minutes.
    assert status == 0 and "36 runs are left: about 22.8 hours" in out and "1,128 steps" in out
    assert list(Path().iterdir()) == []


def test_a_training_shorter_than_the_cap_stays_whole(toy):
    signals = [make_signal("short", rows=331), make_signal("long", rows=900)]
    rows = run_paper("toy", datasets=signals, steps=20, verbose=False).tail(2)
    assert rows[["signal", "overrides", "error"]].to_numpy().tolist() == [
        ["toy/waves/short", "", ""],
        ["toy/waves/long", "steps=20", "cut short: 20 of 56 steps"],
    ]


def test_the_sample_is_the_middle_of_the_held_out_half_by_length(monkeypatch):
    lengths = {"a": 1, "b": 9, "c": 1, "d": 2, "e": 1, "f": 5, "g": 1, "h": 7}
    signals = [make_signal(name, rows=400 + more) for name, more in lengths.items()]
    monkeypatch.setattr(paper_tables, "list_signals", lambda _: [s.id for s in signals])
    monkeypatch.setattr(paper_tables, "choose_signals", lambda *_: _placed(signals))
    assert middle_signals("toy", 1) == ["toy/waves/f"]
    assert middle_signals("toy", 2) == ["toy/waves/f", "toy/waves/h"]
    monkeypatch.setattr(paper_tables, "choose_signals", lambda *_: _placed(signals[1:]))
    with pytest.raises(gk.InputError, match="only 7 are here"):
        middle_signals("toy", 1)


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_each_table_names_what_exists(table):
    whole = {name for spec in table.datasets for name in list_signals(spec)}
    assert all(set(list_signals(spec)) <= whole for spec in table.sample)
    others = [*table.simple, *table.rivals]
    assert len(plan_methods(others, "fast", {}, False, table.protocol)) == len(others)
    assert plan_methods(table.models, "paper", {}, table.variants, table.protocol)
    assert all(len(published(name)) for name in table.published)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("tadgam", "tadgan"),
        ("stdad", "'tdad'"),
        ("toy --steps 0", "steps"),
        ("toy --seeds 0", "seeds"),
        ("toy --sample --dataset plant", "not both"),
        ("toy --out mine.csv", "not a results file"),
    ],
)
def test_bad_input_gets_status_2_and_harms_no_file(toy, capsys, words, message):
    Path("mine.csv").write_text("time,value\n")
    status, _, err = ganad(words, capsys)
    assert status == 2 and message in err
    assert [path.read_text() for path in Path().iterdir()] == ["time,value\n"]


def test_every_option_is_described():
    page = (Path(__file__).parents[2] / "docs" / "benchmark.md").read_text(encoding="utf-8")
    options = typer.main.get_command(app).commands["paper"].params
    flags = [flag for option in options for flag in option.opts if flag.startswith("--")]
    assert [flag for flag in flags if f"`{flag}" not in page] == []
