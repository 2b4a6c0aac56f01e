"""Values from Python, NumPy, pandas and JSON as cells, without importing any library."""

from collections.abc import Mapping
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from planner.formats.sheets import Broken
from planner.formats.values.words import text_of

_LARGEST_INTEGER = 10**100


def native(value: Any) -> object:
    if value is None or type(value) is str:
        return value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime):
        return _native_datetime(value)
    if getattr(getattr(value, "dtype", None), "kind", "") in ("M", "m") and value.ndim == 0:
        is_day = value.dtype.name == "datetime64[D]"
        return native((value if is_day else value.astype(f"{value.dtype.kind}8[us]")).item())
    if isinstance(value, Integral):
        return int(value) if abs(int(value)) < _LARGEST_INTEGER else float("inf")
    if isinstance(value, Decimal):
        return None if value.is_nan() else float(value)
    if isinstance(value, Real):
        return float(value) if value == value else None
    if isinstance(value, date | time | timedelta):
        return value
    if isinstance(value, list | tuple):
        return " ".join(text_of(part) for part in value) or "none"
    if isinstance(value, Mapping):
        return Broken("A cell must hold one value, not a mapping.")
    return None if type(value).__name__ == "NAType" else str(value)


def _native_datetime(value: datetime) -> datetime | None:
    if value != value:  # NaT
        return None
    offset = value.utcoffset()
    zone = None if offset is None else timezone(offset)
    return datetime.combine(value.date(), value.time().replace(fold=0), zone)
