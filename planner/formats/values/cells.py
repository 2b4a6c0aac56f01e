"""Reads one cell as what its column holds. Files, flags and forms all come through here."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import cache
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from planner.formats.sheets import Broken
from planner.formats.values.conventions import AmbiguityError, Conventions
from planner.formats.values.dates import looks_like_date, read_moment, wall_clock
from planner.formats.values.native import native
from planner.formats.values.numbers import (
    UNITS,
    looks_like_duration,
    read_milliseconds,
    read_number,
    readings,
)
from planner.formats.values.weeks import read_days, read_time_of_day
from planner.formats.values.words import is_blank, plain, quoted, read_name, shown, text_of
from planner.model import limits
from planner.model.blocks import block_name, parse_block, parse_ranges, parse_shape
from planner.model.clock import MILLISECONDS, Clock
from planner.model.columns import Column, Holds, Instant
from planner.model.errors import Fault, InputError, did_you_mean, not_one_of
from planner.model.tables import Settings

_ERROR_VALUE = re.compile(r"#(N/A|NAME\?|(REF|DIV/0|VALUE|NUM|NULL|SPILL|CALC)!|####+)")
#: What programs write for a missing value. In a column of names each could be a name.
_NO_VALUE = frozenset({"na", "nan", "nat", "null", "none", "<na>", "\\n"})
_NO_DATE = frozenset({"0000-00-00", "0000-00-00 00:00:00", "00.00.0000", "00000000"})
_CHOICE_SPELLINGS = {
    **{word: unit for unit, size in MILLISECONDS.items() for word in UNITS if UNITS[word] == size},
    ".": "point",
    "dot": "point",
    "period": "point",
    ",": "comma",
    "dmy": "day-first",
    "mdy": "month-first",
    "ymd": "year-first",
    "manhattan": "rectilinear",
    "set-up": "setup",
    "pick-up": "pickup",
    "drop-off": "dropoff",
}
_YEARS = range(1800, 3000)


@dataclass(frozen=True)
class Context:
    """What a cell's meaning depends on besides its column."""

    settings: Settings
    conventions: Conventions = field(default_factory=Conventions)
    #: The unit of time that the column's heading gives.
    unit: str | None = None
    #: A report from the shop floor is taken even if its time falls in a clock change.
    lenient: bool = False


def read_cell(column: Column, value: object, settings: Settings) -> Any:
    """One value from a flag, a form or a change. A blank gives the column's default."""
    value = native(value)
    mark = None if isinstance(value, str) and "," in value else "point"
    order = "day-first" if re.match(r"\d\d?\. ?\d\d?\. ?\d", text_of(value)) else None
    try:
        return read(
            column, value, Context(settings, Conventions(decimal_mark=mark, date_order=order))
        )
    except ValueError as error:
        cause = error.without_setting if isinstance(error, AmbiguityError) else str(error)
        raise InputError(Fault(cause, column=column.name or None)) from None


def read_duration(value: object, settings: Settings) -> float:
    """A duration such as `90 s` or `2:30`, in the plant's unit."""
    duration: float = read_cell(Column(Holds.DURATION, "", required=True), value, settings)
    return duration


def read_instant(value: object, settings: Settings) -> Instant:
    """A date and time, or a number counted from the plant's start."""
    instant: Instant = read_cell(Column(Holds.INSTANT, "", required=True), value, settings)
    if isinstance(instant, datetime) and settings.start is None:
        raise InputError(f"{quoted(value)} is a date, but the plant has no start. Give a number.")
    return instant


def read(column: Column, cell: object, context: Context) -> Any:
    """Raises ValueError with the cause and the way out."""
    if isinstance(cell, Broken):
        raise ValueError(cell.cause)
    if isinstance(cell, str) and _ERROR_VALUE.fullmatch(cell.strip()):
        raise ValueError(f"The cell holds the error {cell.strip()}. Correct or clear it.")
    if is_nothing(column, cell):
        if column.required:
            raise ValueError("A value is required.")
        return column.default
    return _READERS[column.holds](column, cell, context)


def is_nothing(column: Column, cell: object) -> bool:
    if is_blank(cell):
        return True
    if column.holds in (Holds.NAME, Holds.CHOICES, Holds.TURNS) or not isinstance(cell, str):
        return False
    text = cell.strip().lower()
    if text == "unlimited":
        return column.name.endswith("buffer")
    return text in _NO_VALUE or (
        text in _NO_DATE and column.holds in (Holds.INSTANT, Holds.DEADLINE)
    )


