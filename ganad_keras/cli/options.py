"""What the commands share in reading their options."""

from typing import Any

import typer

_WORDS = {"true": True, "false": False, "none": None}


def option(flag: str, metavar: str | None, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text, show_default=False)


def parse_value(text: str) -> Any:
    """A setting's value: a number, a truth value, or else the text itself."""
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return _WORDS.get(text.lower(), text)
