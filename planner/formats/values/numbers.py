"""Numbers with either decimal mark and any thousands separator, and durations."""

import re
from collections.abc import Iterable
from datetime import datetime, time, timedelta

from planner.formats.values.conventions import AmbiguityError
from planner.formats.values.words import plain, quoted, text_of
from planner.model import limits

_SECOND, _MINUTE, _HOUR, _DAY = 1_000, 60_000, 3_600_000, 86_400_000
#: Milliseconds in each spelling of a unit of time.
UNITS = {
    **dict.fromkeys(("ms", "msec", "millisecond", "milliseconds"), 1),
    **dict.fromkeys(("s", "sec", "secs", "sek", "second", "seconds"), _SECOND),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), _MINUTE),
    **dict.fromkeys(("h", "hr", "hrs", "std", "hour", "hours"), _HOUR),
    **dict.fromkeys(("d", "day", "days"), _DAY),
}


def _spelling(mark: str, separators: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<by>[{separators}])(?:\d{{2,3}}(?P=by))*\d{{3}}(?!e)"
    return re.compile(rf"[+-]?(?=\{mark}?\d)(?:{grouped}|\d*)(?:\{mark}\d*)?(?:e[+-]?\d+)?", re.A)


_SPELLINGS = {"point": _spelling(".", ", '\u2019"), "comma": _spelling(",", ". '\u2019")}
_DIGITS = {
    "point": str.maketrans("", "", ", '\u2019"),
    "comma": str.maketrans(",", ".", ". '\u2019"),
}
#: The commonest spelling, which has one reading.
_SIMPLE = re.compile(r"[0-9]{1,9}(\.([0-9]{1,2}|[0-9]{4,20}))?")
_FIGURE = re.compile(r"\d[\d.,]*\d")
_CURRENCY = "$€£¥ "
_PIECES = re.compile(r" ?(?:pcs?|pieces?|ea|stk)\.?$")
_CLOCK = re.compile(
    r"(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?h)?"
)
_TERM = re.compile(r"([\d.,][\d.,' ]*+)([a-z]++)\.? ?")
_HOURS_AND_MINUTES = re.compile(r"\d+ ?h ?[0-5]\d")
_ISO_DURATION = re.compile(r"p(\d+d)?(?:t((?:[\d.,]+[hms]){1,3}))?")
_LONGEST = 100


def readings(text: str) -> dict[str, float]:
    """What the plain text is worth under each decimal mark that it can be read with."""
    return {
        mark: float(text.translate(_DIGITS[mark]))
        for mark, spelling in _SPELLINGS.items()
        if len(text) <= _LONGEST and spelling.fullmatch(text)
    }


def marks_shown(cells: Iterable[object], whole: bool = False) -> set[str]:
    """The decimal marks that some cell can only be read with."""
    figures = {f for cell in cells if isinstance(cell, str) for f in _FIGURE.findall(plain(cell))}
    shown: set[str] = set()
    for figure in figures:
        found = readings(figure)
        if whole and len(found) > 1:
            found = {mark: value for mark, value in found.items() if value.is_integer()}
        if len(found) == 1:
            shown.update(found)
    return shown


def read_number(cell: object, mark: str | None) -> float:
    """`mark` only decides a text that can be read both ways."""
    if isinstance(cell, int | float):
        value = cell
    else:
        text = plain(text_of(cell)).strip(_CURRENCY)
        text = _PIECES.sub("", text)
        found = readings(text.removesuffix("%").rstrip()) if isinstance(cell, str) else {}
        if not found:
            raise ValueError(f"{quoted(cell)} is not a number. Write it like 12 or 0.5.")
        if len(set(found.values())) > 1 and mark is None:
            raise AmbiguityError(
                f"{quoted(cell)} could be {found['point']:g} or {found['comma']:g}.",
                settle="decimal_mark to point (the first) or comma (the second)",
                retype=f"{min(found.values()):.4f} or {max(found.values()):.0f}",
            )
        value = found.get(mark or "", next(iter(found.values()))) / (100 if "%" in text else 1)
    if not abs(value) <= limits.NUMBER:
        raise ValueError(f"{quoted(cell)} is past the limit of {limits.NUMBER:,.0f} for a number.")
    return value + 0.0  # Adding makes a float of an int, and 0 of minus 0.


def read_milliseconds(cell: object, unit: int, mark: str | None) -> int:
    """A length of time of either sign, where a plain number counts `unit` milliseconds."""
    if isinstance(cell, time):
        cell = datetime.combine(datetime.min, cell, None) - datetime.min
    if isinstance(cell, timedelta):
        length = cell / timedelta(milliseconds=1)
    elif isinstance(cell, int | float):
        length = read_number(cell, mark) * unit
    else:
        length = _spelled_milliseconds(cell, unit, mark)
    if abs(length) > limits.HORIZON_MILLISECONDS:
        raise ValueError(f"{quoted(cell)} is more than {limits.HORIZON_YEARS} years, the limit.")
    return round(length)


def looks_like_duration(text: str) -> bool:
    try:
        _spelled_milliseconds(text, 1, "point")
    except ValueError:
        return False
    return True


def _spelled_milliseconds(cell: object, unit: int, mark: str | None) -> float:
    text = plain(text_of(cell))
    if _SIMPLE.fullmatch(text):
        return float(text) * unit
    text = text if len(text) <= _LONGEST else ""
    if readings(text):
        return read_number(text, mark) * unit
    sign, text = (-1, text[1:]) if text.startswith("-") else (1, text)
    if clock := _CLOCK.fullmatch(text):
        parts = (float(part.replace(",", ".")) for part in clock.groups("0"))
        units = (_DAY, _HOUR, _MINUTE, _SECOND)
        return sign * sum(part * size for part, size in zip(parts, units, strict=True))
    if iso := _ISO_DURATION.fullmatch(text):
        text, mark = "".join(iso.groups("")), "point"
    elif _HOURS_AND_MINUTES.fullmatch(text):
        text += "min"
    terms = [(figure.strip(), UNITS.get(word, 0)) for figure, word in _TERM.findall(text)]
    if not terms or _TERM.sub("", text) or not all(size and readings(f) for f, size in terms):
        raise ValueError(
            f"{quoted(cell)} is not a duration. Write it like 12, 90 s, 1.5 h or 2:30."
        )
    return sign * sum(read_number(figure, mark) * size for figure, size in terms)
