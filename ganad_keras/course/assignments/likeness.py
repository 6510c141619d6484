"""Finds students who handed in the same long function, even under other names."""

import ast
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from ganad_keras.course.marking import code_cells
from ganad_keras.errors import InputError

_FEWEST_NODES = 100  # about five lines; shorter functions often agree by chance
_FUNCTIONS = ast.FunctionDef, ast.ClassDef


def likenesses(notebooks: Mapping[str, Path]) -> dict[str, str]:
    """A note for each student who shares a function with another. It cannot say who wrote it."""
    writers = defaultdict(set)
    for student, path in notebooks.items():
        for shape in _shapes(path):
            writers[shape].add(student)
    notes = {}
    for student in notebooks:
        shared = Counter(name for names in writers.values() if student in names for name in names)
        if others := [f"{name} ({shared[name]})" for name in sorted(set(shared) - {student})]:
            notes[student] = f"Has the same functions as {', '.join(others)}."
    return notes


def _shapes(path: Path) -> Iterator[tuple[str, ...]]:
    """Each long function's syntax, without comments, docstrings, names and numbers."""
    with suppress(InputError, OSError):
        for source in code_cells(path).values():
            with suppress(SyntaxError, ValueError, RecursionError, MemoryError):
                for function in ast.parse(source).body:
                    if isinstance(function, _FUNCTIONS):
                        body = function.body[ast.get_docstring(function) is not None :]
                        nodes = [node for statement in body for node in ast.walk(statement)]
                        if len(nodes) >= _FEWEST_NODES:
                            yield tuple(getattr(n, "attr", type(n).__name__) for n in nodes)
