"""Ends a firing once its runs have ended: publishes their plans, and records what changed."""

import logging
from dataclasses import asdict

import sqlalchemy as sa

from planner.service.jobs.reports import Report, differences
from planner.service.runs.execution import cause_of, setting_of
from planner.service.runs.inputs import result_of
from planner.service.workers.tuning import tuning
from planner.store import firings, runs
from planner.store.claims import writing_within
from planner.store.database import Database, DatabaseError
from planner.store.firings import Firing
from planner.store.runs import Run

_LOG = logging.getLogger("planner")


def settle_firings(database: Database) -> None:
    """Any number of processes may do so at once, and each firing is settled by one."""
    with database.reading() as connection:
        ripe = [firings.get_firing(connection, each) for each in firings.ripe_firings(connection)]
    for firing in ripe:
        _settle(database, firing)


def _settle(database: Database, firing: Firing) -> None:
    verdicts = [(outcome.run, _verdict(database, outcome.run)) for outcome in firing.outcomes]
    causes = [firing.cause] if firing.cause else []
    with writing_within(database, tuning().lease) as connection:
        if not firings.lock_open(connection, firing.id):
            return
        for run, verdict in verdicts:
            cause = verdict if isinstance(verdict, str) else _publish(connection, run, verdict)
            if cause:
                causes.append(f"Scenario {run.scenario}, run {run.id}: {cause}")
        firings.close_firing(connection, firing.id, "\n".join(causes) or None)
    if causes:
        _LOG.info("job %s: the firing failed. %s", firing.job, " ".join(causes))
    else:
        for run, _ in verdicts:
            _LOG.info("run %d: published by job %s", run.id, firing.job)


def _verdict(database: Database, run: Run) -> Report | str:
    """What publishing the run would change, or why it must not be published."""
    if run.state != "done" or not run.has_plan:
        return run.cause or "It has no plan."
    try:
        return differences(*setting_of(database, run.id), result_of(database, run.id))
    except DatabaseError:
        raise
    except Exception as error:
        return cause_of(error)


def _publish(connection: sa.Connection, run: Run, report: Report) -> str | None:
    """Gives the cause if it does not. The shop may be working to a plan that this run never saw."""
    start = runs.get_inputs(connection, run.id).builds_on.get("start")
    for current in runs.list_runs(
        connection,
        plant=run.plant,
        scenario=run.scenario,
        problem=run.request.problem,
        published=True,
    ):
        if current.id not in (start, run.id):
            return f"Run {current.id} was published in the meantime, and stays published."
    if not runs.get_run(connection, run.id).published:
        runs.add_publication(connection, run)
    firings.add_report(connection, run.id, asdict(report))
    return None
