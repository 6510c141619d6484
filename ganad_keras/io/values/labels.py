"""Recognise a column of labels, and turn it into 0 and 1."""

import re
import unicodedata
from collections import Counter

import numpy as np
import pyarrow.compute as pc

from ganad_keras.errors import InputError, counted, listed, note
from ganad_keras.io.cells import MISSING, words_of
from ganad_keras.io.table import Column, to_codes

_LABEL_NAME = re.compile(
    r"(?:.* )?(?:labels?|lable|(?:is)?anomal(?:y|ies|ous)|(?:is)?attacks?|(?:is)?outliers?)(?: .*)?"
    r"|(?:is )?(?:abnormal|fault|faulty|failure|change ?point)|att flag|ground ?truth|class|target"
)
_NORMAL = {
    "normal", "false", "no", "n", "f", "ok", "good", "benign", "noattack", "nominal", "inlier",
}  # fmt: skip
_ANOMALOUS = {
    "attack", "anomaly", "anomalous", "abnormal", "true", "yes", "y", "t", "outlier", "fault",
}  # fmt: skip
_UNKNOWN = -999.0  # BATADAL's mark for rows that nobody labelled


def is_obvious_label(name: str, column: Column, y_is_channel: bool) -> bool:
    """Whether a column is named like a label and has two values at most."""
    words = words_of(name)
    if not (_LABEL_NAME.fullmatch(words) or (words == "y" and not y_is_channel)):
        return False
    distinct = pc.unique(column)
    if len(distinct) > 20:
        return False
    values = {_value(cell) for cell in distinct.to_pylist()} - {None, _UNKNOWN}
    if words == "y":
        return values == {0, 1}
    return len(values) <= 2 and not any(isinstance(v, float) and v % 1 for v in values)


def read_labels(name: str, column: Column) -> np.ndarray:
    """1 for each row labelled as an anomaly, and 0 for the others."""
    codes, distinct = to_codes(column)
    values = [_value(cell) for cell in distinct.to_pylist()]
    rows: Counter[float | str | None] = Counter()
    for value, count in zip(values, np.bincount(codes), strict=True):
        rows[value] += int(count)
    if unlabelled := rows.pop(None, 0) + rows.pop(_UNKNOWN, 0):
        note(f"Took {counted(unlabelled, 'row')} with no label in {name!r} as normal.")
    anomalous = _anomalous_values(name, rows)
    return np.array([value in anomalous for value in values], dtype=np.int64)[codes]


def _anomalous_values(name: str, rows: dict) -> set:
    values = set(rows)
    if values <= {-1, 1} and (-1 in values or "-1" in name):
        # scikit-learn and WADI mark anomalies with -1, and others with 1.
        rare = -1 if "-1" in name or len(values) == 1 else min((-1, 1), key=rows.__getitem__)
        note(f"Took {rare} in {name!r} as an anomaly, and {-rare} as normal.")
        return {rare}
    normal = values & {0, *_NORMAL}
    others = values - normal
    if others <= {1, *_ANOMALOUS}:
        return others
    shown = listed([f"{v:g}" if isinstance(v, float) else v for v in sorted(others, key=str)])
    if normal and len(others) <= 100 and all(isinstance(v, str) or v % 1 == 0 for v in others):
        note(f"Took {shown} in {name!r} as anomalies.")
        return others
    raise InputError(
        f"Cannot tell which labels in {name!r} mark anomalies: it holds {shown}. Write them as 0 "
        "and 1, or choose another column with label_column= or --label-column."
    )


def _value(cell: object) -> float | str | None:
    """A label as a number or a bare word, so that `A ttack` is `attack` and `1,0` is 1."""
    text = unicodedata.normalize("NFKC", str(cell)).casefold()
    if re.fullmatch(MISSING, text):
        return None
    try:
        return float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        return re.sub(r"[\W_]", "", text)
