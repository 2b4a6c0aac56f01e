"""Scenarios and their changes."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, field
from datetime import datetime

import sqlalchemy as sa

from planner.model.errors import InputError, NotFoundError, not_one_of
from planner.store.database import database_time
from planner.store.revisions import plant_id
from planner.store.schema.jobs import job_scenarios, jobs
from planner.store.schema.scenarios import scenario_changes, scenarios
from planner.store.statements import insert_unless_present

_CHANGE_COLUMNS = ("action", "table_name", "row_key", "cells", "layout_run_id")


@dataclass(frozen=True)
class Change:
    """One edit to a plant. Its key and cells are text, as the user typed them."""

    action: str
    table: str | None = None
    key: tuple[str, ...] = ()
    cells: Mapping[str, str] = field(default_factory=dict)
    layout_run: int | None = None


@dataclass(frozen=True)
class StoredScenario:
    id: int
    name: str
    parent: str | None
    created_at: datetime
    archived_at: datetime | None

    def require_live(self) -> None:
        if self.archived_at is not None:
            raise InputError(
                f"The scenario {self.name} is archived. Bring it back first.",
                advice="restore_scenario",
            )


def scenarios_of(connection: sa.Connection, plant: str) -> dict[str, StoredScenario]:
    """By name, oldest first, so that a parent comes before its children."""
    parents = scenarios.alias()
    query = (
        sa.select(*scenarios.c["id", "name", "created_at", "archived_at"])
        .add_columns(parents.c.name.label("parent"))
        .outerjoin_from(scenarios, parents, scenarios.c.parent_id == parents.c.id)
        .where(scenarios.c.plant_id == plant_id(connection, plant))
        .order_by(scenarios.c.id)
    )
    return {row.name: StoredScenario(**row._mapping) for row in connection.execute(query)}


def get_scenario(connection: sa.Connection, plant: str, scenario: str) -> StoredScenario:
    found = scenarios_of(connection, plant)
    if scenario not in found:
        raise NotFoundError(not_one_of(scenario, f"a scenario of {plant}", sorted(found)))
    return found[scenario]


def scenario_id(connection: sa.Connection, plant: str, scenario: str) -> int:
    return get_scenario(connection, plant, scenario).id


def insert_scenario(connection: sa.Connection, plant: str, name: str, parent: str) -> int | None:
    """The new scenario's id, or None if the name is taken."""
    return insert_unless_present(
        connection,
        scenarios,
        plant_id=plant_id(connection, plant),
        name=name,
        parent_id=scenario_id(connection, plant, parent),
        created_at=database_time(connection),
    )


def own_changes(connection: sa.Connection, scenario: int) -> tuple[Change, ...]:
    return read_changes(connection, scenario_changes.c.scenario_id, scenario)


def swap_changes(
    connection: sa.Connection, scenario: int, old: Sequence[Change], new: Sequence[Change]
) -> None:
    """Replaces the scenario's own changes, unless they are no longer the `old` ones."""
    connection.execute(sa.select(scenarios.c.id).filter_by(id=scenario).with_for_update())
    if own_changes(connection, scenario) != tuple(old):
        raise InputError("Somebody else has just changed the scenario. Look at it, and try again.")
    connection.execute(scenario_changes.delete().filter_by(scenario_id=scenario))
    write_changes(connection, scenario_changes.c.scenario_id, scenario, new)


def set_archived(connection: sa.Connection, scenario: int, archived: bool) -> None:
    moment = database_time(connection) if archived else None
    connection.execute(scenarios.update().filter_by(id=scenario).values(archived_at=moment))


def jobs_using(connection: sa.Connection, scenario: int) -> list[str]:
    query = sa.select(jobs.c.name).join_from(jobs, job_scenarios)
    in_use = job_scenarios.c.scenario_id == scenario, jobs.c.listed.is_not(None)
    return list(connection.scalars(query.where(*in_use)))


def inherited_changes(connection: sa.Connection, scenario: int) -> tuple[Change, ...]:
    """The changes of the scenario's ancestors, oldest first, and then its own."""
    parent = connection.scalar(sa.select(scenarios.c.parent_id).filter_by(id=scenario))
    earlier = () if parent is None else inherited_changes(connection, parent)
    return earlier + own_changes(connection, scenario)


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
