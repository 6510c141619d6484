from tools.public_names import LIST, public_names


def test_no_public_name_changes_unnoticed():
    """After adding one, run `python -m tools.public_names`. None may be removed or reordered."""
    assert public_names() == LIST.read_text(encoding="utf-8").splitlines()
