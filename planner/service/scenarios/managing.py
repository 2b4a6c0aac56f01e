"""Adds, lists, shows, changes and archives scenarios."""

import dataclasses
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from planner.formats import read_cell
from planner.model.columns import Column, Holds
from planner.model.errors import InputError
from planner.model.tables import Settings
from planner.report.answers.differences import Difference
from planner.report.notes import worded
from planner.report.wording import Wording
from planner.service.plants.differences import differences
from planner.service.runs.inputs import load_plant, notes_of, pin, plant_of
from planner.service.scenarios.changes import ChangeError, change_text
from planner.store import revisions, scenarios
from planner.store.database import Database
from planner.store.revisions import BASE
from planner.store.runs import Inputs
from planner.store.scenarios import Change

_NAME = Column(Holds.NAME, "A scenario's name.", attribute="scenario", required=True)


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A scenario over the plant's newest revision. With `faults`, its runs fail."""

    plant: str
    name: str
    parent: str | None
    created_at: datetime
    archived: bool
    inherited: tuple[str, ...]
    changes: tuple[str, ...]
    faults: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    #: What it makes of the imported tables. A list of scenarios leaves this out.
    differences: tuple[Difference, ...] = ()


def add_scenario(
    database: Database, plant: str, name: str, changes: Sequence[Change], parent: str = BASE
) -> Scenario:
    """Changes that do not apply are refused, and nothing is stored."""
    name = read_cell(_NAME, name, Settings())
    plant_of(database, with_changes(pin(database, plant, parent), changes))
    with database.writing() as connection:
        made = scenarios.insert_scenario(connection, plant, name, parent)
        if made is None:
            raise InputError(
                f'{plant} already has a scenario "{name}". Choose another name, or change it.',
                advice="change_scenario",
            )
        scenarios.swap_changes(connection, made, (), changes)
    return show_scenario(database, plant, name)


def change_scenario(
    database: Database,
    plant: str,
    name: str,
    changes: Sequence[Change] = (),
    *,
    drop: Collection[int] = (),
    replace: bool = False,
) -> Scenario:
    """Drops some of its own changes, numbered from 1, or with `replace` all, and appends others."""
    with database.reading() as connection:
        stored = scenarios.get_scenario(connection, plant, name)
        old = scenarios.own_changes(connection, stored.id)
    stored.require_live()
    if stored.parent is None:
        raise InputError(f"{BASE} is the plant as it was imported. Add a scenario for the changes.")
    for number in set(drop) - set(range(1, len(old) + 1)):
        raise InputError(f"{name} has no change {number}.", advice="list_changes")
    kept = [] if replace else [each for n, each in enumerate(old, 1) if n not in drop]
    plant_of(database, with_changes(pin(database, plant, stored.parent), (*kept, *changes)))
    with database.writing() as connection:
        scenarios.swap_changes(connection, stored.id, old, (*kept, *changes))
    shown = show_scenario(database, plant, name)
    return dataclasses.replace(shown, notes=(*shown.notes, *broken_scenarios(database, plant)))


def archive_scenario(database: Database, plant: str, name: str, archived: bool = True) -> Scenario:
    """An archived scenario keeps its runs, but is not listed and takes no new ones."""
    with database.writing() as connection:
        stored = scenarios.get_scenario(connection, plant, name)
        others = scenarios.scenarios_of(connection, plant)
        if stored.parent is None:
            raise InputError(f"{BASE} is the plant as it was imported, and is never archived.")
        users = [
            *(f"the scenario {s.name}" for s in others.values() if _is_live_child(s, name)),
            *(f"the job {job}" for job in scenarios.jobs_using(connection, stored.id)),
        ]
        if not archived:
            others[stored.parent].require_live()
        elif users:
            raise InputError(f"{name} is in use by {' and '.join(users)}. Retire that first.")
        scenarios.set_archived(connection, stored.id, archived)
    return show_scenario(database, plant, name)


def show_scenario(database: Database, plant: str, name: str) -> Scenario:
    return _described(database, plant, name, whole=True)


def list_scenarios(
    database: Database, plant: str | None = None, *, archived: bool = False
) -> list[Scenario]:
    """Each is checked against its plant's newest revision. `archived` lists those too."""
    with database.reading() as connection:
        names = [
            (owner, each.name)
            for owner in (revisions.plant_names(connection) if plant is None else [plant])
            for each in scenarios.scenarios_of(connection, owner).values()
            if archived or each.archived_at is None
        ]
    return [_described(database, owner, name, whole=False) for owner, name in names]


def broken_scenarios(database: Database, plant: str) -> Iterator[str]:
    """A warning for each scenario in use whose changes no longer apply."""
    for each in list_scenarios(database, plant):
        if each.faults:
            yield f"The scenario {each.name} no longer applies. {each.faults[0]}"


def with_changes(inputs: Inputs, changes: Sequence[Change]) -> Inputs:
    return dataclasses.replace(inputs, changes=(*inputs.changes, *changes))


def _is_live_child(scenario: scenarios.StoredScenario, parent: str) -> bool:
    return scenario.parent == parent and scenario.archived_at is None


def _described(database: Database, plant: str, name: str, *, whole: bool) -> Scenario:
    inputs = pin(database, plant, name, archived=True)
    with database.reading() as connection:
        stored = scenarios.get_scenario(connection, plant, name)
        own = scenarios.own_changes(connection, stored.id)
    texts = tuple(map(change_text, inputs.changes))
    scenario = Scenario(
        plant=plant,
        name=name,
        parent=stored.parent,
        created_at=stored.created_at,
        archived=stored.archived_at is not None,
        inherited=texts[: len(texts) - len(own)],
        changes=tuple(map(change_text, own)),
    )
    if not inputs.changes:
        return scenario
    try:
        edited = plant_of(database, inputs)
    except ChangeError as error:
        return dataclasses.replace(scenario, faults=tuple(map(str, error.faults)))
    if not whole:
        return scenario
    found = differences(load_plant(database, plant, inputs.revision), edited)
    notes = worded(notes_of(database, inputs), Wording(edited))
    return dataclasses.replace(scenario, notes=notes, differences=found)
