"""Stores a plant as immutable revisions, each holding only the rows that changed."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple

import sqlalchemy as sa

from planner.model.bulk import rows_from
from planner.model.errors import NotFoundError, not_one_of
from planner.model.plant import Plant
from planner.store.database import database_time
from planner.store.ordering import edit_between
from planner.store.schema.plants import INPUTS, InputTable, plants, revisions
from planner.store.schema.scenarios import scenarios
from planner.store.statements import insert_columns, insert_unless_present

BASE = "base"
_IDS_AT_ONCE = 10_000


@dataclass(frozen=True)
class Revision:
    """One state of a plant's tables. A row that changed counts as one removed and one added."""

    plant: str
    number: int
    created_at: datetime
    source: str | None
    rows_added: int
    rows_removed: int


class _Stored(NamedTuple):
    ids: Sequence[int]
    sort_keys: Sequence[float]
    values: Sequence[tuple[Any, ...]]


class _Change(NamedTuple):
    table: InputTable
    removed_ids: list[int]
    sort_keys: list[float]
    added: list[tuple[Any, ...]]


_REVISIONS = sa.select(
    plants.c.name,
    *revisions.c["number", "created_at", "source", "rows_added", "rows_removed"],
).join_from(revisions, plants)


def plant_names(connection: sa.Connection) -> list[str]:
    return sorted(connection.scalars(sa.select(plants.c.name)))


def plant_id(connection: sa.Connection, plant: str) -> int:
    found: int | None = connection.scalar(sa.select(plants.c.id).where(plants.c.name == plant))
    if found is None:
        raise NotFoundError(not_one_of(plant, "a plant in the database", plant_names(connection)))
    return found


def get_revision(connection: sa.Connection, plant: str, number: int | None = None) -> Revision:
    """The revision with this number, or else the newest."""
    of_plant = _REVISIONS.where(plants.c.id == plant_id(connection, plant))
    newest = Revision(
        *connection.execute(of_plant.order_by(revisions.c.number.desc()).limit(1)).one()
    )
    if number is None:
        return newest
    if not 1 <= number <= newest.number:
        raise NotFoundError(f"{plant} has revisions 1 to {newest.number}, and none {number}.")
    return Revision(*connection.execute(of_plant.where(revisions.c.number == number)).one())


def list_revisions(connection: sa.Connection, plant: str) -> list[Revision]:
    """Newest first."""
    query = _REVISIONS.where(plants.c.id == plant_id(connection, plant))
    return [Revision(*row) for row in connection.execute(query.order_by(revisions.c.number.desc()))]


def load_revision(connection: sa.Connection, plant: str, number: int) -> Plant:
    identity = plant_id(connection, plant)
    tables: dict[str, Any] = {}
    for name, table in INPUTS.items():
        rows = _stored(connection, table, identity, number).values
        columns = {field: map(itemgetter(x), rows) for x, field in enumerate(table.attributes)}
        tables[name] = rows_from(table.row_type, len(rows), columns)
    (tables["settings"],) = tables["settings"]
    return Plant(**tables, implied=frozenset(_implied(connection, identity, number)))


def save_revision(
    connection: sa.Connection, plant: Plant, source: str | None = None
) -> tuple[Revision, bool]:
    """The revision that holds the plant, and whether it had to be made."""
    now = database_time(connection)
    identity = _lock_plant(connection, plant.name, now)
    newest = sa.select(sa.func.max(revisions.c.number)).where(revisions.c.plant_id == identity)
    last = connection.scalar(newest) or 0
    changes = [
        _change(table, _stored(connection, table, identity, last), _rows(plant, name))
        for name, table in INPUTS.items()
    ]
    added = sum(len(change.added) for change in changes)
    removed = sum(len(change.removed_ids) for change in changes)
    implied = tuple(sorted(plant.implied))
    is_new = bool(added or removed) or implied != _implied(connection, identity, last)
    if is_new:
        facts = {"source": source, "implied": implied, "rows_added": added, "rows_removed": removed}
        connection.execute(
            revisions.insert().values(plant_id=identity, number=last + 1, created_at=now, **facts)
        )
        for change in changes:
            _apply(connection, change, identity, last + 1)
    return get_revision(connection, plant.name), is_new


def _lock_plant(connection: sa.Connection, name: str, now: datetime) -> int:
    """The plant's id, making it if need be. Other imports of it wait for this transaction."""
    if made := insert_unless_present(connection, plants, name=name, created_at=now):
        connection.execute(scenarios.insert().values(plant_id=made, name=BASE, created_at=now))
    locked = sa.select(plants.c.id).where(plants.c.name == name).with_for_update(key_share=True)
    identity: int = connection.execute(locked).scalar_one()
    return identity


def _rows(plant: Plant, table: str) -> Sequence[object]:
    return (plant.settings,) if table == "settings" else plant.rows(table)


def _implied(connection: sa.Connection, identity: int, number: int) -> tuple[str, ...]:
    query = sa.select(revisions.c.implied).filter_by(plant_id=identity, number=number)
    implied: tuple[str, ...] = connection.execute(query).scalar_one()
    return implied


def _stored(connection: sa.Connection, table: InputTable, identity: int, number: int) -> _Stored:
    column = table.sql.c
    query = sa.select(column.id, column.sort_key, *table.cells).where(
        column.plant_id == identity,
        column.added_in <= number,
        column.removed_in.is_(None) | (column.removed_in > number),
    )
    rows = connection.execute(query.order_by(column.sort_key)).all() if number else ()
    if not rows:
        return _Stored((), (), ())
    columns = zip(*rows, strict=True)
    return _Stored(next(columns), next(columns), table.decode(columns))


def _change(table: InputTable, stored: _Stored, rows: Sequence[object]) -> _Change:
    wanted = list(map(attrgetter(*table.attributes), rows))
    removed, added = edit_between(stored.values, stored.sort_keys, wanted)
    removed_ids = [stored.ids[index] for index in removed]
    return _Change(table, removed_ids, list(added.values()), [wanted[index] for index in added])


def _apply(connection: sa.Connection, change: _Change, identity: int, number: int) -> None:
    table = change.table.sql
    for first in range(0, len(change.removed_ids), _IDS_AT_ONCE):
        ids = change.removed_ids[first : first + _IDS_AT_ONCE]
        connection.execute(table.update().where(table.c.id.in_(ids)).values(removed_in=number))
    if count := len(change.added):
        columns: dict[str, Sequence[Any]] = {
            "plant_id": [identity] * count,
            "added_in": [number] * count,
            "sort_key": change.sort_keys,
        }
        insert_columns(connection, table, columns | change.table.encode(change.added))
