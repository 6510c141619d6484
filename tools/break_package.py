"""Plant faults in a copy of the package, to show that nbval on the lessons catches each."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated
from xml.etree import ElementTree

import nbformat
import typer

from ganad_keras.errors import unknown
from tools.lessons import files


@dataclass(frozen=True)
class Fault:
    lessons: tuple[str, ...]  # tried in turn, until one catches it
    file: str
    edits: dict[str, str]


FAULTS = {
    "critic-sign": Fault(
        ("06",),
        "training/losses.py",
        {
            "ops.mean(as_float32(fake_scores)) - ops.mean(as_float32(real_scores))": (
                "ops.mean(as_float32(real_scores)) - ops.mean(as_float32(fake_scores))"
            )
        },
    ),
    "no-penalty": Fault(("06",), "training/adversarial.py", {"if penalty_weight:": "if False:"}),
    "no-cycle": Fault(("09",), "models/tadgan.py", {"p.cycle_weight * v_l2": "0.0 * v_l2"}),
    "softmax": Fault(
        ("12",),
        "layers/entmax.py",
        {
            "_sparse_weights(logits, axis, mask, power=2)": (
                "keras.layers.Softmax(axis)(ops.convert_to_tensor(logits), mask=mask)"
            )
        },
    ),
    "shifted-scores": Fault(
        ("10", "09"),
        "detectors/pipeline.py",
        {
            "return score(evidence, self.settings.score)": (
                "return np.roll(score(evidence, self.settings.score), self.settings.length // 2)"
            )
        },
    ),
    "no-pruning": Fault(
        ("10",), "alarms/pruning.py", {"if not len(runs) or not drop:": "if True:"}
    ),
    "unfrozen": Fault(
        ("14",),
        "models/ae_gan.py",
        {
            "self.generator.trainable_weights,": "self.generator.trainable_weights + autoencoder,",
            "refined = rebuilt + self.generate(codes)": "refined = self.call(windows)",
        },
    ),
}
# The first cell of the lesson's copy. It leaves word of which package the kernel imported.
_WITNESS = """\
import pathlib, ganad_keras
_ = pathlib.Path("imported").write_text(ganad_keras.__file__, encoding="utf-8")"""


def break_package(
    names: Annotated[
        list[str] | None, typer.Argument(help=f"Default: all of {', '.join(FAULTS)}.")
    ] = None,
) -> None:
    """Plant each fault in a temporary copy, and run nbval on the lesson that should catch it."""
    names = names or list(FAULTS)
    for name in names:
        if name not in FAULTS:
            raise typer.BadParameter(str(unknown("fault", name, FAULTS)))
        broken_source(FAULTS[name])  # a stale fault stops the run before it has cost minutes
    caught = 0
    for name in names:
        for number in FAULTS[name].lessons:
            started = time.perf_counter()
            (lesson,) = files.NOTEBOOKS.glob(f"{number}_*.ipynb")
            outcome, reason = trial(FAULTS[name], lesson)
            seconds = time.perf_counter() - started
            print(f"{name}: {outcome} in lesson {number} ({seconds:.0f} s){reason}", flush=True)
            if outcome == "caught":
                caught += 1
                break
    print(f"{caught} of {len(names)} faults caught")
    raise typer.Exit(caught < len(names))


def broken_source(fault: Fault) -> str:
    """The text of the fault's file, with the fault in it."""
    source = (files.ROOT / "ganad_keras" / fault.file).read_text(encoding="utf-8")
    for old, new in fault.edits.items():
        if (count := source.count(old)) != 1:
            raise LookupError(f"{fault.file} has {old!r} {count} times, not once. Update FAULTS.")
        source = source.replace(old, new)
    return source


def trial(fault: Fault, lesson: Path) -> tuple[str, str]:
    """Whether the lesson "caught" the fault, "MISSED" it or only "CRASHED"; and where."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        for part in ("ganad_keras", "docs/results"):
            ignore = shutil.ignore_patterns("__pycache__")
            shutil.copytree(files.ROOT / part, folder / part, ignore=ignore)
        (folder / "ganad_keras" / fault.file).write_text(broken_source(fault), encoding="utf-8")
        notebook = files.read(lesson)
        notebook.cells.insert(0, nbformat.v4.new_code_cell(_WITNESS, execution_count=1))
        nbformat.write(notebook, folder / lesson.name)

        options = ["-x", "--nbval", "--nbval-current-env", "--junitxml=report.xml", lesson.name]
        run = subprocess.run(
            [sys.executable, "-m", "pytest", *options],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(folder)},
            capture_output=True,
            text=True,
            errors="replace",
        )
        witness = folder / "imported"
        imported = Path(witness.read_text(encoding="utf-8") if witness.exists() else "")
        if run.returncode not in (0, 1) or not imported.is_relative_to(folder):
            raise RuntimeError(f"nbval did not run on the broken copy:\n{run.stdout}{run.stderr}")
        return _verdict(ElementTree.parse(folder / "report.xml"), notebook)


def _verdict(report: ElementTree.ElementTree, notebook: nbformat.NotebookNode) -> tuple[str, str]:
    for cell, case in zip(files.code_cells(notebook), report.iter("testcase"), strict=False):
        if (failure := case.find("failure")) is not None:
            text = re.sub(r"(\x1b|#x1B)\[[\d;]*m", "", failure.text or "")
            where = f"\n    cell: {cell.source.splitlines()[0]}"
            if "Cell outputs differ" in text:
                return "caught", f"{where}\n    its output changed"
            # Any other error says that the fault or the lesson is faulty, and shows nothing.
            outcome = "caught" if re.search(r"(?m)^AssertionError", text) else "CRASHED"
            lines = [*re.findall(r"(?m)^-+> *\d+ (.*)", text)[:1], text.strip().splitlines()[-1]]
            return outcome, "\n    ".join([where, *lines])
    return "MISSED", ""


if __name__ == "__main__":
    typer.run(break_package)
