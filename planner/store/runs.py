"""Makes, finds and lists runs."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from datetime import datetime
from typing import Any, Literal, get_args

import sqlalchemy as sa

from planner.model.clock import Clock
from planner.model.errors import InputError, NotFoundError, not_one_of
from planner.model.plan import Status
from planner.model.request import PROBLEMS, Request
from planner.model.tables import Settings
from planner.store.database import database_time
from planner.store.revisions import BASE, plant_id
from planner.store.scenarios import Change, read_changes, scenario_id, write_changes
from planner.store.schema.plans import metrics
from planner.store.schema.plants import plants
from planner.store.schema.runs import publications, run_changes, run_links, runs
from planner.store.schema.scenarios import scenarios
from planner.store.statements import insert_unless_present

State = Literal["queued", "running", "done", "failed", "cancelled"]
_LARGEST_ID = 2**31 - 1


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """Everything that a run pins besides its request. Instants are in the plant's unit."""

    plant: str
    revision: int
    scenario: str = BASE
    changes: tuple[Change, ...] = ()
    #: None until the run is made, if the plant's reports are to tell it.
    now: float | None = None
    freeze_until: float | None = None
    #: Other runs by their role: `start`, `layout`, `flows_from` or `cells_from`.
    builds_on: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Ticket:
    """How a run joins the queue. A higher priority goes first, and a repeated key makes no run."""

    priority: int = 0
    idempotency_key: str | None = None
    sweep_id: int | None = None
    sweep_values: tuple[str, ...] | None = None


@dataclass(frozen=True, kw_only=True)
class Run:
    """One solve in the database. `cause` says why it failed, or why it has no plan."""

    id: int
    plant: str
    revision: int
    scenario: str
    request: Request
    state: State
    status: Status | None
    objective: float | None
    bound: float | None
    seconds: float | None
    cause: str | None
    published: bool
    #: The instant from which a schedule is planned.
    now: float = field(default=0.0, repr=False)
    exit_status: int | None = field(repr=False)
    version: str = field(repr=False)
    created_at: datetime = field(repr=False)
    started_at: datetime | None = field(repr=False)
    finished_at: datetime | None = field(repr=False)
    #: The values that a sweep gave it, on top of its scenario.
    sweep_values: Sequence[str] | None = field(default=None, repr=False, compare=False)
    late_orders: float | None = field(default=None, repr=False, compare=False)
    orders_left_out: float | None = field(default=None, repr=False, compare=False)
    clock: Clock = field(repr=False, compare=False)

    @property
    def ended(self) -> bool:
        return self.state not in ("queued", "running")

    @property
    def has_plan(self) -> bool:
        return self.ended and self.objective is not None


_PUBLISHED_RUN = (
    sa.select(publications.c.run_id)
    .where(publications.c.scenario_id == runs.c.scenario_id)
    .where(publications.c.problem == runs.c.problem)
    .order_by(publications.c.id.desc())
    .limit(1)
    .scalar_subquery()
)
_COUNTS = {
    name: sa.select(metrics.c.value)
    .where(metrics.c.run_id == runs.c.id, metrics.c.metric == name)
    .scalar_subquery()
    for name in ("late_orders", "orders_left_out")
}
_RUNS = (
    sa.select(
        runs,
        plants.c.name.label("plant"),
        scenarios.c.name.label("scenario"),
        _PUBLISHED_RUN.label("published_run"),
        *(count.label(name) for name, count in _COUNTS.items()),
    )
    .join_from(runs, scenarios)
    .join(plants)
    .order_by(runs.c.id.desc())
)
_COPIED = (
    *("id", "plant", "revision", "scenario", "state", "status", "objective", "bound", "seconds"),
    *("cause", "exit_status", "version", "created_at", "started_at", "finished_at", *_COUNTS),
)


