"""Pins what a run will work from, and turns that into what a solver needs."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import pairwise

from planner.model.errors import InputError
from planner.model.notes import Note
from planner.model.plan import Plan, Result
from planner.model.plant import Plant
from planner.model.request import Basis
from planner.model.tables import Flow
from planner.service.collector import collector_paused
from planner.service.scenarios.changes import changed
from planner.service.scenarios.changes.layouts import Layout
from planner.store import plans, revisions, runs, scenarios
from planner.store.database import Database
from planner.store.revisions import BASE
from planner.store.runs import Inputs
from planner.store.scenarios import Change


def pin(
    database: Database,
    plant: str,
    scenario: str = BASE,
    revision: int | None = None,
    *,
    archived: bool = False,
) -> Inputs:
    """A scenario as it is at this moment, over a revision that is by default the newest."""
    with database.reading() as connection:
        number = revisions.get_revision(connection, plant, revision).number
        found = scenarios.get_scenario(connection, plant, scenario)
        if not archived:
            found.require_live()
        changes = scenarios.inherited_changes(connection, found.id)
    layout = _last_layout(changes)
    links = {} if layout is None else {"layout": layout}
    return Inputs(plant=plant, revision=number, scenario=scenario, changes=changes, builds_on=links)


def inputs_of(database: Database, run_id: int) -> Inputs:
    with database.reading() as connection:
        return runs.get_inputs(connection, run_id)


def result_of(database: Database, run_id: int) -> Result:
    with database.reading() as connection:
        return plans.load_result(connection, runs.get_run(connection, run_id))


# A revision never changes, and one command reads the same one to make, solve and report a run.
@lru_cache(maxsize=2)
@collector_paused()
def load_plant(database: Database, plant: str, revision: int) -> Plant:
    with database.reading() as connection:
        return revisions.load_revision(connection, plant, revision)


def plant_of(database: Database, inputs: Inputs) -> Plant:
    """Raises ChangeError if a change does not apply to the revision."""
    plant = load_plant(database, inputs.plant, inputs.revision)
    return changed(plant, inputs.changes, partial(_layout, database, inputs.plant))


def notes_of(database: Database, inputs: Inputs) -> tuple[Note, ...]:
    """What a planner should know about a schedule on these inputs."""
    layout = adopted_layout(database, inputs)
    return () if layout is None else tuple(layout.notes(plant_of(database, inputs)))


def adopted_layout(database: Database, inputs: Inputs) -> Layout | None:
    run_id = _last_layout(inputs.changes)
    return None if run_id is None else _layout(database, inputs.plant, run_id)


def basis_of(database: Database, inputs: Inputs) -> Basis:
    def plan(role: str) -> Plan | None:
        return result_of(database, inputs.builds_on[role]) if role in inputs.builds_on else None

    schedule = inputs.builds_on.get("flows_from")
    return Basis(
        now=inputs.now or 0.0,
        freeze_until=inputs.freeze_until,
        start=plan("start"),
        cells=plan("cells_from"),
        flows=None if schedule is None else _trips(database, schedule),
        distances=_distances(database, inputs),
    )


def _last_layout(changes: Sequence[Change]) -> int | None:
    return next((each.layout_run for each in reversed(changes) if each.action == "layout"), None)


@lru_cache(maxsize=4)
def _layout(database: Database, plant: str, run_id: int) -> Layout:
    inputs, result = inputs_of(database, run_id), result_of(database, run_id)
    if inputs.plant != plant:
        raise InputError(f"Run {run_id} is of the plant {inputs.plant}, and not of {plant}.")
    if not result.placements:
        raise InputError(f"Run {run_id} has no layout.", advice="make_layout")
    return Layout(run_id, plant_of(database, inputs), result)


def _distances(database: Database, inputs: Inputs) -> dict[tuple[str, str], float] | None:
    """They are measured as the layout's were, unless the scenario itself says how."""
    layout = adopted_layout(database, inputs)
    if layout is None:
        return None
    plant = plant_of(database, inputs)
    chosen = any(each.table == "plant" and "distance" in each.cells for each in inputs.changes)
    return layout.distances(plant, plant.settings.distance if chosen else None)


def _trips(database: Database, run_id: int) -> tuple[Flow, ...]:
    """How often a schedule sends a batch each way, whether or not the trip takes any time."""
    settings = plant_of(database, inputs_of(database, run_id)).settings
    stops: dict[tuple[str, int], list[str]] = {}
    for row in sorted(result_of(database, run_id).operations, key=lambda row: row.step):
        stops.setdefault((row.order, row.batch), []).append(row.facility)
    trips = Counter(
        (origin, destination)
        for way in stops.values()
        for origin, destination in pairwise((settings.raw_store, *way, settings.finished_store))
        if origin and destination and origin != destination
    )
    return tuple(Flow(from_=a, to=b, amount=float(count)) for (a, b), count in trips.items())