def _name(column: Column, cell: object, context: Context) -> str:
    if isinstance(cell, date | time | timedelta):
        raise ValueError(
            f"{quoted(cell)} is a date or time where a name belongs. A spreadsheet turns names "
            "such as 3-12 into dates: format the column as text and type it again."
        )
    name = read_name(cell)
    return name.lower() if name.lower() in column.choices else name


def _choice(column: Column, cell: object, context: Context) -> str:
    word = re.sub("[ _]", "-", plain(read_name(cell)))
    word = word if word in column.choices else _CHOICE_SPELLINGS.get(word, word)
    if word not in column.choices:
        raise ValueError(not_one_of(text_of(cell), "a choice here", column.choices))
    return word


def _words(cell: object) -> list[str]:
    return re.findall(r"[^ ,;/+&|°]+", plain(text_of(cell)))


def _choices(column: Column, cell: object, context: Context) -> tuple[str, ...]:
    words = _words(cell)
    if words == ["none"]:
        return ()
    if words == ["all"]:
        return column.choices
    chosen = {_choice(column, word, context) for word in words or [text_of(cell)]}
    return tuple(choice for choice in column.choices if choice in chosen)


def _number(column: Column, cell: object, context: Context) -> float:
    value = read_number(cell, context.conventions.decimal_mark)
    if context.unit:  # A speed, and the unit of time that it is per.
        value *= MILLISECONDS[context.settings.time_unit] / UNITS[context.unit]
    if value <= 0 and column.holds in (Holds.POSITIVE, Holds.COUNT, Holds.RANK):
        raise ValueError(f"{quoted(cell)} must be above 0.")
    if value < 0 and column.holds is not Holds.NUMBER:
        raise ValueError(f"{quoted(cell)} is negative. It must be 0 or more.")
    return value


def _whole(column: Column, cell: object, context: Context) -> int:
    value = _number(column, cell, context)
    # A formula's result may be a rounding error away from the whole number that it shows.
    if abs(value - round(value)) > 1e-12 * value:
        raise ValueError(f"{quoted(cell)} must be a whole number.")
    if value > limits.WHOLE_NUMBER:
        raise ValueError(f"{quoted(cell)} is past the limit of {limits.WHOLE_NUMBER:,}.")
    return round(value)


def _rank(column: Column, cell: object, context: Context) -> int:
    word = plain(text_of(cell))
    if word in ("first", "last"):
        return 1 if word == "first" else -1
    if not readings(word):
        raise ValueError(f"{quoted(cell)} is not a position. Write first, last, or a rank from 1.")
    return _whole(column, cell, context)


def _elapsed(cell: object, context: Context) -> float:
    unit = MILLISECONDS[context.settings.time_unit]
    typed_in = UNITS[context.unit] if context.unit else unit
    in_small_unit = context.unit is not None and typed_in < UNITS["h"]
    if in_small_unit and (clock := re.fullmatch(r"(\d{1,9}):(\d\d)", text_of(cell))):
        raise ValueError(
            f"{quoted(cell)} could be {clock[1]} h {clock[2]} min, or by its heading "
            f"{clock[1]} min {clock[2]} s. Write one of those."
        )
    return read_milliseconds(cell, typed_in, context.conventions.decimal_mark) / unit


def _duration(column: Column, cell: object, context: Context) -> float:
    if (duration := _elapsed(cell, context)) < 0:
        raise ValueError(f"{quoted(cell)} is negative. A duration must be 0 or more.")
    return duration


def _instant(column: Column, cell: object, context: Context) -> Instant | None:
    text = plain(text_of(cell))
    dated = context.settings.start is not None
    # 20270115 is a date, except in seconds, where it is also an instant within the horizon.
    counted = text.isdigit() and len(text) <= 8 and (not dated or context.settings.time_unit == "s")
    if looks_like_date(cell) and not counted:
        return _date_time(column, cell, context)
    if dated and re.fullmatch(r"\d\d?:\d\d(:\d\d)?", text):
        raise ValueError(f"{quoted(cell)} has no date. Write it like 2027-01-15 14:30.")
    if isinstance(cell, str) and not looks_like_duration(text):
        raise ValueError(
            f"{quoted(cell)} is not a date or a number. Write it like 2027-01-15 14:30."
        )
    return _elapsed(cell, context)


