import pytest

from tools.lessons import files, standard


@pytest.mark.parametrize("path", files.all_notebooks(), ids=files.name_of)
def test_stored_notebook_meets_the_standard(path):
    notebook = files.read(path)
    assert [*standard.unfit_outputs(notebook), *standard.shortfalls(notebook, path)] == []
