"""A teacher's folder for one class, and all that its secret decides."""

import hashlib
import hmac
import json
import secrets
from pathlib import Path
from typing import Any

import numpy as np

from ganad_keras.course.assignments.steps import Assignment, Case
from ganad_keras.errors import InputError
from ganad_keras.io.writing import atomic_path

_SHORTEST_SECRET = 16


class Classroom:
    """One assignment in one class. Of its folder, only `students/NAME` is for a student."""

    def __init__(self, folder: Path, assignment: Assignment, secret_file: Path | None) -> None:
        self.folder, self.assignment = folder, assignment
        self.students = folder / "students"
        self.gradebook = folder / f"gradebook_{assignment.name}.csv"
        self.records = folder / "records" / assignment.name
        self.secret_file = secret_file or folder / "secret.txt"
        self._secret = b""
        if self.secret_file.resolve().is_relative_to(self.students.resolve()):
            raise InputError(f"Keep the secret outside {self.students}, which goes to students.")

    def make_secret(self) -> None:
        """Unless there is one, or was one: a new secret would not fit what was handed out."""
        if not self.secret_file.exists() and not self.records.parent.exists():
            self.folder.mkdir(parents=True, exist_ok=True)
            self.secret_file.touch(mode=0o600, exist_ok=False)
            self.secret_file.write_text(secrets.token_hex(32) + "\n", encoding="ascii")

    def rng(self, student: str, purpose: str) -> np.random.Generator:
        """What is drawn for one purpose tells nothing of the secret, or of any other purpose."""
        return np.random.default_rng(list(self._derived(student, purpose)))

    def stamp(self, student: str) -> str:
        """The number of this student's copy of the notebook."""
        return self._derived(student, "stamp").hex()[:12]

    def data(self, student: str) -> Case:
        return self.assignment.make_data(self.rng(student, "data"))

    def roster(self) -> dict[str, str]:
        """Who was handed this assignment, with the digest of their data."""
        return read_record(self.records / "roster.json")

    def enrol(self, student: str, data: Case) -> None:
        write_record(self.records / "roster.json", self.roster() | {student: _digest(data)})

    def verify(self) -> None:
        """Refuse to go on unless the secret still makes the data that was handed out."""
        for student, digest in self.roster().items():
            if _digest(self.data(student)) != digest:
                raise InputError(
                    f"{self.secret_file} does not make the data that {student} was given. Use the "
                    "same secret, and the same releases of ganad-keras and NumPy, as you did then."
                )

    def _derived(self, student: str, purpose: str) -> bytes:
        self._secret = self._secret or self._read_secret()  # once, since it may be a pipe
        message = json.dumps([self.assignment.name, student, purpose]).encode()
        return hmac.digest(self._secret, message, "sha256")

    def _read_secret(self) -> bytes:
        if not self.secret_file.exists():
            raise InputError(f"{self.secret_file} is missing. Put it back, or give --secret FILE.")
        secret = self.secret_file.read_bytes().strip()
        if len(secret) < _SHORTEST_SECRET:
            raise InputError(
                f"The secret in {self.secret_file} could be guessed from a student's data. "
                f"It needs at least {_SHORTEST_SECRET} random characters."
            )
        return secret


def read_record(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_bytes())) if path.exists() else {}
    except (ValueError, TypeError) as error:
        raise InputError(f"{path} is damaged. Restore it, or delete it and try again.") from error


def write_record(path: Path, record: dict[str, Any]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_path(path) as unfinished:
        unfinished.write_text(json.dumps(record, indent=1), encoding="ascii")


def _digest(data: Case) -> str:
    # The data is rounded, so it is the same on another computer. Adding 0 turns -0 into 0.
    arrays = (np.asarray(array, "<f4") + 0 for array in data.values())
    return hashlib.sha256(b"".join(array.tobytes() for array in arrays)).hexdigest()
