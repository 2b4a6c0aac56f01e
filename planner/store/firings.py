"""The log of the jobs' firings. A firing is `running` until it is `done` or has `failed`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, Literal

import sqlalchemy as sa

from planner.model import limits
from planner.model.errors import NotFoundError
from planner.store.database import database_time
from planner.store.revisions import plant_id
from planner.store.runs import Run, get_run
from planner.store.schema.jobs import firing_runs, firings, jobs
from planner.store.schema.plants import plants
from planner.store.schema.runs import runs
from planner.store.statements import insert_unless_present

_COUNTED = ("new_orders", "finished_orders", "newly_late_orders", "moves")


@dataclass(frozen=True)
class Outcome:
    """A firing's run for one scenario. It has a report if the firing published it."""

    run: Run
    #: A `service.differences.Report` as JSON holds it.
    report: Mapping[str, Any] | None


@dataclass(frozen=True, kw_only=True)
class Firing:
    id: int
    job_id: int = field(repr=False, compare=False)
    job: str
    plant: str
    due_at: datetime
    #: The "now" that a user asked for, as it was typed.
    asked_now: str | None
    state: Literal["running", "done", "failed"]
    cause: str | None
    attempts: int
    started_at: datetime
    finished_at: datetime | None
    outcomes: tuple[Outcome, ...]


_OPEN = firings.c.state == "running"
_FIRINGS = (
    sa.select(
        *(column for column in firings.c if column.name != "lease_until"),
        jobs.c.name.label("job"),
        plants.c.name.label("plant"),
    )
    .join_from(firings, jobs)
    .join(plants)
    .order_by(firings.c.id.desc())
)


def open_firing(
    connection: sa.Connection, job_id: int, due: datetime, asked_now: str | None, lease: timedelta
) -> int | None:
    """A new firing's id, or None if this due time has had its firing."""
    now = database_time(connection)
    return insert_unless_present(
        connection,
        firings,
        job_id=job_id,
        due_at=due,
        asked_now=asked_now,
        state="running",
        attempts=1,
        lease_until=now + lease,
        started_at=now,
    )


def running_firing(connection: sa.Connection, job_id: int) -> int | None:
    query = sa.select(firings.c.id).where(_OPEN, firings.c.job_id == job_id)
    found: int | None = connection.scalar(query)
    return found


def stalled_firings(connection: sa.Connection) -> list[int]:
    """Those whose process has not given them their runs in time."""
    stalled = _OPEN & (firings.c.lease_until < database_time(connection))
    return list(connection.scalars(sa.select(firings.c.id).where(stalled)))


def take_over(connection: sa.Connection, firing_id: int, lease: timedelta) -> bool:
    now = database_time(connection)
    stalled = firings.update().where(firings.c.id == firing_id, firings.c.lease_until < now)
    values = {"lease_until": now + lease, "attempts": firings.c.attempts + 1}
    return bool(connection.execute(stalled.values(values)).rowcount)


def end_start(connection: sa.Connection, firing_id: int, cause: str | None) -> bool:
    """Wins the right to add the firing's runs. Only one caller ever does."""
    starting = firings.update().where(firings.c.id == firing_id, firings.c.lease_until.is_not(None))
    return bool(connection.execute(starting.values(lease_until=None, cause=cause)).rowcount)


def add_runs(connection: sa.Connection, firing_id: int, run_ids: Sequence[int]) -> None:
    for run_id in run_ids:
        connection.execute(firing_runs.insert().values(firing_id=firing_id, run_id=run_id))


def ripe_firings(connection: sa.Connection) -> list[int]:
    """The open firings whose runs have all ended."""
    unended = (
        sa.select(runs.c.id)
        .join_from(runs, firing_runs)
        .where(firing_runs.c.firing_id == firings.c.id, runs.c.finished_at.is_(None))
    )
    ripe = sa.select(firings.c.id).where(_OPEN, firings.c.lease_until.is_(None), ~unended.exists())
    return list(connection.scalars(ripe))


def lock_open(connection: sa.Connection, firing_id: int) -> bool:
    """Whether the firing is open. If so, nobody else can close it during this transaction."""
    this = sa.select(firings.c.id).where(_OPEN, firings.c.id == firing_id)
    return connection.scalar(this.with_for_update(key_share=True)) is not None


def add_report(connection: sa.Connection, run_id: int, report: Mapping[str, Any]) -> None:
    counts = {name: len(report[name]) for name in _COUNTED}
    connection.execute(
        firing_runs.update().filter_by(run_id=run_id).values(report=report, **counts)
    )


def close_firing(connection: sa.Connection, firing_id: int, cause: str | None) -> None:
    state, now = "failed" if cause else "done", database_time(connection)
    this = firings.update().filter_by(id=firing_id)
    connection.execute(this.values(state=state, cause=cause, finished_at=now))


def get_firing(connection: sa.Connection, firing_id: int) -> Firing:
    if 0 < firing_id <= limits.WHOLE_NUMBER:
        for firing in _found(connection, _FIRINGS.where(firings.c.id == firing_id)):
            return firing
    raise NotFoundError(f"There is no firing {firing_id}.")


def list_firings(
    connection: sa.Connection,
    *,
    job_id: int | None = None,
    plant: str | None = None,
    ended: bool = False,
    limit: int | None = None,
    offset: int = 0,
) -> list[Firing]:
    """The firings that match every filter given, newest first."""
    query = _FIRINGS.limit(limit).offset(offset)
    if job_id is not None:
        query = query.where(firings.c.job_id == job_id)
    if plant is not None:
        query = query.where(jobs.c.plant_id == plant_id(connection, plant))
    return _found(connection, query.where(~_OPEN) if ended else query)


def _found(connection: sa.Connection, query: sa.Select[*tuple[Any, ...]]) -> list[Firing]:
    made = sa.select(firing_runs.c.run_id, firing_runs.c.report).order_by(firing_runs.c.run_id)

    def outcomes(firing_id: int) -> tuple[Outcome, ...]:
        rows = connection.execute(made.filter_by(firing_id=firing_id)).all()
        return tuple(Outcome(get_run(connection, run_id), report) for run_id, report in rows)

    rows = connection.execute(query).all()
    return [Firing(**row._mapping, outcomes=outcomes(row.id)) for row in rows]
