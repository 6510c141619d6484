"""The steps of the four assignments, tried without a kernel."""

import copy
import re
from functools import cache
from types import SimpleNamespace

import keras
import numpy as np
import pytest

from ganad_keras import InputError
from ganad_keras.course import assignments
from ganad_keras.course.assignments import steps
from ganad_keras.course.assignments.catalog import ASSIGNMENTS
from ganad_keras.course.assignments.handing_out import data_file
from tests.course.assignment_helpers import blank_notebook, reference_answers

STEPS = [(n, at + 1) for n, each in ASSIGNMENTS.items() for at in range(len(each.steps))]
TRAINING = [(2, 6), (3, 4), (4, 4)]
if keras.backend.backend() != "tensorflow":
    pytest.skip("The assignments are written for TensorFlow.", allow_module_level=True)


def step_of(number, at):
    return ASSIGNMENTS[number].steps[at - 1]


def cases_of(number, at, student):
    data = ASSIGNMENTS[number].make_data(np.random.default_rng(student))
    return steps.draw_cases(step_of(number, at), np.random.default_rng([student, at]), data)


def cells_of(number):
    return {c["id"]: "".join(c["source"]) for c in blank_notebook(ASSIGNMENTS[number])["cells"]}


@cache
def solved(number):
    """Student 1's names after the reference answers, and each step's outputs."""
    imports = re.findall(r"(?m)^(?:import|from) .*", cells_of(number)["set-up"])
    data = ASSIGNMENTS[number].make_data(np.random.default_rng(1))
    names, outputs = {"SEED": 0, "data": steps.without_truth(data)}, {}
    exec("\n".join(imports), names)
    for at, code in enumerate(reference_answers(ASSIGNMENTS[number]).values(), start=1):
        exec(code, names)
        outputs[at] = steps.attempt(step_of(number, at), cases_of(number, at, 1), names)
    return SimpleNamespace(names=names, outputs=outputs)


def hint(number, at, names):
    step, cases = step_of(number, at), cases_of(number, at, 1)
    outputs = steps.attempt(step, cases, names)
    assert outputs is not None
    return steps.objection(step, cases, outputs)


def changed(number, at, old, new):
    code = reference_answers(ASSIGNMENTS[number])[f"answer-{at}"]
    assert old in code
    names = dict(solved(number).names)
    exec(code.replace(old, new), names)
    return names


@pytest.mark.parametrize(("number", "at"), STEPS)
def test_the_reference_answer_is_right_and_its_outputs_are_wrong_for_anyone_else(number, at):
    step, outputs = step_of(number, at), solved(number).outputs[at]
    assert steps.objection(step, cases_of(number, at, 1), outputs) is None
    assert all(steps.objection(step, cases_of(number, at, other), outputs) for other in (2, 3))


@pytest.mark.parametrize(("number", "at"), STEPS)
def test_a_constant_earns_nothing(number, at):
    step, cases = step_of(number, at), cases_of(number, at, 1)
    for value in (0, 1, 12):
        answer = value if step.personal else lambda *_, value=value: value
        assert hint(number, at, dict.fromkeys(step.names, answer))
        shaped = [[np.full(np.shape(p), value) for p in ps] for ps in solved(number).outputs[at]]
        assert steps.objection(step, cases, shaped)


@pytest.mark.parametrize("number", ASSIGNMENTS)
def test_the_blank_notebook_attempts_nothing(number, capsys):
    names = {}
    work = assignments.start(number, names)
    for at in range(1, len(ASSIGNMENTS[number].steps) + 1):
        exec(cells_of(number)[f"answer-{at}"], names)
        work.check(at)
        assert f"Step {at}: not attempted yet." in capsys.readouterr().out


@pytest.mark.parametrize(("number", "assignment"), ASSIGNMENTS.items())
def test_the_notebook_states_the_steps_and_points_that_are_marked(number, assignment):
    cells = cells_of(number)
    for at, step in enumerate(assignment.steps, start=1):
        text = cells[f"step-{at}"]
        assert text.startswith(f"## Step {at}: {step.title} ({step.points} points)")
        assert all(name in text + cells[f"answer-{at}"] for name in step.names)
        assert cells[f"check-{at}"] == f"work.check({at})"
    rubric = re.findall(r"\| (\d+) \|", cells["written"])
    assert sum(map(int, rubric)) == steps.WRITTEN_POINTS
    assert sum(step.points for step in assignment.steps) + steps.WRITTEN_POINTS == 100
    assert not any(cell.get("outputs") for cell in blank_notebook(assignment)["cells"])


