from ganad_keras.benchmark import stored_results
from tools import results
from tools.result_runs import RUNS


def test_the_tables_are_those_of_the_stored_runs():
    page = results.PAGE.read_text(encoding="utf-8")
    assert "<!-- table:" in page
    assert results.filled(page) == page


def test_each_stored_file_has_a_command_and_no_failed_run():
    names = {path.stem for path in (results.DOCS / "results").glob("*.csv")}
    assert names and names <= set(RUNS)
    for name in names:
        assert set(stored_results(name).status) == {"ok"}
