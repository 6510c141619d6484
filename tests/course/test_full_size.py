import base64

from nbformat import v4

from tools.lessons import full_size


def shown(text, *tags):
    picture = {"image/png": base64.b64encode(text.encode()).decode()}
    outputs = [
        v4.new_output("stream", name="stderr", text="45%|####"),
        v4.new_output("stream", text=f"{text}\n"),
        v4.new_output("display_data", picture),
    ]
    return v4.new_code_cell("...", outputs=outputs, metadata={"tags": list(tags)})


def test_only_tagged_outputs_are_kept_under_their_headings(tmp_path):
    notebook = v4.new_notebook(
        cells=[
            v4.new_markdown_cell("# 99. A lesson\n\n## Aside"),
            shown("small"),
            v4.new_markdown_cell("## Training"),
            shown("loss", "full-size"),
            v4.new_markdown_cell("More words."),
            shown("events", "full-size"),
        ]
    )
    (tmp_path / "99_a").mkdir()
    (tmp_path / "99_a" / "7.png").touch()
    settings = {"PRESET": "paper", "STEPS": 500}
    page = full_size.keep(notebook, "99_a", settings, 600, tmp_path).read_text(encoding="utf-8")

    assert page.startswith("# 99. A lesson, at full size")
    assert "--paper --keep --steps 500 notebooks/99_a.ipynb" in page and "took 10 min" in page
    assert page.count("## Training") == 1 and page.index("loss") < page.index("events")
    assert not any(word in page for word in ("Aside", "small", "45%"))
    figures = {path.name: path.read_bytes() for path in (tmp_path / "99_a").iterdir()}
    assert figures == {"1.png": b"loss", "2.png": b"events"}

    (tmp_path / "99_a.md").write_text("With prose")
    assert "loss" in full_size.keep(notebook, "99_a", settings, 600, tmp_path).read_text("utf-8")
    assert (tmp_path / "99_a.md").read_text() == "With prose"
