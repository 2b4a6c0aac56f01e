"""Gets queued runs executed: by workers if there is a broker, and otherwise by the caller."""

import logging
import time
from collections.abc import Callable, Iterator, Sequence

from planner.model.errors import InputError, PlannerError
from planner.model.plan import Result
from planner.service.runs.execution import Watch, execute_run
from planner.service.runs.managing import get_run
from planner.service.runs.queueing import recover_lost
from planner.service.workers.broker import announce, broker_url
from planner.service.workers.tuning import tuning
from planner.store.database import Database, DatabaseError
from planner.store.runs import Run
from planner.store.workers import live_workers

#: Sees a run that another process is to execute, a few times a second.
Follow = Callable[[Run], None]

_LOG = logging.getLogger("planner")
_POLL_SECONDS = 0.2


def hand_over(database: Database, run_ids: Sequence[int]) -> None:
    """Leaves queued runs to the workers, and returns at once."""
    if broker_url() is None:
        return
    announce(run_ids)
    with database.reading() as connection:
        if not any(worker.slots for worker in live_workers(connection)):
            _LOG.warning("No worker is running, so the work waits for `planner worker`.")


def see_through(
    database: Database,
    run_id: int,
    watch: Watch | None = None,
    follow: Follow | None = None,
    *,
    began: float | None = None,
) -> tuple[Run, Result | None]:
    """The run once it has ended, and its result if it was found here. A failure is raised."""
    hand_over(database, [run_id])
    run, result = _wait_for(database, run_id, watch, follow, began)
    if run.state == "failed":
        is_input = run.exit_status == InputError.exit_status
        raise (InputError if is_input else PlannerError)(run.cause or "")
    return run, result


def see_all_through(
    database: Database,
    run_ids: Sequence[int],
    watch: Watch | None = None,
    follow: Follow | None = None,
) -> Iterator[Run]:
    """Each run in turn, once it has ended. One that has failed has its cause."""
    hand_over(database, run_ids)
    return (wait_for(database, run_id, watch, follow) for run_id in run_ids)


def wait_for(
    database: Database, run_id: int, watch: Watch | None = None, follow: Follow | None = None
) -> Run:
    """A run that was handed over, once it has ended in whatever way."""
    try:
        return _wait_for(database, run_id, watch, follow, None)[0]
    except Exception:
        if (run := get_run(database, run_id)).state != "failed":
            raise
        return run


def _wait_for(
    database: Database, run_id: int, watch: Watch | None, follow: Follow | None, began: float | None
) -> tuple[Run, Result | None]:
    """With no broker, it executes the run whenever it finds it queued."""
    is_ours, result = broker_url() is None, None
    while not (run := _look(database, run_id)).ended:
        if is_ours and run.state == "queued":
            result, began = execute_run(database, run_id, watch, began=began), None
            continue
        if follow is not None:
            follow(run)
        time.sleep(_POLL_SECONDS)
    return run, result


def _look(database: Database, run_id: int) -> Run:
    """Whoever waits also patrols, as there may be nobody else. It outlasts a short outage."""
    deadline = time.monotonic() + tuning().lease.total_seconds()
    while True:
        try:
            if (run := get_run(database, run_id)).state == "running":
                recover_lost(database)
            return run
        except DatabaseError:
            if database.is_sqlite or time.monotonic() > deadline:
                raise
            time.sleep(_POLL_SECONDS)
