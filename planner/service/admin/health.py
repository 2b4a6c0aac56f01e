"""Whether the database, the broker, the workers and the jobs are as they should be."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta

from planner.model.notes import Note, error, row_key, row_keys
from planner.report.notes import told
from planner.service.jobs.managing import last_firing, list_jobs
from planner.service.workers.broker import BrokerError, broker_url, ping, public_name
from planner.store import firings, queue
from planner.store.database import Database, database_time
from planner.store.firings import Firing
from planner.store.jobs import Job
from planner.store.queue import Backlog
from planner.store.workers import Worker, live_workers

_OVERDUE = timedelta(minutes=2)


@dataclass(frozen=True)
class JobHealth:
    job: Job
    last: Firing | None
    is_firing: bool


@dataclass(frozen=True, kw_only=True)
class Health:
    """`problems` says what needs a person's attention, and is empty if all is well."""

    database: str
    broker: str | None
    broker_answers: bool
    workers: list[Worker]
    backlog: Backlog
    jobs: list[JobHealth]
    problems: list[str]
    #: The same problems as data. Their sentences above end in a terminal's advice.
    note_data: list[Note] = field(default_factory=list, repr=False)


def check_health(database: Database) -> Health:
    """Raises DatabaseError if the database cannot be used. It changes nothing."""
    jobs = list_jobs(database)
    with database.reading() as connection:
        now, workers = database_time(connection), live_workers(connection)
        backlog = queue.backlog(connection)
        firing = [firings.running_firing(connection, job.id) is not None for job in jobs]
        stalled = len(firings.stalled_firings(connection))
    standings = [
        JobHealth(job, last_firing(database, job), is_firing)
        for job, is_firing in zip(jobs, firing, strict=True)
    ]
    url = broker_url()
    unreachable = _broker_problems(url)
    problems = [*unreachable, *_queue_problems(backlog, workers, has_broker=url is not None)]
    if stalled:
        problems.append(error("health.no_scheduler.stalled", firings=stalled))
    elif not any(worker.fires_jobs for worker in workers):
        problems += _unfired(jobs, now, has_broker=url is not None)
    for standing in standings:
        problems += _job_problems(standing, now)
    return Health(
        database=database.name,
        broker=url and public_name(url),
        broker_answers=url is not None and not unreachable,
        workers=workers,
        backlog=backlog,
        jobs=standings,
        problems=[each.text for each in told(problems, "terminal")],
        note_data=problems,
    )


def hosts_at_work(database: Database) -> set[str]:
    with database.reading() as connection:
        return {worker.name.rpartition(":")[0] for worker in live_workers(connection)}


def _broker_problems(url: str | None) -> list[Note]:
    try:
        if url is not None:
            ping(url)
    except BrokerError as failure:
        return [error("health.broker", cause=str(failure))]
    return []


def _queue_problems(backlog: Backlog, workers: list[Worker], *, has_broker: bool) -> list[Note]:
    problems = []
    # With no broker, a command may be working off its own runs.
    is_stuck = backlog.queued and backlog.running == backlog.lost
    if (has_broker or is_stuck) and not any(worker.slots for worker in workers):
        if backlog.queued:
            problems.append(error("health.no_worker.queued", runs=backlog.queued))
        else:
            problems.append(error("health.no_worker.idle"))
    if backlog.lost:
        problems.append(error("health.lost_runs", runs=backlog.lost))
    return problems


def _unfired(jobs: list[Job], now: datetime, *, has_broker: bool) -> list[Note]:
    """What to say if no process fires jobs. One that is overdue is a problem of its own."""
    names = [job.name for job in jobs if job.next_due_at and job.next_due_at >= now - _OVERDUE]
    kind = "health.no_scheduler.unfired" if has_broker else "health.no_process"
    return [error(kind, *row_keys("jobs", "job", names))] if names else []


def _job_problems(standing: JobHealth, now: datetime) -> list[Note]:
    job, last, problems = standing.job, standing.last, []
    row = row_key("jobs", job=job.name)
    if last is not None and last.state == "failed":
        problems.append(error("health.failed_firing", row, cause=last.cause))
    if job.next_due_at is not None and job.next_due_at < now - _OVERDUE:
        due = f"{job.next_due_at.astimezone(job.zone):%Y-%m-%d %H:%M}"
        kind = "health.long_firing" if standing.is_firing else "health.no_scheduler.overdue"
        problems.append(error(kind, row, due=due))
    return problems
