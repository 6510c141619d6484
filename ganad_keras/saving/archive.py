"""The saved file: a zip of one JSON manifest and plain NumPy arrays. Nothing in it is run."""

import hashlib
import io
import json
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ganad_keras.errors import InputError
from ganad_keras.io.writing import atomic_path

FORMAT_VERSION = 3
_MANIFEST, _ARRAY = "ganad.json", "$array"
_BROKEN = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)

Facts = dict[str, Any]


def write_archive(path: Path, kind: str, facts: Facts, arrays: dict[str, np.ndarray]) -> None:
    """Arrays among the `facts` are stored with the other `arrays`, and named in their places."""
    arrays = dict(arrays)

    def named(value: Any, place: str) -> Any:
        if isinstance(value, np.ndarray):
            arrays[place[1:]] = value
            return {_ARRAY: place[1:]}
        if isinstance(value, dict):
            return {name: named(item, f"{place}/{name}") for name, item in value.items()}
        if isinstance(value, list | tuple):
            return [named(item, f"{place}/{i}") for i, item in enumerate(value)]
        return value.item() if isinstance(value, np.generic) else value

    manifest = named(facts | {"kind": kind, "format_version": FORMAT_VERSION}, "")
    manifest["arrays"] = list(arrays)
    manifest["digest"] = _digest(manifest, arrays)
    with (
        atomic_path(path) as temporary,
        zipfile.ZipFile(temporary, "w", zipfile.ZIP_DEFLATED) as file,
    ):
        file.writestr(_MANIFEST, json.dumps(manifest, indent=1))
        for name, array in arrays.items():
            with file.open(f"{name}.npy", "w", force_zip64=array.nbytes > 2**30) as member:
                np.save(member, array, allow_pickle=False)


def read_archive(path: Path, kind: str) -> tuple[Facts, dict[str, np.ndarray]]:
    """The facts, with their arrays back in place, and every array by its name."""
    try:
        with or_damaged(path, kind), zipfile.ZipFile(path) as file:
            text = file.read(_MANIFEST)
            manifest = json.loads(text)
            found, version = manifest["kind"], manifest["format_version"]
            if found not in ("detector", "checkpoint", "stream") or type(version) is not int:
                raise ValueError("The file is of no known kind or version.")
            # Each is read whole, so that its checksum is verified before NumPy parses it.
            arrays = {
                name[:-4]: np.load(io.BytesIO(file.read(name)), allow_pickle=False)
                for name in file.namelist()
                if name.endswith(".npy")
            }
            if found == kind and version <= FORMAT_VERSION:
                digest = manifest.pop("digest", None)
                whole = digest == _digest(manifest, arrays) if digest else version in (1, 2)
                if not whole or not arrays.keys() >= set(manifest.get("arrays", ())):
                    raise ValueError("The file is not as it was written.")
                facts = json.loads(
                    text, object_hook=lambda d: arrays[d[_ARRAY]] if _ARRAY in d else d
                )
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from None
    if found != kind:
        raise InputError(f"{path} holds a {found}, not a {kind}.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, and this release reads up to {FORMAT_VERSION}. "
            "Upgrade ganad-keras."
        )
    return {name: fact for name, fact in facts.items() if name != "digest"}, arrays


@contextmanager
def or_damaged(path: Path, kind: str, passing: tuple[type[Exception], ...] = ()) -> Iterator[None]:
    """Whatever a file's contents break in here, but for the `passing` errors, is its damage."""
    try:
        yield
    except passing:
        raise
    except (*_BROKEN, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(
            f"{path} is not a whole saved {kind}: it is cut off, damaged or another kind of file. "
            "Copy or save it again."
        ) from error


def _digest(manifest: Facts, arrays: dict[str, np.ndarray]) -> str:
    digest = hashlib.sha256(json.dumps(manifest, sort_keys=True).encode())
    for _, array in sorted(arrays.items()):
        digest.update(f"{array.dtype.str}{array.shape}".encode() + array.tobytes())
    return digest.hexdigest()
