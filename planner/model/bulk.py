"""Makes many rows at once."""

from collections import deque
from collections.abc import Iterable, Mapping
from dataclasses import MISSING, fields
from itertools import repeat
from typing import Any, TypeVar

Row = TypeVar("Row")


def rows_from(
    row_type: type[Row], count: int, columns: Mapping[str, Iterable[Any]]
) -> tuple[Row, ...]:
    """Rows of a dataclass with slots, from each field's values. One left out has its default.

    It fills a column at a time, since a frozen row's own `__init__` is several times slower.
    """
    assert not hasattr(row_type, "__post_init__"), "it would not be called"
    rows = tuple(map(object.__new__, repeat(row_type, count)))
    for field in fields(row_type):  # type: ignore[arg-type]
        is_given = field.name in columns or (field.default is MISSING and count > 0)
        values = columns[field.name] if is_given else repeat(field.default)
        deque(map(getattr(row_type, field.name).__set__, rows, values), maxlen=0)
    return rows
