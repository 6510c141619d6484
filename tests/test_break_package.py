"""The planted faults still fit the source, and a trial tells a catch from a miss."""

import nbformat
import pytest

from tools.break_package import FAULTS, Fault, broken_source, trial
from tools.lessons.files import ROOT


@pytest.mark.parametrize("name", FAULTS)
def test_each_fault_changes_its_file_and_is_valid_python(name):
    fault = FAULTS[name]
    source = broken_source(fault)
    assert source != (ROOT / "ganad_keras" / fault.file).read_text(encoding="utf-8")
    compile(source, fault.file, "exec")


def test_a_stale_fault_is_an_error():
    with pytest.raises(LookupError, match="0 times"):
        broken_source(Fault(("06",), "errors.py", {"no such line": ""}))


@pytest.mark.platforms
@pytest.mark.parametrize(
    ("code", "outcome"),
    [
        ("assert not hasattr(errors, 'PLANTED')", "caught"),
        ("if hasattr(errors, 'PLANTED'): print('changed')", "caught"),
        ("assert errors.PLANTED", "MISSED"),
        ("errors.PLANTED()", "CRASHED"),
    ],
)
def test_a_trial_runs_the_lesson_on_the_broken_copy(code, outcome, tmp_path):
    cell = nbformat.v4.new_code_cell(f"from ganad_keras import errors\n{code}", execution_count=1)
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "lesson.ipynb")
    fault = Fault((), "errors.py", {"class InputError": "PLANTED = True\nclass InputError"})
    assert trial(fault, tmp_path / "lesson.ipynb")[0] == outcome
