"""Begins a job's firings: imports the source, and queues a run for each scenario."""

import logging
from dataclasses import replace
from datetime import datetime

from planner.model.errors import InputError
from planner.model.plant import Plant
from planner.model.present import default_now
from planner.model.request import Request
from planner.model.tables import Settings
from planner.service.jobs.cron import latest_due, next_due
from planner.service.jobs.intake import take_in
from planner.service.jobs.settling import settle_firings
from planner.service.requests import asked_now, next_whole_minute
from planner.service.runs.execution import cause_of
from planner.service.runs.handover import hand_over
from planner.service.runs.inputs import pin, plant_of, result_of
from planner.service.runs.managing import named_runs
from planner.service.solving import kind_of
from planner.service.version import __version__
from planner.service.workers.tuning import tuning
from planner.store import firings, jobs, runs
from planner.store.claims import writing_within
from planner.store.database import Database, DatabaseError, database_time
from planner.store.firings import Firing
from planner.store.jobs import Job
from planner.store.runs import Inputs, Run, Ticket

#: A job's runs go before all others.
URGENT = Ticket(priority=1)

_LOG = logging.getLogger("planner")

Draft = tuple[Inputs, Request, Settings]


class StillFiringError(InputError):
    """The job's last firing has not ended."""

    exit_status = 1


def fire_due(database: Database) -> None:
    """Fires each job that is due. Any number of processes may do so at once."""
    restart_stalled(database)
    with database.reading() as connection:
        due = jobs.due_jobs(connection, database_time(connection))
    for job_id in due:
        if (firing_id := _open_if_due(database, job_id)) is not None:
            _start(database, firing_id)


def fire_now(database: Database, name: str, now: str | None = None) -> Firing:
    """Fires a job whatever its schedule, and does not wait for the runs. `now` replays a time."""
    with database.reading() as connection:
        job = jobs.get_job(connection, name)
    if now is not None:
        asked_now(plant_of(database, pin(database, job.plant)), now, job.request)
    settle_firings(database)
    lease, firing_id = tuning().lease, None
    with writing_within(database, lease) as connection:
        jobs.lock_job(connection, job.id)
        if firings.running_firing(connection, job.id) is None:
            due = database_time(connection)
            firing_id = firings.open_firing(connection, job.id, due, now, lease)
    if firing_id is None:
        raise StillFiringError(f"The last firing of {name} has not ended. Try again once it has.")
    _start(database, firing_id)
    return get_firing(database, firing_id)


def get_firing(database: Database, firing_id: int) -> Firing:
    with database.reading() as connection:
        return firings.get_firing(connection, firing_id)


def restart_stalled(database: Database) -> None:
    """Takes over the firings whose process died before it had queued their runs."""
    with database.reading() as connection:
        stalled = firings.stalled_firings(connection)
    lease = tuning().lease
    for firing_id in stalled:
        with writing_within(database, lease) as connection:
            is_ours = firings.take_over(connection, firing_id, lease)
        if is_ours:
            _start(database, firing_id)


def _open_if_due(database: Database, job_id: int) -> int | None:
    """A job whose last firing is still open stays due, and fires when that one has ended."""
    lease = tuning().lease
    with writing_within(database, lease) as connection:
        job, now = jobs.lock_job(connection, job_id), database_time(connection)
        if job.next_due_at is None or job.next_due_at > now:
            return None
        if firings.running_firing(connection, job_id) is not None:
            return None
        due = latest_due(job.cron, job.zone, job.next_due_at, now)
        jobs.set_next_due(connection, job, next_due(job.cron, job.zone, now))
        return firings.open_firing(connection, job_id, due, None, lease)


def _start(database: Database, firing_id: int) -> None:
    with database.reading() as connection:
        firing = firings.get_firing(connection, firing_id)
        job, moment = jobs.job_by_id(connection, firing.job_id), database_time(connection)
    drafts, causes = _drafts(database, job, firing, moment)
    with writing_within(database, tuning().lease) as connection:
        if not firings.end_start(connection, firing_id, "\n".join(causes) or None):
            return
        run_ids = [
            runs.add_run(connection, inputs, request, URGENT, settings=of, version=__version__)
            for inputs, request, of in drafts
        ]
        firings.add_runs(connection, firing_id, run_ids)
    for run_id in run_ids:
        _LOG.info("run %d: queued by job %s", run_id, job.name)
    if run_ids:
        hand_over(database, run_ids)
    else:
        settle_firings(database)


def _drafts(
    database: Database, job: Job, firing: Firing, moment: datetime
) -> tuple[list[Draft], list[str]]:
    """The runs to queue, and why there are no more. One bad scenario does not stop the others."""
    if firing.attempts > tuning().attempts:
        return [], [f"Its process was lost in each of {firing.attempts - 1} tries at starting it."]
    drafts, causes = [], []
    now = firing.asked_now or next_whole_minute(moment)
    try:
        revision = _revision(database, job, now)
    except DatabaseError:
        raise
    except Exception as error:
        return [], [cause_of(error)]
    for scenario in job.scenarios:
        try:
            drafts.append(_draft(database, job, pin(database, job.plant, scenario, revision), now))
        except DatabaseError:
            raise
        except Exception as error:
            causes.append(f"Scenario {scenario}: {cause_of(error)}")
    return drafts, causes


def _revision(database: Database, job: Job, now: str | datetime) -> int:
    newest = pin(database, job.plant)
    if job.source is None:
        return newest.revision
    plant, due_out = plant_of(database, newest), set()
    for scenario in job.scenarios:
        if (run := _published(database, job.plant, scenario, "schedule")) is not None:
            by = _elapsed(plant, now)
            due_out |= {row.order for row in result_of(database, run.id).orders if row.end <= by}
    imported = take_in(database, job, job.source, due_out)
    for note in imported.notes:
        _LOG.info("job %s: %s", job.name, note)
    return imported.revision


def _draft(database: Database, job: Job, inputs: Inputs, now: str | datetime) -> Draft:
    plant = plant_of(database, inputs)
    request = kind_of(job.request.problem).settle(plant, job.request)
    builds_on = {**inputs.builds_on, **named_runs(database, request)}
    if start := _published(database, job.plant, inputs.scenario, request.problem):
        builds_on["start"] = start.id
    inputs = replace(inputs, builds_on=builds_on, now=0.0)
    if request.problem == "schedule":
        begins, window = _elapsed(plant, now), job.freeze_seconds * 1000 / plant.clock.unit
        inputs = replace(inputs, now=begins, freeze_until=begins + window if window else None)
    return inputs, request, plant.settings


def _published(database: Database, plant: str, scenario: str, problem: str) -> Run | None:
    with database.reading() as connection:
        found = runs.list_runs(
            connection, plant=plant, scenario=scenario, problem=problem, published=True
        )
    return found[0] if found else None


def _elapsed(plant: Plant, now: str | datetime) -> float:
    """The clock says nothing of a plant with no start, or a later one, so its reports do."""
    if isinstance(now, str):
        return asked_now(plant, now, Request())
    if plant.clock.zero is None or now < plant.clock.zero:
        return default_now(plant)
    return plant.clock.elapsed(now)
