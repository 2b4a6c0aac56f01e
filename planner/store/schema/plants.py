"""Plants, their revisions, and one SQL table for each declared input table.

An input row belongs to every revision from `added_in` up to, but not including, `removed_in`.
"""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta, timezone
from typing import Any

import sqlalchemy as sa

from planner.model import columns as declared
from planner.model.columns import Holds, Instant
from planner.model.tables import TABLES, Settings
from planner.store.schema.base import (
    METADATA,
    WALL_CLOCK,
    Json,
    Utc,
    identity,
    optional,
    reference,
    required,
    revision_key,
    sql_name,
)

plants = sa.Table(
    "plants",
    METADATA,
    identity(),
    required("name", sa.Text, unique=True),
    required("created_at", Utc),
)

revisions = sa.Table(
    "revisions",
    METADATA,
    reference("plant_id", "plants", primary_key=True),
    required("number", sa.Integer, primary_key=True),
    required("created_at", Utc),
    optional("source", sa.Text),
    required("implied", Json),
    required("rows_added", sa.Integer),
    required("rows_removed", sa.Integer),
)

_INSTANTS = (Holds.INSTANT, Holds.DEADLINE, Holds.DATE_TIME)
_TYPES: dict[Holds, Any] = {
    **dict.fromkeys((Holds.NAME, Holds.CHOICE, Holds.TIMEZONE), sa.Text),
    **dict.fromkeys((Holds.BLOCK, Holds.BLOCKS, Holds.SHAPE), sa.Text),
    **dict.fromkeys((Holds.WHOLE, Holds.COUNT, Holds.RANK, Holds.TIME_OF_DAY), sa.BigInteger),
    **dict.fromkeys((Holds.NUMBER, Holds.AMOUNT, Holds.POSITIVE, Holds.DURATION), sa.Double),
    **dict.fromkeys((Holds.CHOICES, Holds.DAYS, Holds.TURNS), Json),
}


class InputTable:
    """A declared table in SQL. An instant takes three columns: a number, or a date and offset."""

    def __init__(self, declaration: declared.Table) -> None:
        self.row_type = declaration.row_type
        self._declared = list(declaration.columns.values())
        self.attributes = [column.attribute for column in self._declared]
        self.cells = [cell for column in self._declared for cell in _sql_columns(column)]
        self.sql = sa.Table(
            declaration.name,
            METADATA,
            identity(),
            required("plant_id", sa.Integer),
            required("added_in", sa.Integer),
            optional("removed_in", sa.Integer),
            required("sort_key", sa.Double),
            *self.cells,
            revision_key("added_in"),
            revision_key("removed_in"),
            sa.Index(None, "plant_id", "removed_in"),
        )

    def encode(self, rows: Sequence[tuple[Any, ...]]) -> dict[str, Sequence[Any]]:
        """SQL columns by name, from at least one row of attribute values."""
        columns: list[Sequence[Any]] = []
        for column, values in zip(self._declared, zip(*rows, strict=True), strict=True):
            if column.holds in _INSTANTS:
                columns += zip(*map(_split_instant, values), strict=True)
            else:
                columns.append(values)
        return {cell.name: values for cell, values in zip(self.cells, columns, strict=True)}

    def decode(self, columns: Iterator[Sequence[Any]]) -> list[tuple[Any, ...]]:
        """Rows of attribute values, from the SQL columns of `cells`."""
        values = [
            map(_join_instant, next(columns), next(columns), next(columns))
            if column.holds in _INSTANTS
            else next(columns)
            for column in self._declared
        ]
        return list(zip(*values, strict=True))


def _sql_columns(column: declared.Column) -> list[sa.Column[Any]]:
    name = sql_name(column.attribute)
    if column.holds in _INSTANTS:
        return [
            optional(f"{name}_time", sa.Double),
            optional(f"{name}_at", WALL_CLOCK),
            optional(f"{name}_offset", sa.Integer),
        ]
    if column.holds is Holds.TIME_OF_DAY:
        name += "_seconds"
    may_be_blank = not column.required and column.default is None
    return [sa.Column(name, _TYPES[column.holds], nullable=may_be_blank)]


def _split_instant(instant: Instant | None) -> tuple[float | None, datetime | None, int | None]:
    if not isinstance(instant, datetime):
        return instant, None, None
    offset = instant.utcoffset()
    seconds = None if offset is None else round(offset.total_seconds())
    return None, instant.replace(tzinfo=None), seconds


def _join_instant(time: float | None, at: datetime | None, offset: int | None) -> Instant | None:
    if at is None:
        return time
    return at if offset is None else at.replace(tzinfo=timezone(timedelta(seconds=offset)))


#: The settings are a table of one row, which changes from revision to revision like any other.
INPUTS = {
    table.name: InputTable(table)
    for table in (declared.Table("settings", Settings, ()), *TABLES.values())
}
