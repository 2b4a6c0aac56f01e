"""The units that headings state, as in `Run time (h)`."""

import re

from planner.formats.values.numbers import UNITS
from planner.formats.values.words import quoted
from planner.model.columns import Column, Holds

_TIMED = (Holds.DURATION, Holds.INSTANT, Holds.DEADLINE)
_SPEEDS = ("speed", "conveyor_speed")
_LENGTHS = ("x", "y", "width", "depth", "distance", "position", "block_size", "loop_length")
_FOR_EACH_PIECE = ("load_time", "run_time", "unload_time")
_PER_PIECE = re.compile(r" ?(?:/|\bper) ?(?:pc|pcs|piece|part|unit|ea|each)$| ?\beach$")
_PER_LOT = re.compile(r" ?(?:/|\bper) ?(?:lot|batch)$")
_SPEED = re.compile(r"(?:m|ft) ?(?:/|per) ?(\w+)")
_LENGTH = re.compile(r"(?:mm|cm|m|km|in|ft|yd)\b")
_REMARK = re.compile(r"optional|required|[dmy]+([-./][dmy]+){2}( hh?:mm(:ss)?)?|hh?:mm(:ss)?")


def unit_of_time(column: Column, unit: str) -> str | None:
    """The unit that a column's numbers are in, or for a speed are per. Raises ValueError."""
    if _REMARK.fullmatch(unit) or not (column.holds in _TIMED or column.name in _SPEEDS):
        return None
    if column.name in _SPEEDS:
        speed = _SPEED.fullmatch(unit)
        if speed is None or speed[1] not in UNITS:
            raise ValueError(f"{quoted(unit)} is not a unit of speed here. Use one such as m/min.")
        return speed[1]
    per = _PER_PIECE if column.name in _FOR_EACH_PIECE else _PER_LOT
    word = per.sub("", unit).rstrip(".")
    if word and word not in UNITS:
        raise ValueError(f"{quoted(unit)} is not a unit for this column. Use s, min, h or d.")
    return word or None


def unit_of_length(column: Column, unit: str) -> str | None:
    found = _LENGTH.match(unit) if column.name in (*_LENGTHS, *_SPEEDS) else None
    return found[0] if found else None


def is_mass(unit: str | None) -> bool:
    return unit in ("kg", "g", "t", "lb", "lbs")
