"""What one cell of text can be. The patterns suit both Python's `re` and Arrow's RE2."""

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache

MISSING = (
    r"[+-]?nan|na|n/a|n\.a\.|<na>|nat|null|none|nil|missing|-+|\?|\.|\\n|—|–"
    r"|#(?:n/a|nv|[a-z/0]+[!?])"
)

_EXPONENT = r"(?:e[+-]?\d+)?"
_SPACED = r"\d{1,3}(?:[ '’]\d{3})+"
POINT_NUMBER = (
    rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:,\d\d)*(?:,\d{{3}})+|{_SPACED})(?:\.\d*)?|\.\d+){_EXPONENT}"
)
COMMA_NUMBER = rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:\.\d{{3}})+|{_SPACED})(?:,\d+)?|,\d+){_EXPONENT}"
INFINITY = r"[+-]?inf(?:inity)?"

MONTHS = {
    spelling: number
    for number, spellings in enumerate(
        [
            "jan ene gen", "feb fév fev", "mar mär mrz", "apr avr abr", "may mai mag mei",
            "jun giu juin", "jul lug juil", "aug ago aoû", "sep set", "oct okt ott out", "nov",
            "dec dez déc dic",
        ],
        start=1,
    )
    for spelling in spellings.split()
}  # fmt: skip
MONTH = rf"(?:{'|'.join(MONTHS)})[a-z]*"
_AFTER_HOUR = (
    r"(?:[:.](?P<minute>\d\d)(?:[:.](?P<second>\d\d)(?:[.,:](?P<fraction>\d+))?)?)?"
    r"\s*(?:(?P<half>[ap])(?:\.? ?m\.?|\b))?"
    r"\s*(?:(?:utc|gmt)?(?P<offset>[+-]\d\d?(?::?\d\d)?))?\s*(?P<zone>z|[a-z]{2,3}t|utc)?"
)
DATE = (
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?"
    rf"(?P<first>\d{{4}}|\d\d?|{MONTH})(?:st|nd|rd|th)?(?P<mark>[-/.年]|\.? +)"
    rf"(?P<middle>\d\d?|{MONTH})(?:st|nd|rd|th)?(?:[-/.月]|[.,]? +)(?P<last>\d{{4}}|\d\d?)[.日]?"
    rf"(?:(?:t|_|:|,? +|,? +at +| - )(?P<hour>\d\d?){_AFTER_HOUR})?"
)
CLOCK = r"\d+:\d\d(?::\d\d)?(?:[.,]\d+)?\s*(?:[ap](?:\.? ?m\.?)?)?\s*(?:z|[+-]\d\d:?\d\d)?"
# Other spellings, and how to write each so that DATE matches it.
RESPELLINGS = {
    r"(\d{4})(?:[-/]|-?m)(\d\d?)": r"\1-\2-01",
    **{
        rf"(?:(\d{{4}})[- ]?q{n}|q{n}[- /](\d{{4}}))": rf"\1\2-{3 * n - 2}-01" for n in (1, 2, 3, 4)
    },
    r"(\d\d?)/(\d{4})": r"\2-\1-01",
    rf"({MONTH})[- ](\d{{4}})": r"1 \1 \2",
    r"(\d{4})(\d\d)(\d\d)[t _-](\d\d):?(\d\d):?(\d\d)(.*)": r"\1-\2-\3 \4:\5:\6\7",
    r"(\d{4})(\d\d)(\d\d)[t _:-](\d\d):?(\d\d)": r"\1-\2-\3 \4:\5",
    rf"[a-z]{{3}} ({MONTH}) +(\d\d?) (\d\d:\d\d:\d\d(?: [a-z]+)?) (\d{{4}})": r"\1 \2 \4 \3",
    r"(\d{4})(\d\d)(\d\d)(\d\d):(\d\d)": r"\1-\2-\3 \4:\5",
    r"\[?(\d\d?:\d\d(?::\d\d(?:\.\d+)?)?) (\d+[-/.]\d\d?[-/.]\d+)\]?": r"\2 \1",
}
ANY_DATE = "|".join([DATE, *RESPELLINGS])

_BARE_DATE = re.sub(r"\?P<\w+>", "?:", DATE)
_HOUR = r"\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?"
_TO = r"(?: ?(?:--?|[–—~→]) ?| to | bis )"
_ZONE = r"(?: ?\([a-z/+\d]+\))?"
SPANS = {
    "dates": rf"[\[(]?(?P<start>{_BARE_DATE}){_ZONE}(?:{_TO}|/|, ?)"
    rf"(?P<end>{_BARE_DATE}){_ZONE}[\])]?",
    "date and length": rf"(?P<start>{_BARE_DATE})/(?P<end>p[\dtwdhms.]+)",
    "date and clocks": rf"(?P<start>\d+[-/.]\d\d?[-/.]\d+(?:t|,? +){_HOUR}){_TO}"
    rf"(?P<end>{_HOUR}){_ZONE}",
    "clocks": rf"(?P<start>{_HOUR}){_TO}(?P<end>{_HOUR})",
}
*_DATE_SPANS, CLOCK_SPAN = (re.sub(r"\?P<\w+>", "?:", span) for span in SPANS.values())
DATE_SPAN = "|".join(_DATE_SPANS)
HOUR_SPAN = "|".join(rf"0?{h}\W{{1,3}}0?(?:{h + 1}|{(h + 1) % 24})" for h in range(24))  # 13 - 14
# A quick test that every interval passes: two dates, two clocks, or a length.
INTERVAL = (
    r".*(?:\d[-/. ]\w+[-/., ]+\d.*\d[-/. ]\w+[-/., ]+\d|[a-z]{3} \d.*[a-z]{3} \d"
    rf"|:\d\d(?: ?[ap]m)?{_TO}\d\d?:\d\d|/pt?\d).*"
)

