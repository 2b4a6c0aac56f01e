"""Who may execute a run. Each change of state is one conditional UPDATE, so one caller wins."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from typing import Any
from uuid import uuid4

import sqlalchemy as sa

from planner.store.database import Database, database_time
from planner.store.runs import State
from planner.store.schema.runs import runs, saved_plans

_RELEASED = {"claim": None, "lease_until": None}
_NO_STANDING = {"objective": None, "bound": None, "seconds": None}
_LEAST_PAUSE = timedelta(seconds=5)


@dataclass(frozen=True)
class Claim:
    """The right to end one attempt at a run. `cores` is what a worker has set aside for it."""

    run_id: int
    token: str
    attempt: int
    cores: int | None = None


@contextmanager
def writing_within(database: Database, lease: timedelta) -> Iterator[sa.Connection]:
    """A transaction that PostgreSQL ends if its process stands still, which frees its locks."""
    with database.writing() as connection:
        if not database.is_sqlite:
            limit = f"{max(lease, _LEAST_PAUSE).total_seconds():.0f}s"
            setting = sa.func.set_config("idle_in_transaction_session_timeout", limit, True)
            connection.execute(sa.select(setting))
        yield connection


def claim_run(
    connection: sa.Connection,
    run_id: int,
    worker: str,
    lease: timedelta,
    machine: str | None = None,
    cores: int | None = None,
) -> Claim | None:
    """Takes a queued run, or gives None if it is not queued."""
    token, now = uuid4().hex, database_time(connection)
    attempt = connection.scalar(
        runs.update()
        .where(runs.c.id == run_id, runs.c.state == "queued")
        .values(
            state="running",
            claim=token,
            worker=worker,
            machine=machine,
            cores=cores,
            lease_until=now + lease,
            attempts=runs.c.attempts + 1,
            started_at=now,
        )
        .returning(runs.c.attempts)
    )
    return None if attempt is None else Claim(run_id, token, attempt, cores)


def renew(connection: sa.Connection, claim: Claim, lease: timedelta, **standing: Any) -> bool:
    """Extends the lease, and says whether the claim still holds."""
    return _update(connection, claim, lease_until=database_time(connection) + lease, **standing)


def is_cancelled(connection: sa.Connection, run_id: int) -> bool:
    return bool(connection.scalar(sa.select(runs.c.cancel_requested).filter_by(id=run_id)))


def end_run(connection: sa.Connection, claim: Claim, state: State, **outcome: Any) -> bool:
    """Ends the run and gives up the claim, unless the claim was lost."""
    held = _update(connection, claim, **ending(connection, state) | outcome)
    if held:
        forget_plan(connection, claim.run_id)
    return held


def ending(connection: sa.Connection, state: State) -> dict[str, Any]:
    """The values that end a run with no plan."""
    when = database_time(connection)
    return {"state": state, "finished_at": when, "exit_status": 1, **_RELEASED, **_NO_STANDING}


def requeue(connection: sa.Connection, claim: Claim, *, counted: bool) -> bool:
    """Puts the run back. An attempt that was given up in good order does not count."""
    attempts = claim.attempt - (not counted)
    return _update(
        connection, claim, state="queued", attempts=attempts, **_RELEASED, **_NO_STANDING
    )


def keep_plan(connection: sa.Connection, claim: Claim, plan: object) -> None:
    """Saves a plan for the run's next attempt, unless the claim was lost."""
    if _update(connection, claim, claim=claim.token):
        forget_plan(connection, claim.run_id)
        values = {"run_id": claim.run_id, "plan": plan, "saved_at": database_time(connection)}
        connection.execute(saved_plans.insert().values(values))


def kept_plan(connection: sa.Connection, run_id: int) -> object:
    return connection.scalar(sa.select(saved_plans.c.plan).filter_by(run_id=run_id))


def forget_plan(connection: sa.Connection, run_id: int) -> None:
    connection.execute(saved_plans.delete().filter_by(run_id=run_id))


def _update(connection: sa.Connection, held: Claim, **values: Any) -> bool:
    """Changes the run only while the claim still holds, and says whether it did."""
    mine = runs.update().where(runs.c.id == held.run_id, runs.c.claim == held.token)
    return bool(connection.execute(mine.values(values)).rowcount)
