"""Tell which encoding some bytes are in."""

import codecs
import re

from ganad_keras.errors import InputError, note

ENCODING_OPTION = "encoding='cp1250' or --encoding cp1250"

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1258), 874, 932, 949, 950)] + ["gb18030"]


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.start + 1].decode("cp1252", "replace"), error.start + 1


# Digits are the same in every code page, so a stray byte need not stop the reading.
WESTERN = "ganad-western"
codecs.register_error(WESTERN, _as_western)


def marked_encoding(head: bytes) -> str | None:
    """The encoding that the first bytes declare, by a mark or by UTF-16's zero bytes."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    if re.match(rb"[^\0]\0[^\0]\0", head):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"\0[^\0]\0[^\0]", head) else None


def choose_encoding(head: bytes, asked: str | None) -> tuple[str, str]:
    """The encoding and the error handler for a file that begins with these bytes."""
    if encoding := asked or marked_encoding(head):
        return encoding, WESTERN if encoding == "utf-8-sig" and not asked else "strict"
    if len(re.findall(rb"[\0-\x08\x0e-\x19]", head)) > len(head) / 16:
        raise InputError(
            "The file is not text, xlsx, Parquet or npy. Export the data as CSV, and read that."
        )
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(head)
    if "\ufffd" not in text or "\ufffd".encode() in head:
        return "utf-8", WESTERN
    page = "cp1252"
    # Western words have an accent here and there; other scripts are all high bytes.
    if re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x9f].){3}", head) and text.count("\ufffd") > 1:
        from charset_normalizer import from_bytes

        words = b" ".join(dict.fromkeys(re.findall(rb"[^\s,;]*[\x80-\xff][^\s,;]*", head)))
        best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
        page = best.encoding if best else page
    note(
        f"The file is not UTF-8, so it was read as {page}. "
        f"If names look wrong, give the encoding, as in {ENCODING_OPTION}."
    )
    return ("utf-8", WESTERN) if page == "cp1252" else (page, "replace")


def undecodable(error: UnicodeError) -> InputError:
    return InputError(
        f"The text is not valid {getattr(error, 'encoding', 'in that encoding')}. "
        f"It may be cut off; if not, give its encoding, as in {ENCODING_OPTION}."
    )
