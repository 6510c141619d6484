"""Telling a user's models apart by their layers and code, whatever they are called."""

import hashlib
import json
import re
import sys
from contextlib import suppress
from functools import partial
from types import CodeType, FunctionType
from typing import Any


def fingerprint(model: Any) -> str:
    """The same for a model that is made again in another session. Its weights do not count."""
    text = json.dumps(_described(model, ()))
    # Keras's own names, such as "dense_3", count the layers made so far.
    for place, name in enumerate(dict.fromkeys(re.findall(r'\["name", ("[^"]*")\]', text))):
        text = text.replace(name, str(place))
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def _described(thing: Any, within: tuple[int, ...]) -> Any:
    if thing is None or isinstance(thing, str | int | float):
        return thing
    if id(thing) in within:
        return None
    return [_described(part, (*within, id(thing))) for part in _parts(thing)]


def _parts(thing: Any) -> Any:
    """What decides how a thing behaves."""
    if isinstance(thing, list | tuple):
        return thing
    if isinstance(thing, dict):
        # These hold an address and a file's name, which change with the session.
        return [pair for pair in thing.items() if pair[0] not in ("shared_object_id", "code")]
    if isinstance(thing, partial):
        return thing.func, thing.args, thing.keywords
    if isinstance(thing, CodeType):
        return thing.co_code.hex(), thing.co_consts, thing.co_names
    if isinstance(thing, type | FunctionType) and _is_installed(thing):
        return [thing.__qualname__]
    if isinstance(thing, FunctionType):
        read = [thing.__globals__.get(name) for name in _names(thing.__code__)]
        enclosed = [cell.cell_contents for cell in thing.__closure__ or ()]
        return thing.__code__, thing.__defaults__, thing.__kwdefaults__, read, enclosed
    if isinstance(thing, type):
        own = [value for name, value in vars(thing).items() if name[0] != "_" or callable(value)]
        return thing.__bases__, own
    configs = []
    for method in ("get_config", "get_compile_config"):
        with suppress(AttributeError, NotImplementedError, TypeError):
            configs.append(getattr(thing, method)())
    fields = getattr(thing, "__dataclass_fields__", ())
    held = [getattr(thing, name, None) for name in ("layers", "function", "__func__", *fields)]
    return type(thing), configs, held


def _names(code: CodeType) -> list[str]:
    inner = [name for one in code.co_consts if isinstance(one, CodeType) for name in _names(one)]
    return [*code.co_names, *inner]


def _is_installed(thing: Any) -> bool:
    package = str(thing.__module__).partition(".")[0]
    file = getattr(sys.modules.get(package), "__file__", None) or ""
    return package in (*sys.stdlib_module_names, "ganad_keras") or "-packages" in file
