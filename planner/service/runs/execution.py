"""Executes a run. The command line, the web app and the workers all do it through here."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import replace

import sqlalchemy as sa

from planner.model.errors import PlannerError
from planner.model.notes import Note, info
from planner.model.plan import Result
from planner.model.plant import Plant
from planner.model.request import Basis, Request
from planner.report.notes import noted
from planner.report.wording import Wording
from planner.service.runs import drafts
from planner.service.runs.inputs import basis_of, inputs_of, notes_of, plant_of
from planner.service.runs.lease import Lease
from planner.service.runs.managing import get_run
from planner.service.runs.queueing import CANCELLED, give_up
from planner.service.runs.rebasing import rebased
from planner.service.solving import Solve
from planner.service.workers.broker import announce
from planner.service.workers.machine import process_name
from planner.service.workers.tuning import tuning
from planner.store import claims, plans
from planner.store.claims import Claim
from planner.store.database import Database, DatabaseError
from planner.store.runs import Run

Watch = Callable[[Solve], None]

NO_PLAN = 3
_LOG = logging.getLogger("planner")
# A command may outlast its limit by a second or a tenth. The rest of that is for after the solve.
_GRACE_SECONDS, _GRACE_SHARE = 0.6, 0.05
# Checking and saving a large plan takes a while. At most this share of a solve goes into it.
_SAVING_SHARE = 0.05


def execute_run(
    database: Database, run_id: int, watch: Watch | None = None, *, began: float | None = None
) -> Result | None:
    """Claims a queued run, solves it and ends it. Gives None if the run is another caller's.

    `watch` sees the solve about ten times a second. An error ends the run, and is raised again.
    `began` is the `time.monotonic()` at which a waiting user's time limit started.
    """
    lease = tuning().lease
    with claims.writing_within(database, lease) as connection:
        claim = claims.claim_run(connection, run_id, process_name(), lease)
    return None if claim is None else Execution(database, claim, watch, began=began).run()


def setting_of(database: Database, run_id: int) -> tuple[Plant, Basis]:
    """What a run's solver works from."""
    inputs = inputs_of(database, run_id)
    plant, basis = plant_of(database, inputs), basis_of(database, inputs)
    if basis.start is not None:
        clock = get_run(database, inputs.builds_on["start"]).clock
        basis = replace(basis, start=rebased(basis.start, clock, plant.clock))
    return plant, basis


def cause_of(error: Exception) -> str:
    return str(error) if isinstance(error, PlannerError) else f"{type(error).__name__}: {error}"


