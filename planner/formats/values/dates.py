"""Dates in any order and with named months, and their place on the plant's clock."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta, timezone
from functools import lru_cache
from zoneinfo import ZoneInfo

from planner.formats.values.conventions import AmbiguityError
from planner.formats.values.weeks import TIME, seconds_of
from planner.formats.values.words import plain, quoted, text_of

#: English first, then German, French, Spanish, Italian and Dutch, without accents.
_MONTH_NAMES = (
    "january januar janvier enero gennaio januari",
    "february februar fevrier febrero febbraio februari",
    "march marz mrz mars marzo maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio mei",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august aout agosto augustus",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember decembre diciembre dicembre",
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_OFFSET = r"(?: ?(?P<offset>z|utc|gmt|(?:utc|gmt)?[+-]\d\d?(?::?[0-5]\d)?))?"
_BETWEEN = r"(?:[-/.,年月] ?| )"
_DATE = (
    rf"(?:(?P<a>\d{{1,4}}|[a-z]{{3,10}})(?:st|nd|rd|th)?\.?{_BETWEEN}"
    rf"(?P<b>\d\d?|[a-z]{{3,10}})(?:st|nd|rd|th)?\.?{_BETWEEN}(?P<c>\d{{1,4}})[.日]?"
    r"|(?P<packed>(?:19|2\d|99)\d{6})|(?P<day>\d\d?)(?P<month>[a-z]{3})(?P<year>\d\d|\d{4}))"
)
_MOMENT = re.compile(rf"{_WEEKDAY}{_DATE}(?:(?:t|,? | at )(?P<time>{TIME}){_OFFSET})?", re.A)
_PACKED_TIME = re.compile(r"^(\d{8})t?(\d\d)(\d\d)(\d\d)(?=$|[z+-])")
_CENTURY_PIVOT = 70


def looks_like_date(cell: object) -> bool:
    return isinstance(cell, date) or _match(cell) is not None


def orders_shown(cells: Iterable[str]) -> dict[str, object]:
    """The orders of day and month that some cell can only be read in, each with such a cell."""
    shown: dict[str, object] = {}
    for cell in cells:
        if not cell[:4].isdigit() and (match := _match(cell)):
            found = _dates(match)
            found.pop("year-first", None)
            if len(found) == 1 and "" not in found:
                shown.setdefault(next(iter(found)), cell)
    return shown


def nearer_year_first(cells: Sequence[str], order: str, start: date) -> str | None:
    """The doubt about dates such as 27/01/15, if all are far nearer the start year-first."""
    found = [_dates(match) for cell in cells if (match := _match(cell))]
    for dates in found:
        if order not in dates or "year-first" not in dates:
            return None
        if abs(dates["year-first"] - start) + timedelta(days=365) >= abs(dates[order] - start):
            return None
    return str(_ambiguity(cells[0], found[0]))


def read_moment(cell: object, order: str | None) -> date | datetime:
    """A bare date, or a date and time with an offset if one was given."""
    if isinstance(cell, date):
        return cell
    match = _match(cell)
    found = _dates(match) if match else {}
    if match is None or not found:
        raise ValueError(f"{quoted(cell)} is not a date. Write it like 2027-01-15 14:30.")
    day = _choose(cell, found, order)
    if match["time"] is None or day.year == date.max.year:
        return day
    moment = datetime(day.year, day.month, day.day) + timedelta(seconds=seconds_of(match["time"]))
    return moment.replace(tzinfo=_offset(match["offset"])) if match["offset"] else moment


def wall_clock(moment: datetime, zone: ZoneInfo, repeated: str | None, lenient: bool) -> datetime:
    """The moment as a plant holds it, to the millisecond. A lenient reading takes any time."""
    moment += timedelta(microseconds=round(moment.microsecond, -3) - moment.microsecond)
    if moment.tzinfo is not None:
        local = moment.astimezone(UTC).astimezone(zone)
        if local.replace(fold=0).utcoffset() == local.replace(fold=1).utcoffset():
            return local.replace(tzinfo=None, fold=0)
        return local.replace(tzinfo=timezone(local.utcoffset() or timedelta()), fold=0)
    first, second = (
        moment.replace(tzinfo=timezone(zone.utcoffset(moment.replace(fold=fold)) or timedelta()))
        for fold in (0, 1)
    )
    # Midnight stands for the change of day, which every day has once.
    if first == second or moment.time() == datetime.min.time():
        return moment
    if first > second:
        if lenient:
            return wall_clock(first, zone, repeated, lenient)
        raise ValueError(
            f"{moment:%Y-%m-%d %H:%M} does not exist in {zone.key}, as the clocks go forward. "
            f"Write {second.astimezone(zone):%H:%M} or {first.astimezone(zone):%H:%M}."
        )
    if repeated is None and not lenient:
        raise AmbiguityError(
            f"{moment:%Y-%m-%d %H:%M} comes twice in {zone.key}, as the clocks go back.",
            settle="repeated_hour to first or second",
            retype=f"{first.isoformat(' ', 'minutes')} or {second.isoformat(' ', 'minutes')}",
        )
    return second if repeated == "second" else first


@lru_cache(maxsize=1)  # A cell is recognised as a date, and then read as one.
def _match(cell: object) -> re.Match[str] | None:
    text = plain(text_of(cell))
    if not text.isascii():
        letters = unicodedata.normalize("NFD", text)
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return _MOMENT.fullmatch(_PACKED_TIME.sub(r"\1 \2:\3:\4", text))


def _dates(match: re.Match[str]) -> dict[str, date]:
    """The date in each order that gives one. The order is "" where the spelling leaves no doubt."""
    a, b, c = match["a"], match["b"], match["c"]
    if packed := match["packed"]:
        spellings = {"": (packed[:4], packed[4:6], packed[6:])}
    elif match["month"]:
        spellings = {"": (match["year"], match["month"], match["day"])}
    elif a.isalpha():
        spellings = {"": (c, a, b)}
    elif len(a) == 4:
        spellings = {"": (a, b, c)}
    elif b.isalpha():
        spellings = {"": (c, b, a)}
    else:
        spellings = {"day-first": (c, b, a), "month-first": (c, a, b), "year-first": (a, b, c)}
    found = {}
    for order, (year, month, day) in spellings.items():
        with suppress(ValueError):
            found[order] = date(_year(year), _month(month), int(day))
    return found


def _choose(cell: object, found: dict[str, date], order: str | None) -> date:
    if "" in found:
        return found[""]
    if order is not None:
        if order not in found:
            raise ValueError(
                f"{quoted(cell)} is not a {order} date, which is the date_order here. "
                "Write it like 2027-01-15."
            )
        return found[order]
    usual = {found[order] for order in ("day-first", "month-first") if order in found}
    if len(usual) == 1:
        return usual.pop()
    raise _ambiguity(cell, found)


def _ambiguity(cell: object, found: dict[str, date]) -> AmbiguityError:
    ways = " or ".join(f"{day.day} {day:%B %Y} ({order})" for order, day in found.items())
    readings = f"{quoted(cell)} could be {ways}."
    return AmbiguityError(readings, settle="date_order", retype="it like 2027-01-15")


def _year(text: str) -> int:
    if len(text) not in (2, 4):
        raise ValueError(text)
    year = int(text)
    return year if len(text) == 4 else year + (2000 if year < _CENTURY_PIVOT else 1900)


def _month(text: str) -> int:
    if text.isdigit():
        return int(text)
    (month,) = (n for n, names in enumerate(_MONTH_NAMES, 1) if f" {text}" in f" {names}")
    return month


def _offset(text: str) -> timezone:
    digits = text.lstrip("zutcgm+-").replace(":", "")
    hours, minutes = (digits[:-2], digits[-2:]) if len(digits) > 2 else (digits or "0", "0")
    if int(hours) > 23:
        raise ValueError(f"{quoted(text)} is not an offset from UTC. Write it like +01:00.")
    offset = timedelta(hours=int(hours), minutes=int(minutes))
    return timezone(-offset if "-" in text else offset)
