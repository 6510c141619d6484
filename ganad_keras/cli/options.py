"""What the commands share in reading their options."""

from typing import Any

import typer

from ganad_keras.errors import InputError

_WORDS = {"true": True, "false": False, "none": None}


def option(flag: str, metavar: str | None, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text, show_default=False)


def parse_setting(setting: str, example: str) -> tuple[str, list[Any]]:
    """The field and the values of `--set FIELD=A,B`."""
    field, _, text = setting.partition("=")
    values = [value.strip() for value in text.split(",")]
    if not field or not all(values):
        raise InputError(f"Cannot read --set {setting}. Write it like --set {example}.")
    return field.strip().replace("-", "_"), [parse_value(value) for value in values]


def parse_value(text: str) -> Any:
    """A setting's value: a number, a truth value, or else the text itself."""
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return _WORDS.get(text.lower(), text)
