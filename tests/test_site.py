"""The site's parts, on small made-up pages. `python -m tools.site` checks the real ones."""

import base64

import pytest
from nbformat import v4, write

for module in ("latex2mathml", "material", "mkdocstrings"):
    pytest.importorskip(module, reason="needs the `site` extra")

from markdown import markdown  # noqa: E402
from mkdocs.exceptions import Abort  # noqa: E402

from ganad_keras.course.teaching.equations import TeXError, mathml  # noqa: E402
from tools.site import expand, render  # noqa: E402
from tools.site_markup import Doctests  # noqa: E402
from tools.site_pages import add, api_page  # noqa: E402

# The extra is installed for these, and not for the default run.
pytestmark = pytest.mark.platforms


def build(tmp_path, readme):
    """Build a repository of this README and one notebook. Returns the site's folder."""
    root, pages = tmp_path / "root", tmp_path / "pages"
    (root / "notebooks").mkdir(parents=True)
    (root / "README.md").write_text(readme, encoding="utf-8")
    outputs = [
        v4.new_output("stream", text="<b>stored</b>\n"),
        v4.new_output("display_data", {"image/png": base64.b64encode(b"picture").decode()}),
    ]
    cells = [
        v4.new_markdown_cell("# One\n\n## Do GANs win?\n\n[Home](../README.md), $\\tau < 1$"),
        v4.new_code_cell("raise SystemExit", outputs=outputs),
    ]
    write(v4.new_notebook(cells=cells), root / "notebooks" / "one.ipynb")
    add(root / "README.md", pages, root)
    render(pages, tmp_path / "site", nav=["README.md", "notebooks/*.md"])
    return tmp_path / "site"


def test_a_notebook_becomes_a_linked_page_that_needs_no_network(tmp_path):
    site = build(tmp_path, "# Home\n\n[One](notebooks/one.ipynb#do-gans-win) in [all](notebooks)")
    assert 'href="notebooks/one.html#do-gans-win"' in (site / "index.html").read_text("utf-8")
    page = (site / "notebooks" / "one.html").read_text("utf-8")
    assert 'href="../index.html"' in page
    assert "<mi>τ</mi><mo>&lt;</mo>" in page
    assert "&lt;b&gt;stored" in page
    assert 'src="http' not in page and 'href="http' not in page
    assert (site / "notebooks" / "one" / "1-1.png").read_bytes() == b"picture"
    assert (site / "notebooks" / "one.ipynb").exists()
    assert "Do GANs win?" in (site / "search" / "search_index.js").read_text("utf-8")


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("[gone](notebooks/two.ipynb)", "two.ipynb"),
        ("[gone](notebooks/one.ipynb#no-heading)", "#no-heading"),
        ("![gone](figure.png)", "figure.png"),
        ("[gone](folder/)", "folder/"),
        (r"$\nosuch x$", "bad TeX"),
        (r"Not $ \tau $ an equation", "taken for text"),
    ],
)
def test_a_broken_link_or_equation_fails_the_build(text, complaint, tmp_path, caplog):
    with pytest.raises(Abort):
        build(tmp_path, f"# Home\n\n{text}")
    assert complaint in caplog.text


@pytest.mark.parametrize("tex", [r"\frac{1}{2", r"x^", r"\left( x", r"\mathbb{E} \tua"])
def test_bad_tex_is_refused(tex):
    with pytest.raises(TeXError):
        mathml(tex, block=False)


def test_aligned_equations_become_rows():
    tex = r"\begin{aligned} a &= 1 \\ b &= 2 \end{aligned}"
    assert mathml(tex, block=True).count("<mtr>") == 2


def test_arg_min_has_its_variable_below():
    assert "<mo>arg</mo><munder><mo>min</mo>" in mathml(r"\arg\min_z x", block=True)


def test_an_example_in_a_docstring_is_shown_as_code():
    page = markdown("Adds.\n\n>>> 1 + 1\n2\n\nMore.", extensions=["fenced_code", Doctests()])
    assert "&gt;&gt;&gt; 1 + 1\n2\n</code>" in page and "<p>More.</p>" in page


def test_the_reference_lists_the_public_names():
    assert api_page("a.b", '__all__ = ["C", "d"]\ne = 1').endswith("::: a.b.C\n\n::: a.b.d\n")
    assert api_page("a.b", "e = 1") == ""


def test_a_pattern_takes_the_pages_named_nowhere_else(tmp_path):
    for name in ("a.md", "b.md", "c.md"):
        (tmp_path / name).touch()
    nav = ["b.md", {"Rest": ["*.md"]}, {"Empty": ["labs/*.md"]}]
    assert expand(nav, tmp_path, {"b.md"}) == ["b.md", {"Rest": ["a.md", "c.md"]}]