class Execution:
    """One attempt at a claimed run. Once `leaving` is set, it hands the run back."""

    def __init__(
        self,
        database: Database,
        claim: Claim,
        watch: Watch | None = None,
        *,
        began: float | None = None,
        leaving: threading.Event | None = None,
    ) -> None:
        self._database = database
        self._claim = claim
        self._watcher = watch
        self._began = began
        self._leaving = leaving or threading.Event()
        self._lease = Lease(database, claim)
        self._save_at = self._lease.tuning.save_seconds
        self._saved_objective: float | None = None
        self._given_up = False

    def run(self) -> Result | None:
        """The result, unless the run was lost or handed back."""
        with self._lease as lease:
            try:
                run, result = self._solve()
                if self._given_up:
                    return None
                held = lease.persist(lambda: lease.write(lambda c: self._finish(c, run, result)))
            except BaseException as error:
                self._fail(error)
                raise
        if not held:
            _LOG.warning("run %d: its claim is gone, so this attempt's plan is dropped", run.id)
            return None
        ending = "cancelled" if lease.cancelled else "done"
        _LOG.info("run %d: %s, %s, objective %s", run.id, ending, result.status, result.objective)
        return result

    def _solve(self) -> tuple[Run, Result]:
        claim = self._claim
        _LOG.info("run %d: attempt %d begins", claim.run_id, claim.attempt)
        run, plant, basis, draft = self._lease.persist(self._load)
        request = _less_the_wait(run.request, self._began)
        request = replace(request, threads=claim.cores or request.threads)
        self._saved_objective = None if draft is None else draft.objective
        solve = Solve(plant, request, replace(basis, draft=draft))
        result = solve.run(self._watch)
        notes = self._lease.persist(lambda: self._notes(run, request))
        if draft is not None:
            result = drafts.better_of(draft, result, solve)
            notes.append(info("run.resumed"))
        return run, replace(noted(result, notes, Wording(plant)), seconds=round(result.seconds, 3))

    def _notes(self, run: Run, granted: Request) -> list[Note]:
        notes: list[Note] = []
        if granted.problem == "schedule":
            notes += notes_of(self._database, inputs_of(self._database, run.id))
        if (asked := run.request.threads) not in (None, granted.threads):
            notes.append(info("run.fewer_threads", asked=asked, given=granted.threads))
        return notes

    def _load(self) -> tuple[Run, Plant, Basis, Result | None]:
        database, run_id = self._database, self._claim.run_id
        plant, basis = setting_of(database, run_id)
        return get_run(database, run_id), plant, basis, drafts.draft_of(database, run_id)

    def _watch(self, solve: Solve) -> None:
        lease = self._lease
        lease.standing = standing = solve.standing
        if self._watcher is not None:
            self._watcher(solve)
        if self._given_up:
            return
        if lease.cancelled or lease.lost:
            solve.stop()
            # The compiler cannot be stopped, and with no plan there is nothing to wait for.
            if lease.cancelled and solve.compiling and standing.objective is None:
                self._give_up()
        elif self._leaving.is_set() or lease.must_make_way:
            solve.stop()
            self._save(solve)
            self._give_up()
        elif standing.seconds >= self._save_at and solve.budget.seconds_left > self._save_margin:
            self._save(solve)

    @property
    def _save_margin(self) -> float:
        """So near its end, a solve is better off with the time that saving would take."""
        return self._lease.tuning.save_seconds / 2

    def _save(self, solve: Solve) -> None:
        began, objective = solve.budget.elapsed, solve.standing.objective
        if objective is None:
            return
        if self._saved_objective is None or objective < self._saved_objective:
            try:
                plan = drafts.as_json(solve.result())
                self._lease.write(lambda c: claims.keep_plan(c, self._claim, plan))
                self._saved_objective = objective
            except PlannerError as error:
                _LOG.warning("run %d: its best plan was not saved. %s", self._claim.run_id, error)
        took = solve.budget.elapsed - began
        self._save_at = began + max(self._lease.tuning.save_seconds, took / _SAVING_SHARE)

    def _give_up(self) -> None:
        self._given_up, lease = True, self._lease
        if lease.persist(lambda: lease.write(lambda c: give_up(c, self._claim))):
            announce([self._claim.run_id])

    def _finish(self, connection: sa.Connection, run: Run, result: Result) -> bool:
        """Stores the plan and the run's end together, or neither if the claim was lost."""
        cancelled = self._lease.cancelled or claims.is_cancelled(connection, run.id)
        cause, exit_status = None, 0
        if cancelled:
            cause, exit_status = CANCELLED, 1
        elif result.objective is None:
            cause, exit_status = "\n".join(result.notes), NO_PLAN
        held = claims.end_run(
            connection,
            self._claim,
            "cancelled" if cancelled else "done",
            status=result.status,
            objective=result.objective,
            bound=result.bound,
            seconds=result.seconds,
            cause=cause,
            exit_status=exit_status,
        )
        if held:
            plans.save_plan(connection, run.id, result, run.clock)
        return held

    def _fail(self, error: BaseException) -> None:
        claim, write = self._claim, self._lease.write
        if not isinstance(error, Exception):
            write(lambda c: claims.end_run(c, claim, "cancelled", cause="It was interrupted."))
        elif isinstance(error, DatabaseError) and not self._database.is_sqlite:
            write(lambda c: give_up(c, claim, f"the database failed ({error})"))
        else:
            status = error.exit_status if isinstance(error, PlannerError) else 1
            outcome = {"cause": cause_of(error), "exit_status": status}
            self._lease.persist(
                lambda: write(lambda c: claims.end_run(c, claim, "failed", **outcome))
            )


def _less_the_wait(request: Request, began: float | None) -> Request:
    """Takes a slow start off the time limit, but leaves the solver at least half of it."""
    limit = request.seconds
    if began is None or limit is None:
        return request
    over = time.monotonic() - began - max(_GRACE_SECONDS, _GRACE_SHARE * limit)
    return replace(request, time_limit=limit - min(max(over, 0.0), limit / 2))
