"""Makes runs, finds them and publishes them."""

from dataclasses import replace
from typing import TypedDict, Unpack

from planner.model.errors import InputError
from planner.model.request import Request
from planner.report.verdicts import all_on_time, outcome
from planner.service.requests import RUN_OPTIONS
from planner.service.runs.inputs import inputs_of, load_plant, plant_of
from planner.service.scenarios.changes import ChangeError
from planner.service.solving import kind_of, now_for
from planner.service.version import __version__
from planner.store import figures, runs
from planner.store.database import Database
from planner.store.runs import Inputs, Run, Ticket


class RunFilters(TypedDict, total=False):
    plant: str | None
    scenario: str | None
    problem: str | None
    state: str | None
    published: bool
    limit: int | None
    offset: int


def create_run(
    database: Database, inputs: Inputs, request: Request, ticket: Ticket | None = None
) -> Run:
    """Queues a run. A request that its problem does not take is refused, and leaves no run."""
    kind = kind_of(request.problem)
    try:
        plant = plant_of(database, inputs)
    except ChangeError:
        # The run is made all the same, so that it fails with the change on record.
        plant = load_plant(database, inputs.plant, inputs.revision)
        request = kind.settle(plant, request)
    else:
        request = kind.settle(plant, request)
        kind.require_tables(plant, request)
    inputs = replace(
        inputs,
        now=now_for(plant, request) if inputs.now is None else inputs.now,
        builds_on={**inputs.builds_on, **named_runs(database, request)},
    )
    with database.writing() as connection:
        run_id = runs.add_run(
            connection,
            inputs,
            request,
            ticket or Ticket(),
            settings=plant.settings,
            version=__version__,
        )
        return runs.get_run(connection, run_id)


def repeat_run(database: Database, run_id: int) -> Run:
    """Queues a run with the same request, revision, changes, "now" and runs to build on."""
    inputs, request = inputs_of(database, run_id), get_run(database, run_id).request
    with database.reading() as connection:
        (row,) = figures.of_runs(connection, [run_id])
    return create_run(database, inputs, request, Ticket(sweep_values=row["values"]))


def named_runs(database: Database, request: Request) -> dict[str, int]:
    """The runs that the request's options name, by option."""
    named = {}
    for option, problem in RUN_OPTIONS.items():
        if (text := request.options.get(option)) is None:
            continue
        if not text.isdecimal():
            raise InputError(f'The option {option} takes the number of a run, not "{text}".')
        run = get_run(database, int(text))
        if run.request.problem != problem or not run.has_plan:
            raise InputError(f"The option {option} needs a {problem} plan. Run {text} has none.")
        named[option] = run.id
    return named


def get_run(database: Database, run_id: int) -> Run:
    with database.reading() as connection:
        return runs.get_run(connection, run_id)


def outcome_of(run: Run) -> str:
    on_time = all_on_time(run.request.objective or "", run.objective, run.late_orders)
    return outcome(run.state, run.status, on_time, run.orders_left_out)


def find_runs(database: Database, **filters: Unpack[RunFilters]) -> list[Run]:
    """The runs that match every filter given, newest first."""
    with database.reading() as connection:
        return runs.list_runs(connection, **filters)


def publish(database: Database, run_id: int) -> Run:
    """Makes a run's plan the one that the shop works to, for its scenario and problem."""
    with database.writing() as connection:
        run = runs.get_run(connection, run_id)
        if not run.has_plan:
            raise InputError(f"Run {run_id} has no plan to publish. {run.cause or ''}".strip())
        if not run.published:
            runs.add_publication(connection, run)
    return replace(run, published=True)
