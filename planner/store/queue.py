"""The runs that have not ended: which is next, which are lost, and which must make way."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

import sqlalchemy as sa

from planner.store import claims
from planner.store.claims import Claim
from planner.store.database import database_time
from planner.store.schema.runs import runs

_QUEUED = runs.c.state == "queued"
_RUNNING = runs.c.state == "running"


class Next(NamedTuple):
    run_id: int
    threads: int | None


class Held(NamedTuple):
    claim: Claim
    worker: str


@dataclass(frozen=True)
class Backlog:
    """`lost` counts those of the running whose lease has run out."""

    queued: int
    running: int
    lost: int
    oldest: datetime | None


def has_queued(connection: sa.Connection) -> bool:
    return connection.scalar(sa.select(runs.c.id).where(_QUEUED).limit(1)) is not None


def next_run(connection: sa.Connection) -> Next | None:
    """The oldest run of the highest priority that no other transaction is taking."""
    query = sa.select(runs.c.id, runs.c.threads).where(_QUEUED)
    first = query.order_by(runs.c.priority.desc(), runs.c.id).limit(1)
    row = connection.execute(first.with_for_update(skip_locked=True, key_share=True)).first()
    return None if row is None else Next(*row)


def cores_in_use(connection: sa.Connection, machine: str) -> int:
    """Until the transaction ends, the machine's other workers wait for their own answer."""
    if connection.dialect.name != "sqlite":
        connection.execute(sa.select(sa.func.pg_advisory_xact_lock(sa.func.hashtext(machine))))
    live = _RUNNING & (runs.c.lease_until > database_time(connection))
    used = sa.select(sa.func.sum(runs.c.cores)).where(live, runs.c.machine == machine)
    return int(connection.scalar(used) or 0)


def held_runs(connection: sa.Connection, worker: str | None = None) -> list[Held]:
    """Locks the runs of one worker, or else those whose lease has run out."""
    lapsed = runs.c.lease_until < database_time(connection)
    query = sa.select(runs.c.id, runs.c.claim, runs.c.attempts, runs.c.worker).where(
        _RUNNING, lapsed if worker is None else runs.c.worker == worker
    )
    rows = connection.execute(query.with_for_update(skip_locked=True, key_share=True))
    return [Held(Claim(run_id, token, attempt), name) for run_id, token, attempt, name in rows]


def request_cancel(connection: sa.Connection, run_id: int, cause: str) -> None:
    """Ends the run if nobody holds it. Otherwise its holder finds the flag."""
    this = runs.update().where(runs.c.id == run_id)
    if not connection.execute(
        this.where(_QUEUED | _RUNNING).values(cancel_requested=True)
    ).rowcount:
        return
    idle = _QUEUED | (runs.c.lease_until < database_time(connection))
    ending = claims.ending(connection, "cancelled")
    if connection.execute(this.where(idle).values(cause=cause, **ending)).rowcount:
        claims.forget_plan(connection, run_id)


def must_make_way(connection: sa.Connection, run_id: int, patience: timedelta) -> bool:
    """Whether a run of low priority should stop for an urgent one that has waited too long.

    For each urgent run and each `patience`, one caller gets a yes.
    """
    now = database_time(connection)
    waited = sa.func.coalesce(runs.c.way_made_at, runs.c.created_at) < now - patience
    urgent = connection.scalar(sa.select(runs.c.id).where(_QUEUED, runs.c.priority > 0, waited))
    if urgent is None:
        return False
    priority = connection.execute(sa.select(runs.c.priority).filter_by(id=run_id)).scalar_one()
    answered = runs.update().where(runs.c.id == urgent, _QUEUED, waited).values(way_made_at=now)
    return priority < 0 and bool(connection.execute(answered).rowcount)


def backlog(connection: sa.Connection) -> Backlog:
    count, lapsed = sa.func.count(), runs.c.lease_until < database_time(connection)
    query = sa.select(
        count.filter(_QUEUED),
        count.filter(_RUNNING),
        count.filter(lapsed),
        sa.func.min(runs.c.created_at).filter(_QUEUED),
    )
    return Backlog(*connection.execute(query.where(_QUEUED | _RUNNING)).one())