def _date_time(column: Column, cell: object, context: Context) -> datetime | None:
    moment = read_moment(cell, context.conventions.date_order)
    if moment.year == date.max.year and column.holds is Holds.DEADLINE:
        return None
    if moment.year not in _YEARS:
        raise ValueError(f"{quoted(cell)} is in the year {moment.year}. Correct or clear it.")
    if not isinstance(moment, datetime):
        moment = datetime.combine(moment, time()) + timedelta(column.holds is Holds.DEADLINE)
    zone = ZoneInfo(context.settings.timezone)
    moment = wall_clock(moment, zone, context.conventions.repeated_hour, context.lenient)
    start = None if column.holds is Holds.DATE_TIME else context.settings.start
    if start and abs(Clock(context.settings).milliseconds(moment)) > limits.HORIZON_MILLISECONDS:
        raise ValueError(
            f"{quoted(cell)} is more than {limits.HORIZON_YEARS} years from the plant's start, "
            "which is the limit. Correct or clear it."
        )
    return moment


@cache
def _timezones() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones() - {"localtime"}}


def _timezone(column: Column, cell: object, context: Context) -> str:
    name = read_name(cell).replace(" ", "_")
    if name.lower() in _timezones():
        return _timezones()[name.lower()]
    cities = [zone for key, zone in _timezones().items() if key.endswith(f"/{name.lower()}")]
    # The zone that is spelled most like an offset, such as UTC+1, is a wrong one.
    close = "" if re.search("[+-][0-9]", name) else did_you_mean(name, _timezones().values())
    hint = f' Did you mean "{min(cities)}"?' if cities else close
    raise ValueError(f"{quoted(cell)} is not a time zone.{hint or ' Write it like Europe/Prague.'}")


def _block(column: Column, cell: object, context: Context) -> str:
    return block_name(parse_block(_notation(plain(text_of(cell)))))


def _blocks(column: Column, cell: object, context: Context) -> str:
    words = _words(re.sub(" ?: ?", ":", text_of(cell).replace("$", "")))
    text = _notation(" ".join(words) or text_of(cell))
    parse_ranges(text)
    return text


def _shape(column: Column, cell: object, context: Context) -> str:
    rows = plain(text_of(re.sub(r"[\r\n]+", "/", str(cell).strip())))
    text = _notation(re.sub(" ?/ ?", "/", rows).rstrip("/"))
    parse_shape(text)
    return text


def _notation(text: str) -> str:
    """Blocks or a shape in capitals, and fit to be quoted if they turn out to be neither."""
    if len(text) > limits.CELL_LENGTH:
        raise ValueError(limits.too_many(len(text), "characters in a cell", limits.CELL_LENGTH))
    return (text if text.isprintable() else shown(text)).upper()


def _turns(column: Column, cell: object, context: Context) -> tuple[int, ...]:
    words = {"all": ["0", "90", "180", "270"], "none": ["0"]}.get(
        plain(text_of(cell)), _words(cell)
    )
    if not words or not set(words) <= {"0", "90", "180", "270"}:
        raise ValueError(f"{quoted(cell)} is not a list of turns. Write some of 0 90 180 270.")
    return tuple(dict.fromkeys(map(int, words)))


_READERS: dict[Holds, Callable[[Column, object, Context], Any]] = {
    Holds.NAME: _name,
    Holds.CHOICE: _choice,
    Holds.CHOICES: _choices,
    Holds.WHOLE: _whole,
    Holds.COUNT: _whole,
    Holds.NUMBER: _number,
    Holds.AMOUNT: _number,
    Holds.POSITIVE: _number,
    Holds.DURATION: _duration,
    Holds.INSTANT: _instant,
    Holds.DEADLINE: _instant,
    Holds.DATE_TIME: _date_time,
    Holds.TIME_OF_DAY: lambda column, cell, context: read_time_of_day(cell),
    Holds.DAYS: lambda column, cell, context: read_days(cell),
    Holds.TIMEZONE: _timezone,
    Holds.RANK: _rank,
    Holds.BLOCK: _block,
    Holds.BLOCKS: _blocks,
    Holds.SHAPE: _shape,
    Holds.TURNS: _turns,
}
