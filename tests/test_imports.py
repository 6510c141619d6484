"""Which folder may import which. The contracts are in pyproject.toml."""

import pytest

import ganad_keras
from tests.processes import python


def test_the_import_contracts_hold():
    lint = "from importlinter.cli import lint_imports; exit(lint_imports(no_cache=True))"
    assert "3 kept, 0 broken" in python("-c", lint, PYTHONUTF8="1")


def test_importing_the_package_loads_nothing_heavy():
    loaded = python("-c", "import sys, ganad_keras; print(*sys.modules)").split()
    assert not {"keras", "tensorflow", "pandas", "matplotlib"} & set(loaded)


def test_every_public_name_is_there():
    assert all(getattr(ganad_keras, name) for name in ganad_keras.__all__)
    with pytest.raises(AttributeError, match="make_detektor"):
        _ = ganad_keras.make_detektor
