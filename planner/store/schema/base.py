"""The column types and the building blocks that all tables share."""

import json
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects import sqlite

METADATA = sa.MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    }
)


class _IsoText(sqlite.DATETIME):
    """Leaves out a zero fraction, as SQLite's own date functions do, so that texts compare."""

    def bind_processor(self, dialect: sa.Dialect) -> Callable[[datetime | None], str | None]:
        return lambda moment: None if moment is None else moment.isoformat(" ")


#: A date and time as the plant's wall clock shows it.
WALL_CLOCK = sa.DateTime().with_variant(_IsoText, "sqlite")


class Utc(sa.TypeDecorator[datetime]):
    """A moment that has its zone in Python, and is plain UTC in the database."""

    impl = WALL_CLOCK
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        return None if value is None else value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        return None if value is None else value.replace(tzinfo=UTC)


class Json(sa.TypeDecorator[Any]):
    """JSON as text, which reads the same on both databases. A list comes back as a tuple."""

    impl = sa.Text
    cache_ok = True

    def process_bind_param(self, value: Any, dialect: sa.Dialect) -> str | None:
        return None if value is None else json.dumps(value, ensure_ascii=False)

    def process_result_value(self, value: str | None, dialect: sa.Dialect) -> Any:
        read = None if value is None else json.loads(value)
        return tuple(read) if isinstance(read, list) else read


def identity() -> sa.Column[int]:
    return sa.Column("id", sa.Integer, primary_key=True)


def required(name: str, kind: Any, **options: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, nullable=False, **options)


def optional(name: str, kind: Any, **options: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, **options)


def reference(name: str, table: str, *, nullable: bool = False, **options: Any) -> sa.Column[int]:
    """The id of a row that cannot be deleted while this one exists."""
    return sa.Column(name, sa.Integer, sa.ForeignKey(f"{table}.id"), nullable=nullable, **options)


def owner(name: str, table: str) -> sa.Column[int]:
    """The id of a row that takes this one with it when it is deleted. It leads the primary key."""
    key = sa.ForeignKey(f"{table}.id", ondelete="CASCADE")
    return sa.Column(name, sa.Integer, key, primary_key=True)


def row_number() -> sa.Column[int]:
    """Keeps the order of one owner's rows."""
    return sa.Column("number", sa.Integer, primary_key=True)


def revision_key(column: str) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint(["plant_id", column], ["revisions.plant_id", "revisions.number"])


def sql_name(attribute: str) -> str:
    """The column for an attribute. Words that SQL reserves get a suffix, and need no quotes."""
    name = attribute.removesuffix("_")
    return f"{name}_name" if name in ("order", "group", "from", "to") else name
