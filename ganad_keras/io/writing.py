"""Write files so that nothing is lost: no half-written file, no overwritten input."""

import os
import re
import secrets
import tempfile
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from ganad_keras.errors import InputError

PathLike = str | os.PathLike[str]

# What a spreadsheet would run as a formula. An apostrophe in front keeps it text.
FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@])")
DESCRIPTORS = {"/dev/stdout": 1, "/dev/stderr": 2} | {f"/dev/fd/{n}": n for n in range(1, 10)}
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


@contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """Give a temporary path beside `path`, and move it into place if the block succeeds.

    The temporary name ends in the same suffix, for libraries that choose a format by it.
    A link is written through, and an older file keeps its permissions.

    Raises:
        InputError: If the file cannot be written. An older file is then left as it was.
    """
    _check_writable(path)
    descriptor = DESCRIPTORS.get(os.fspath(path))
    target = Path(tempfile.gettempdir(), "output") if descriptor else _resolve(path)
    temporary = target.with_name(f".{secrets.token_hex(6)}.part{Path(path).suffix}")
    try:
        if _is_device(path) and not descriptor:
            yield Path(path)
            return
        try:
            temporary.touch(exist_ok=False)
            mode = (target if target.exists() else temporary).stat().st_mode
            temporary.chmod(0o600)  # if we are killed, nobody else can read what is left
            yield temporary
            if descriptor:  # opening its name again would empty the file behind it
                with os.fdopen(descriptor, "wb", closefd=False) as output:
                    output.write(temporary.read_bytes())
                return
            with temporary.open("rb+") as file:
                os.fsync(file.fileno())
            temporary.chmod(mode)
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror or error}. "
            "Check that the disk has room and that no other program has the file open."
        ) from error


def write_csv(frame: pd.DataFrame, path: PathLike, *, index: bool | None = None) -> None:
    """Write a table as UTF-8 CSV, atomically, with text that a spreadsheet will not run.

    Args:
        frame: The table. A cell that is a tuple or list is written as `a, b`.
        path: The file to write.
        index: Whether to write the index. By default, only a named or time index is written.
    """
    with atomic_path(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        _to_csv(frame, file, index, header=True)


def csv_text(frame: pd.DataFrame, *, index: bool | None = None, header: bool = True) -> str:
    """The text that `write_csv` would write, for standard output.

    >>> print(csv_text(pd.DataFrame({"=1+1": [-2.5]})), end="")
    '=1+1
    -2.5
    """
    return _to_csv(frame, None, index, header)


def check_outputs(
    outputs: Iterable[PathLike | None], inputs: Iterable[PathLike | None] = ()
) -> None:
    """Refuse, before any work, outputs that cannot be written or would overwrite something.

    Two paths are the same file if links lead to one place, or if they differ only in letter
    case, as they would on Windows and macOS. `None` entries are skipped.

    Raises:
        InputError: If an output is unwritable, is an input, or is another output.
    """
    taken = [(path, "the input") for path in inputs if path is not None]
    for output in outputs:
        if output is None:
            continue
        _check_writable(output)
        if _is_device(output):
            continue
        for other, role in taken:
            if _same_file(output, other):
                raise InputError(f"{output} would overwrite {role} {other}. Choose another name.")
        taken.append((output, "the output"))


def _to_csv(frame: pd.DataFrame, file: Any, index: bool | None, header: bool) -> Any:
    if index is None:
        index = any(frame.index.names) or isinstance(frame.index, pd.DatetimeIndex)
    safe = frame.reset_index(allow_duplicates=True) if index else frame.copy(deep=False)
    for position, dtype in enumerate(safe.dtypes):
        if dtype.kind not in "biufcmM":
            safe.isetitem(position, safe.iloc[:, position].astype(object).map(_as_text))
    safe = safe.rename(columns=_as_text)
    return safe.to_csv(file, index=False, header=header, lineterminator="\n")


def _as_text(cell: Any) -> Any:
    if isinstance(cell, tuple | list):
        cell = ", ".join(map(str, cell))
    if not isinstance(cell, str):
        return cell
    if FORMULA.match(cell) and not _NUMBER.fullmatch(cell):
        cell = "'" + cell
    # The csv module leaves a lone carriage return unquoted, where it would start a new row.
    return re.sub(r"\r\n?", "\n", cell)


def _resolve(path: PathLike) -> Path:
    return Path(os.path.realpath(Path(path).expanduser()))


def _is_device(path: PathLike) -> bool:
    """Whether this is something like /dev/null or a pipe, which must not be replaced."""
    return os.fspath(path) in DESCRIPTORS or Path(path).is_char_device() or Path(path).is_fifo()


def _same_file(first: PathLike, second: PathLike) -> bool:
    paths = _resolve(first), _resolve(second)
    if len({unicodedata.normalize("NFC", str(path)).casefold() for path in paths}) == 1:
        return True
    return all(path.exists() for path in paths) and paths[0].samefile(paths[1])


def _check_writable(path: PathLike) -> None:
    try:
        if _is_device(path):
            return
        target = _resolve(path)
        if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
            problem = "it is a folder. Give a file name"
        elif not target.parent.is_dir():
            problem = f"there is no folder {target.parent}. Create it, or choose another"
        elif target.exists() and not os.access(target, os.W_OK):
            problem = "it is read-only. Choose another name"
        else:
            # Only trying tells: permissions say nothing of quotas or of names a system forbids.
            probe = target.with_name(f".{secrets.token_hex(6)}{target.name[-100:]}")
            probe.touch(exist_ok=False)
            probe.unlink()
            return
    except (OSError, ValueError) as error:
        problem = f"{getattr(error, 'strerror', error)}. Choose another name or folder"
    raise InputError(f"Cannot write {path}: {problem}.")
