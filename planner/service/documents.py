"""Writes values as the JSON that the command line prints and the API serves."""

import math
from dataclasses import fields, is_dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any

from planner.store.query import Answer

Document = dict[str, Any]

# Larger floats are all whole, and would be written out with hundreds of digits.
_LARGEST_WHOLE = 2**53


def filled(shape: type, source: object, /, **given: Any) -> Document:
    """A document with the fields of a dataclass. Those not given are the source's attributes."""
    return {
        field.name: plain(given[field.name] if field.name in given else getattr(source, field.name))
        for field in fields(shape)
    }


def answer_rows(answer: Answer) -> list[Document]:
    """A query's rows. A repeated column name gets a number, so that no value is lost."""
    names: list[str] = []
    for column in answer.columns:
        candidates = (column, *(f"{column}_{n}" for n in range(2, len(names) + 2)))
        names.append(next(name for name in candidates if name not in names))
    return [dict(zip(names, map(_cell, row), strict=True)) for row in answer.rows]


def document(value: Any) -> Any:
    """A frozen object, or a list of them, as JSON holds it. It has the fields that it prints."""
    if isinstance(value, tuple | list):
        return list(map(document, value))
    if is_dataclass(value):
        value = {each.name: getattr(value, each.name) for each in fields(value) if each.repr}
    if isinstance(value, dict):
        return {key: document(each) for key, each in value.items()}
    return plain(value)


def plain(value: Any) -> Any:
    """A value as JSON holds it, with a whole number written 143 and not 143.0."""
    if isinstance(value, float):
        if not math.isfinite(value):
            return None
        return int(value) if value.is_integer() and abs(value) < _LARGEST_WHOLE else value
    if isinstance(value, tuple):
        return list(value)
    return value.isoformat() if isinstance(value, datetime) else value


def _cell(value: Any) -> Any:
    """A cell as SQLite would give it, so that a script reads both databases alike."""
    if isinstance(value, Decimal):
        value = float(value)
    if isinstance(value, bytes):
        return value.hex()
    if value is None or isinstance(value, int | float | str | list | dict):
        return plain(value)
    return str(value)
