import pytest

from ganad_keras.detectors.registry import find_method
from ganad_keras.settings import Settings
from tools.preset_tables import PAGES, fill_table, main

MODELS = ["ae-gan", "maru-gan", "tadgan", "tdad", "tsi-gan"]
PRESETS = {"paper": Settings.of(window=100), "fast": Settings.of()}
HEAD = "# Title\n\n| Field | Source | `paper` | `fast` | Effect |\n|---|---|---|---|---|\n"
WINDOW = '| `window` | \\|W\\| = 100 | `100` | `"auto"` | Rows |\n'


def test_each_model_has_a_page():
    assert sorted(path.stem for path in PAGES.glob("*.md")) == sorted([*MODELS, "ganad"])


@pytest.mark.parametrize("name", MODELS)
def test_page_agrees_with_the_presets(name):
    page = (PAGES / f"{name}.md").read_text("utf-8")
    filled, problems = fill_table(page, find_method(name).presets)
    assert problems == []
    assert filled == page, "Run python -m tools.preset_tables"


def test_only_the_two_columns_are_rewritten():
    after = "\nText.\n\n| `window` | a | b | c | d |\n"
    stale = "| `window` | \\|W\\| = 100 | `7` | | Rows |\n"
    assert fill_table(HEAD + stale + after, PRESETS) == (HEAD + WINDOW + after, [])


@pytest.mark.parametrize(
    ("page", "complaint"),
    [
        (HEAD, "differ in `window`"),
        (HEAD + WINDOW + "| `windw` | | | | |\n", "`windw` names no field"),
        (HEAD + "| `window` | | |\n", "3 cells, not 5"),
        ("# Title\n", "no table"),
    ],
)
def test_a_wrong_table_is_reported_and_left_alone(page, complaint):
    filled, (problem,) = fill_table(page, PRESETS)
    assert complaint in problem
    assert filled == page


def test_command_fills_what_it_can_and_fails_on_missing_rows(tmp_path, capsys):
    path = tmp_path / "tadgan.md"
    path.write_text(HEAD.replace("Source", "`small`") + "| `window` | | | | |\n")
    assert main(tmp_path) == 1
    assert "| `100` |" in path.read_text()
    assert "tadgan.md: the presets differ in `steps`" in capsys.readouterr().err
