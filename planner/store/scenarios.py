"""Scenarios and their changes."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, field

import sqlalchemy as sa

from planner.model.errors import NotFoundError, not_one_of
from planner.store.revisions import plant_id
from planner.store.schema.scenarios import scenario_changes, scenarios

_CHANGE_COLUMNS = ("action", "table_name", "row_key", "cells", "layout_run_id")


@dataclass(frozen=True)
class Change:
    """One edit to a plant. Its key and cells are text, as the user typed them."""

    action: str
    table: str | None = None
    key: tuple[str, ...] = ()
    cells: Mapping[str, str] = field(default_factory=dict)
    layout_run: int | None = None


def scenario_id(connection: sa.Connection, plant: str, scenario: str) -> int:
    query = sa.select(scenarios.c.name, scenarios.c.id).filter_by(
        plant_id=plant_id(connection, plant)
    )
    ids: dict[str, int] = dict(connection.execute(query).all())
    if scenario not in ids:
        raise NotFoundError(not_one_of(scenario, f"a scenario of {plant}", sorted(ids)))
    return ids[scenario]


def inherited_changes(connection: sa.Connection, scenario: int) -> tuple[Change, ...]:
    """The changes of the scenario's ancestors, oldest first, and then its own."""
    parent = connection.scalar(sa.select(scenarios.c.parent_id).filter_by(id=scenario))
    earlier = () if parent is None else inherited_changes(connection, parent)
    return earlier + read_changes(connection, scenario_changes.c.scenario_id, scenario)


def read_changes(connection: sa.Connection, owner: sa.Column[int], key: int) -> tuple[Change, ...]:
    """The changes of a scenario or of a run, given the column that says whose they are."""
    columns = owner.table.c
    query = sa.select(*columns[_CHANGE_COLUMNS]).where(owner == key).order_by(columns.number)
    return tuple(Change(*row) for row in connection.execute(query))


def write_changes(
    connection: sa.Connection, owner: sa.Column[int], key: int, changes: Sequence[Change]
) -> None:
    rows = [
        {
            owner.name: key,
            "number": number,
            **dict(zip(_CHANGE_COLUMNS, astuple(change), strict=True)),
        }
        for number, change in enumerate(changes, 1)
    ]
    if rows:
        connection.execute(owner.table.insert(), rows)