@pytest.mark.parametrize(
    ("number", "at", "old", "new", "words"),
    [
        (1, 1, "quantile(train", "quantile(x", "its own quartiles"),
        (1, 2, "[0][:, 0]", "[0][:, 0] ** 2", "squared"),
        (1, 3, "/ counts", "/ length", "sag"),
        (1, 4, "-1 - allowed", "-allowed", "strictly above"),
        (1, 5, " + grace", "", "no grace"),
        (1, 6, ">=", ">", "just as well"),
        (1, 7, "1.5 *", "0 *", "100.0%"),
        (1, 7, "score(unseen)", "score(memory)", "Rows flagged"),
        (1, 7, "score(x) > 1.5", "score(x) * 1.5", "Are these scores?"),
        (2, 1, "layers.Dense(1)", 'layers.Dense(1, "sigmoid")', "no probability"),
        (2, 1, "layers.Flatten()", "layers.Flatten(), layers.BatchNormalization()", "by itself"),
        (2, 2, "ops.sqrt(squares + 1e-12)", "squares", "squared length"),
        (2, 3, "-gap", "gap", "high scores for fakes"),
        (2, 4, "epsilon, 10", "epsilon, 0", "penalty does not move"),
        (2, 5, " / np.sqrt(real.shape[1])", "", "grow with"),
        (2, 6, "steps=800", "steps=0", "The error is"),
        (3, 2, "Dx(G(z))", "Dx(G(E(windows)))", "not reconstructions"),
        (3, 2, "Dz(E(windows))) - ops.mean(Dz(z))", "Dz(z) - Dz(E(windows)))", "real ones"),
        (3, 3, "cycle - ops.mean(Dx(G(z))) -", "cycle + ops.mean(Dx(G(z))) +", "high scores"),
        (3, 4, "steps=800", "steps=0", "NMSE"),
        (3, 5, "nanmedian", "nanmean", "the mean"),
        (3, 6, "abs(", "(", "either way"),
        (3, 7, "kept = max", "kept = min", "first large drop"),
        (4, 1, "(alpha - 1) * (logits", "(logits", "not multiplied"),
        (4, 2, "weights > 0", "True", "0 ** 0"),
        (4, 3, "ops.where(mask, logits, -1e9)", "logits", "mask is not used"),
        (4, 3, "(normalize(", "(ops.softmax(", "given `normalize`"),
        (4, 5, "[:, :, 0]", "[:, :, 1]", "by the held-out"),
        (4, 6, "ddof=1", "ddof=0", "divides by n"),
    ],
)
def test_a_usual_mistake_gets_its_hint(number, at, old, new, words):
    assert words in hint(number, at, changed(number, at, old, new))


@pytest.mark.parametrize(
    ("number", "at", "old", "new"),
    [
        (1, 1, "return (x - middle) /", "x -= middle\n    return x /"),
        (1, 4, "np.sort(normal_scores)", "sorted(normal_scores.tolist())"),
        (2, 1, "layers.Flatten()", "layers.Conv1D(4, 5, strides=2), layers.Flatten()"),
        (2, 2, "critic(between)", "critic(between, training=True)"),
        (3, 7, "dtype=int", "dtype=bool"),
        (4, 3, "-1e9", "-np.inf"),
    ],
)
def test_a_right_answer_written_another_way_passes(number, at, old, new):
    assert hint(number, at, changed(number, at, old, new)) is None


def test_a_generator_may_neither_collapse_nor_replay_its_training_windows():
    step, cases = step_of(2, 7), cases_of(2, 7, 1)
    replayed = cases[0]["windows"][:1000]
    assert "themselves" in steps.objection(step, cases, [[replayed]])
    assert "the gap is" in steps.objection(step, cases, [[replayed[[0] * 1000] + 0.05]])


def test_a_classmates_generator_earns_nothing():
    step, cases = step_of(2, 7), cases_of(2, 7, 2)
    assert "The error is" in steps.objection(
        step, cases, steps.attempt(step, cases, solved(2).names)
    )


@pytest.mark.parametrize("outputs", [[], {}, 7, [[]], [["a"]], [[[1, [2]]]], [[10**400]], [[None]]])
def test_outputs_of_any_other_form_earn_nothing(outputs):
    assert all(steps.objection(step_of(n, at), cases_of(n, at, 1), outputs) for n, at in TRAINING)


def test_a_students_own_faults_are_judged_only_on_practice_data(tmp_path, capsys):
    names = copy.copy(solved(1).names)
    work = assignments.start(1, names)
    names["my_flags"] = names["detect"](work.data["train"], work.data["test"])
    work.check(8)
    assert capsys.readouterr().out.endswith("Step 8: correct.\n")
    assert steps.TRUTH not in work.data

    (tmp_path / "a.npz").write_bytes(data_file(work.data))
    assignments.start(1, names, str(tmp_path / "a.npz")).check(8)
    assert "the right form" in capsys.readouterr().out
    with pytest.raises(InputError, match="put it beside"):
        assignments.start(1, names, str(tmp_path / "b.npz"))
