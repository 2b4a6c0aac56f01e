"""Pins what a run will work from, and turns that into what a solver needs."""

from collections import Counter
from itertools import pairwise

from planner.model.plan import Plan, Result
from planner.model.plant import Plant
from planner.model.request import Basis
from planner.model.tables import Flow
from planner.service.plants import load_plant
from planner.store import plans, revisions, runs, scenarios
from planner.store.database import Database
from planner.store.revisions import BASE
from planner.store.runs import Inputs


def pin(
    database: Database, plant: str, scenario: str = BASE, revision: int | None = None
) -> Inputs:
    """A scenario as it is at this moment, over a revision that is by default the newest."""
    with database.reading() as connection:
        number = revisions.get_revision(connection, plant, revision).number
        scenario_id = scenarios.scenario_id(connection, plant, scenario)
        changes = scenarios.inherited_changes(connection, scenario_id)
    return Inputs(plant=plant, revision=number, scenario=scenario, changes=changes)


def inputs_of(database: Database, run_id: int) -> Inputs:
    with database.reading() as connection:
        return runs.get_inputs(connection, run_id)


def result_of(database: Database, run_id: int) -> Result:
    with database.reading() as connection:
        return plans.load_result(connection, runs.get_run(connection, run_id))


def plant_of(database: Database, inputs: Inputs) -> Plant:
    return load_plant(database, inputs.plant, inputs.revision)


def basis_of(database: Database, inputs: Inputs) -> Basis:
    def plan(role: str) -> Plan | None:
        return result_of(database, inputs.builds_on[role]) if role in inputs.builds_on else None

    schedule = inputs.builds_on.get("flows_from")
    return Basis(
        now=inputs.now,
        freeze_until=inputs.freeze_until,
        start=plan("start"),
        cells=plan("cells_from"),
        flows=None if schedule is None else _trips(database, schedule),
    )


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
