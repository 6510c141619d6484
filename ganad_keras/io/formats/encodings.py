"""Tell which encoding some bytes are in."""

import re

from charset_normalizer import from_bytes

from ganad_keras.errors import InputError, note

ENCODING_OPTION = "encoding='cp1250' or --encoding cp1250"
# Commonest first. A few names above many digits say too little to rank those that fit.
_UNICODE = ["utf_8", "utf_16", "utf_32"]
_ENCODINGS = [*_UNICODE, "cp1252", "cp1251", "cp1250", "cp932", "gb18030", "utf_16_le", "utf_16_be"]
# As far as the first accents, so that a stray byte further down does not count. No letter is split.
_NAMES = re.compile(rb"(?s)(?:[\0-\x7f]{4})*(?:..){0,64}(?:..)*?(?<![\x80-\xff])")


def guess_encoding(head: bytes) -> str:
    """The encoding of a file that begins with these bytes."""
    whole = _NAMES.match(head)[0]  # type: ignore[index]
    # Tables are mostly punctuation, which the usual threshold takes for a wrong decoding.
    found = from_bytes(whole, steps=1, chunk_size=128, threshold=2, cp_isolation=_ENCODINGS)
    fitting = {
        name: (match.chaos > 0.2 and name not in _UNICODE, _ENCODINGS.index(name))
        for match in found
        for name in match.could_be_from_charset
    }
    if not fitting:
        raise InputError(
            "The file is not text, xlsx, Parquet or npy. Export the data as CSV, or if it is "
            f"text, give its encoding, as in {ENCODING_OPTION}."
        )
    if not (encoding := min(fitting, key=fitting.__getitem__)).startswith("utf"):
        note(
            f"The file is not UTF-8, so it was read as {encoding}. "
            f"If names look wrong, give the encoding, as in {ENCODING_OPTION}."
        )
    return encoding