PART_NAMES = {
    "year": "year|yr|yy|yyyy|jahr|jaar|ann[ée]e|a[ñn]o|anno",
    "month": "month|mon|mo|mm|m|mnth|monat|maand|mois|mes|mese",
    "quarter": "quarter|qtr|quartal",
    "week": "(?:iso )?week|wk|woche|semaine|semana",
    "day": "day|dy|dd|da|d|day of month|tag|dag|jour|d[ií]a|giorno",
    "doy": "doy|day ?of ?(?:the )?year|j ?day|julian(?: day| date)?|jd|yday|ddd|day",
    "hour": "hour|hr|hh|h|he|hour (?:ending|beginning|of day)|stunde|uur|heure|hora|ora|time",
    "minute": "minute|min|mn|mi|mm|m|minuut|minuto",
    "second": "seconds?|sec|ss|s|sekunde",
    "millisecond": "ms|msec|milli(?:s|tm|secs?|seconds?)",
    "hhmm": "hhmm|hr ?mn|hour ?min(?:ute)?|hr ?min|hour|time",
    "hhmmss": "hhmmss|time",
    "clock": "time|hour|hh mm(?: ss)?|zeit|uhrzeit|heure|hora|tijd",
    "fraction": "time",
    "period": "(?:settlement |trading )?(?:period|interval)|half hour",
}
_PART_NAME = re.compile("|".join(PART_NAMES.values()))
_ZONE_WORD = re.compile(r"utc|gmt|local|lst|[ecmp][sd]t|[cew]es?t|mez")

_UNIT_WORDS = r"unix|epoch|utc|gmt|local|[mnuµ]?s|sec|secs|seconds|millis|min|h|in|of"
_TIME_NAME = re.compile(
    rf"(?:(?:{_UNIT_WORDS}) ?)*"
    r"(?:time ?stamps?|date ?time|time|date|zeit|zeitstempel|datum|fecha|ts|ds|epoch|unix)"
    rf"(?: ?(?:{_UNIT_WORDS}))*"
)


class Kind(Enum):
    EMPTY = auto()
    MISSING = auto()
    NUMBER = auto()
    DATE = auto()
    CLOCK = auto()
    WORD = auto()


TIMES = (Kind.DATE, Kind.CLOCK)
VALUES = (Kind.NUMBER, *TIMES)
_KINDS = {
    Kind.EMPTY: re.compile(""),
    Kind.NUMBER: re.compile(
        rf"[($€£−]?(?:{POINT_NUMBER}|{COMMA_NUMBER}) ?[)%€-]?|{INFINITY}", re.I
    ),
    Kind.MISSING: re.compile(MISSING, re.I),
    Kind.DATE: re.compile(ANY_DATE, re.I),
    Kind.CLOCK: re.compile(CLOCK, re.I),
}


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> Kind:
    if cell.isascii() and cell.removeprefix("-").replace(".", "", 1).isdigit():
        return Kind.NUMBER  # most cells, and far quicker than the patterns
    cell = unicodedata.normalize("NFKC", cell).strip(" \t\"'\0")
    # "1 2 30" and "0.5 1 12" are three numbers, not a date.
    if re.fullmatch(r"\d+(?:\.\d+)?(?: +-?\d+(?:\.\d+)?)+", cell):
        return Kind.NUMBER if _KINDS[Kind.NUMBER].fullmatch(cell) else Kind.WORD
    kind = next((kind for kind, form in _KINDS.items() if form.fullmatch(cell)), Kind.WORD)
    if kind == Kind.WORD and len(cell) < 100 and re.fullmatch(INTERVAL, cell, re.I):
        spans = ((Kind.DATE, DATE_SPAN), (Kind.CLOCK, CLOCK_SPAN))
        return next((kind for kind, form in spans if re.fullmatch(form, cell, re.I)), Kind.WORD)
    return kind


def words_of(name: str) -> str:
    """A column's name as lower-case words: `isAnomaly` and `IS_ANOMALY` are `is anomaly`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def is_time_name(name: str) -> bool:
    return bool(_TIME_NAME.fullmatch(words_of(name)))


def part_words(name: str) -> str:
    """The words of a name without its brackets and time zone: `Hour (UTC)` is `hour`."""
    words = words_of(re.sub(r"[(\[][^()\[\]]*[)\]]", "", name)).split()
    return " ".join(w for w in words if not _ZONE_WORD.fullmatch(w)) or "time" * bool(words)


def is_part_name(name: str) -> bool:
    """Whether a name is that of a year, an hour or another part of a time."""
    words = part_words(name)
    return len(words) > 1 and bool(_PART_NAME.fullmatch(words))
