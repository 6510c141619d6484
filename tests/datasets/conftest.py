import pytest


@pytest.fixture
def data(tmp_path, monkeypatch):
    """An empty GANAD_DATA, with an empty cache beside it and downloads forbidden."""
    folder = tmp_path / "data"
    folder.mkdir()
    monkeypatch.setenv("GANAD_DATA", str(folder))
    return folder


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("GANAD_OFFLINE", "1")
    monkeypatch.setenv("GANAD_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("GANAD_MIRROR", raising=False)
    return tmp_path / "cache"
