"""Decks and quizzes come from the lessons' own cells."""

from xml.etree import ElementTree

import pytest
from nbformat import v4

from ganad_keras import InputError
from ganad_keras.course.teaching.questions import moodle_quiz, questions_of
from ganad_keras.course.teaching.slides import slides_of
from ganad_keras.course.teaching.weeks import deck, write_materials
from tools.lessons import files

RECALL = """## Questions for recall

**Question 1.** Is $a < b$, given `x & y`?

- (a) No
- (b) Yes, over
  two lines

<details><summary>Answer</summary>

(b) See [the manual](../docs/alarms.md).

</details>"""


def lesson(recall=RECALL):
    figure = v4.new_code_cell("draw()", metadata={"alt": 'A "wave" <b>'})
    figure.outputs = [v4.new_output("display_data", {"image/png": "AAAA"})]
    cells = [
        "# 99. Title\n\nA story.\n\n**You will learn** things.",
        "## An idea\n\nWhy we need it.\n\nFirst this. It is\n\n$$s = x^2$$\n\nwhere $x$ is a row.",
        figure,
        v4.new_code_cell("def loss(x):\n    # Small.\n\n    return x < 1\n\n\nprint(loss(2))"),
        v4.new_code_cell("print(1)"),
        "## Summary\n\n- One.\n- Two.",
        recall,
        "## Exercises",
        v4.new_code_cell("def answer():\n    pass"),
    ]
    return v4.new_notebook(cells=[v4.new_markdown_cell(c) if type(c) is str else c for c in cells])


def test_a_lesson_s_ideas_become_slides_and_its_exercises_do_not():
    slides = slides_of(lesson())
    kinds = ["title", "text", "text", "equation", "figure", "code", "text", "question"]
    assert [slide.kind for slide in slides] == kinds
    assert slides[3].text == "It is\n\n$$s = x^2$$\n\nwhere $x$ is a row."
    page = deck("Week 1", slides)
    assert "<msup>" in page and "x &lt; 1" in page and "&#34;wave&#34; &lt;b&gt;" in page
    assert "href" not in page and "answer()" not in page and "print(" not in page


def test_a_quiz_has_one_right_choice_and_its_reason():
    category, question = ElementTree.fromstring(moodle_quiz("99. A/B", questions_of(lesson())))
    assert category.findtext("category/text") == "$course$/top/99. A//B"
    text = question.findtext("questiontext/text")
    assert "\\(a &lt; b\\)" in text and "given <code>x &amp; y</code>?" in text
    choices = [(one.get("fraction"), one.findtext("text")) for one in question.iter("answer")]
    assert choices == [("0", "No"), ("100", "Yes, over\ntwo lines")]
    assert question.findtext("generalfeedback/text") == "<p>See the manual.</p>\n"


@pytest.mark.parametrize("broken", [RECALL.replace("(b) See", "(c) See"), RECALL.split("<det")[0]])
def test_a_question_without_a_valid_answer_is_named(broken):
    with pytest.raises(InputError, match=r"Is \$a < b\$.*lacks its choices, or an answer"):
        questions_of(lesson(broken))


def test_every_lesson_gets_a_quiz_and_a_teacher_s_edits_are_kept(tmp_path):
    edited = tmp_path / "week_01.html"
    edited.write_text("mine")
    written, kept = write_materials(tmp_path)
    assert kept == [edited] and edited.read_text() == "mine"
    assert {path.stem for path in written if path.suffix == ".html"} == {
        f"week_{week:02}" for week in range(2, 15)
    }
    numbered = {path.stem for path in files.lessons() if path.stem[0].isdigit()}
    assert {path.stem for path in written if path.suffix == ".xml"} >= numbered
