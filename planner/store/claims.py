"""Who may execute a run. Each change of state is one conditional UPDATE, so one caller wins."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any
from uuid import uuid4

import sqlalchemy as sa

from planner.store.database import database_time
from planner.store.runs import State
from planner.store.schema.runs import runs


@dataclass(frozen=True)
class Claim:
    """The right to end one attempt at a run."""

    run_id: int
    token: str


def claim_run(
    connection: sa.Connection, run_id: int, worker: str, lease: timedelta
) -> Claim | None:
    """Takes a queued run, or gives None if it is not queued."""
    claim, now = Claim(run_id, uuid4().hex), database_time(connection)
    taken = connection.execute(
        runs.update()
        .where(runs.c.id == run_id, runs.c.state == "queued")
        .values(
            state="running",
            claim=claim.token,
            worker=worker,
            lease_until=now + lease,
            attempts=runs.c.attempts + 1,
            started_at=now,
        )
    )
    return claim if taken.rowcount else None


def update_claimed(connection: sa.Connection, held: Claim, **values: Any) -> bool:
    """Changes the run only while the claim still holds, and says whether it did."""
    mine = runs.update().where(runs.c.id == held.run_id, runs.c.claim == held.token)
    return bool(connection.execute(mine.values(values)).rowcount)


def end_run(connection: sa.Connection, claim: Claim, state: State, **outcome: Any) -> bool:
    """Ends the run and gives up the claim, unless the claim was lost."""
    ending = {"state": state, "finished_at": database_time(connection)}
    return update_claimed(connection, claim, claim=None, lease_until=None, **ending, **outcome)
