"""Executes a run. The command line, the web app and the workers all do it through here."""

import os
import socket
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta

from planner.model.errors import PlannerError
from planner.model.plan import Result
from planner.model.request import Request
from planner.service.inputs import basis_of, inputs_of, plant_of
from planner.service.runs import get_run
from planner.service.solving import Solve
from planner.store import claims, plans
from planner.store.claims import Claim
from planner.store.database import Database
from planner.store.runs import Run

Watch = Callable[[Solve], None]

LEASE = timedelta(seconds=60)
NO_PLAN = 3
_POLL_SECONDS = 0.2
# A command may outlast its limit by a second or a tenth. Half of that is kept for after the solve.
_GRACE_SECONDS, _GRACE_SHARE = 0.5, 0.05


def execute_run(
    database: Database, run_id: int, watch: Watch | None = None, *, began: float | None = None
) -> Result | None:
    """Claims a queued run, solves it and ends it. Gives None if the run is another caller's.

    `watch` sees the solve about ten times a second. An error ends the run, and is raised again.
    `began` is the `time.monotonic()` at which a waiting user's time limit started.
    """
    with database.writing() as connection:
        claim = claims.claim_run(connection, run_id, f"{socket.gethostname()}:{os.getpid()}", LEASE)
    if claim is None:
        return None
    try:
        run, inputs = get_run(database, run_id), inputs_of(database, run_id)
        plant, basis = plant_of(database, inputs), basis_of(database, inputs)
        result = Solve(plant, _less_the_wait(run.request, began), basis).run(watch)
        result = replace(result, seconds=round(result.seconds, 3))
        return result if _finish(database, claim, run, result) else None
    except BaseException as error:
        _fail(database, claim, error)
        raise


def wait_for(database: Database, run_id: int) -> Run:
    """The run once it has ended, whoever executes it."""
    while not (run := get_run(database, run_id)).ended:
        time.sleep(_POLL_SECONDS)
    return run


def _less_the_wait(request: Request, began: float | None) -> Request:
    """Takes a slow start off the time limit, but leaves the solver at least half of it."""
    limit = request.seconds
    if began is None or limit is None:
        return request
    over = time.monotonic() - began - max(_GRACE_SECONDS, _GRACE_SHARE * limit)
    return replace(request, time_limit=limit - min(max(over, 0.0), limit / 2))


def _finish(database: Database, claim: Claim, run: Run, result: Result) -> bool:
    """Stores the plan and the run's end together, or neither if the claim was lost."""
    has_plan = result.objective is not None
    with database.writing() as connection:
        held = claims.end_run(
            connection,
            claim,
            "done",
            status=result.status,
            objective=result.objective,
            bound=result.bound,
            seconds=result.seconds,
            cause=None if has_plan else "\n".join(result.notes),
            exit_status=0 if has_plan else NO_PLAN,
        )
        if held:
            plans.save_plan(connection, run.id, result, run.clock)
    return held


def _fail(database: Database, claim: Claim, error: BaseException) -> None:
    with database.writing() as connection:
        if isinstance(error, PlannerError):
            claims.end_run(
                connection, claim, "failed", cause=str(error), exit_status=error.exit_status
            )
        elif isinstance(error, Exception):
            cause = f"{type(error).__name__}: {error}"
            claims.end_run(connection, claim, "failed", cause=cause, exit_status=1)
        else:
            claims.end_run(
                connection, claim, "cancelled", cause="It was interrupted.", exit_status=1
            )