def add_run(
    connection: sa.Connection,
    inputs: Inputs,
    request: Request,
    ticket: Ticket,
    *,
    settings: Settings,
    version: str,
) -> int:
    """The id of a new queued run, or of the one that already has the ticket's key."""
    run_id = insert_unless_present(
        connection,
        runs,
        plant_id=plant_id(connection, inputs.plant),
        revision=inputs.revision,
        scenario_id=scenario_id(connection, inputs.plant, inputs.scenario),
        now_time=inputs.now,
        freeze_time=inputs.freeze_until,
        time_unit=settings.time_unit,
        timezone=settings.timezone,
        time_zero=Clock(settings).zero,
        version=version,
        state="queued",
        created_at=database_time(connection),
        **request_values(request),
        **asdict(ticket),
    )
    if run_id is None:
        earlier = sa.select(runs.c.id).filter_by(idempotency_key=ticket.idempotency_key)
        return int(connection.execute(earlier).scalar_one())
    write_changes(connection, run_changes.c.run_id, run_id, inputs.changes)
    for role, source in inputs.builds_on.items():
        connection.execute(
            run_links.insert().values(run_id=run_id, role=role, source_run_id=source)
        )
    return run_id


def get_run(connection: sa.Connection, run_id: int) -> Run:
    return _run(_row(connection, run_id))


def get_inputs(connection: sa.Connection, run_id: int) -> Inputs:
    row = _row(connection, run_id)
    links = sa.select(run_links.c.role, run_links.c.source_run_id).filter_by(run_id=run_id)
    return Inputs(
        plant=row.plant,
        revision=row.revision,
        scenario=row.scenario,
        changes=read_changes(connection, run_changes.c.run_id, run_id),
        now=row.now_time,
        freeze_until=row.freeze_time,
        builds_on=dict(connection.execute(links).all()),
    )


def list_runs(
    connection: sa.Connection,
    *,
    plant: str | None = None,
    scenario: str | None = None,
    problem: str | None = None,
    state: str | None = None,
    published: bool = False,
    limit: int | None = None,
    offset: int = 0,
) -> list[Run]:
    """The runs that match every filter given, newest first."""
    for value, what, known in (
        (problem, "a problem", PROBLEMS),
        (state, "a state", get_args(State)),
    ):
        if value is not None and value not in known:
            raise InputError(not_one_of(value, what, known))
    query = _RUNS.limit(limit).offset(offset)
    if plant is not None:
        query = query.where(runs.c.plant_id == plant_id(connection, plant))
    filters = ((scenarios.c.name, scenario), (runs.c.problem, problem), (runs.c.state, state))
    query = query.where(*(column == value for column, value in filters if value is not None))
    if published:
        query = query.where(runs.c.id == _PUBLISHED_RUN)
    return [_run(row) for row in connection.execute(query)]


def add_publication(connection: sa.Connection, run: Run) -> None:
    connection.execute(
        publications.insert().values(
            run_id=run.id,
            scenario_id=scenario_id(connection, run.plant, run.scenario),
            problem=run.request.problem,
            published_at=database_time(connection),
        )
    )


def request_values(request: Request) -> dict[str, Any]:
    """A request as the values of `request_columns`."""
    values = vars(request) | {"options": dict(request.options)}
    values["objective_name"] = values.pop("objective")
    return values


def request_of(row: sa.Row[*tuple[Any, ...]]) -> Request:
    names = ("problem", "method", "options", "time_limit", "iterations", "threads", "seed")
    return Request(objective=row.objective_name, **{name: getattr(row, name) for name in names})


def _row(connection: sa.Connection, run_id: int) -> sa.Row[*tuple[Any, ...]]:
    in_range = 0 < run_id <= _LARGEST_ID
    row = connection.execute(_RUNS.where(runs.c.id == run_id)).first() if in_range else None
    if row is None:
        raise NotFoundError(f"There is no run {run_id}.", advice="list_runs")
    return row


def _run(row: sa.Row[*tuple[Any, ...]]) -> Run:
    return Run(
        **{name: getattr(row, name) for name in _COPIED},
        request=request_of(row),
        now=row.now_time,
        sweep_values=row.sweep_values,
        published=row.published_run == row.id,
        clock=Clock(Settings(timezone=row.timezone, start=row.time_zero, time_unit=row.time_unit)),
    )
