"""Cancels runs, and recovers those that their worker has lost."""

import logging

import sqlalchemy as sa

from planner.model.errors import InputError
from planner.service.workers.broker import announce
from planner.service.workers.tuning import tuning
from planner.store import claims, queue, runs
from planner.store.claims import Claim
from planner.store.database import Database
from planner.store.runs import Run

CANCELLED = "It was cancelled."

_LOG = logging.getLogger("planner")


def cancel(database: Database, run_id: int) -> Run:
    """A queued run ends at once. A running one ends in a second or so, and keeps its best plan."""
    with claims.writing_within(database, tuning().lease) as connection:
        run = runs.get_run(connection, run_id)
        if run.ended and run.state != "cancelled":
            raise InputError(f"Run {run_id} cannot be cancelled: it has ended as {run.state}.")
        queue.request_cancel(connection, run_id, CANCELLED)
        return runs.get_run(connection, run_id)


def has_queued(database: Database) -> bool:
    with database.reading() as connection:
        return queue.has_queued(connection)


def recover_lost(database: Database) -> None:
    """Requeues the runs whose lease has run out, or fails those that were lost too often."""
    with database.reading() as connection:
        if not queue.backlog(connection).lost:
            return
    take_back(database, None, "stopped answering")


def take_back(database: Database, worker: str | None, mishap: str | None) -> None:
    """Frees the runs of a worker that has ended. With no mishap, their attempts do not count."""
    with claims.writing_within(database, tuning().lease) as connection:
        requeued = [
            claim.run_id
            for claim, holder in queue.held_runs(connection, worker)
            if give_up(connection, claim, mishap and f"the process {holder} {mishap}")
        ]
    if requeued:
        announce(requeued)


def give_up(connection: sa.Connection, claim: Claim, mishap: str | None = None) -> bool:
    """Ends an attempt that has no result, and says whether the run is queued again."""
    if claims.is_cancelled(connection, claim.run_id):
        if claims.end_run(connection, claim, "cancelled", cause=CANCELLED):
            _LOG.info("run %d: cancelled", claim.run_id)
        return False
    if mishap and claim.attempt >= tuning().attempts:
        cause = f"It was lost in each of {claim.attempt} attempts. In the last, {mishap}."
        if claims.end_run(connection, claim, "failed", cause=cause):
            _LOG.error("run %d: failed. %s", claim.run_id, cause)
        return False
    if not claims.requeue(connection, claim, counted=mishap is not None):
        return False
    if mishap:
        _LOG.warning("run %d: queued again, as %s", claim.run_id, mishap)
    else:
        _LOG.info("run %d: handed back", claim.run_id)
    return True
