"""Recurring runs."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

import sqlalchemy as sa

from planner.model.errors import InputError, NotFoundError, not_one_of
from planner.model.request import Request
from planner.store.database import database_time
from planner.store.revisions import plant_id
from planner.store.runs import request_of, request_values
from planner.store.scenarios import scenario_id
from planner.store.schema.jobs import job_scenarios, jobs
from planner.store.schema.plants import INPUTS, plants
from planner.store.schema.scenarios import scenarios
from planner.store.statements import insert_unless_present


@dataclass(frozen=True, kw_only=True)
class Job:
    """What to plan, and when. `zone` is that of the plant's newest revision."""

    id: int = 0
    name: str
    plant: str
    zone: ZoneInfo
    cron: str
    scenarios: tuple[str, ...]
    request: Request
    source: str | None
    format: str | None
    reading: Mapping[str, str]
    freeze_seconds: float
    next_due_at: datetime | None

    @property
    def paused(self) -> bool:
        return self.next_due_at is None


_SETTINGS = INPUTS["settings"].sql
_JOBS = (
    sa.select(jobs, plants.c.name.label("plant"), _SETTINGS.c.timezone)
    .join_from(jobs, plants)
    .join(_SETTINGS, (_SETTINGS.c.plant_id == plants.c.id) & _SETTINGS.c.removed_in.is_(None))
    .order_by(jobs.c.name)
)
_LISTED = _JOBS.where(jobs.c.listed)


def add_job(connection: sa.Connection, job: Job) -> None:
    job_id = insert_unless_present(
        connection,
        jobs,
        name=job.name,
        plant_id=plant_id(connection, job.plant),
        cron=job.cron,
        source=job.source,
        source_format=job.format,
        reading=dict(job.reading),
        freeze_seconds=job.freeze_seconds,
        next_due_at=job.next_due_at,
        created_at=database_time(connection),
        listed=True,
        **request_values(job.request),
    )
    if job_id is None:
        raise _taken(job.name)
    for name in job.scenarios:
        scenario = scenario_id(connection, job.plant, name)
        connection.execute(job_scenarios.insert().values(job_id=job_id, scenario_id=scenario))


def require_unused(connection: sa.Connection, name: str) -> None:
    if _found(connection, _LISTED.where(jobs.c.name == name)):
        raise _taken(name)


def _taken(name: str) -> InputError:
    return InputError(f'There is a job "{name}" already. Remove it, or choose another name.')


def get_job(connection: sa.Connection, name: str) -> Job:
    for job in _found(connection, _LISTED.where(jobs.c.name == name)):
        return job
    raise NotFoundError(not_one_of(name, "a job", [job.name for job in list_jobs(connection)]))


def job_by_id(connection: sa.Connection, job_id: int) -> Job:
    """A job, even if it has been removed."""
    return _found(connection, _JOBS.where(jobs.c.id == job_id))[0]


def lock_job(connection: sa.Connection, job_id: int) -> Job:
    """The job as it is once no other transaction can fire or change it."""
    connection.execute(sa.select(jobs.c.id).filter_by(id=job_id).with_for_update(key_share=True))
    return job_by_id(connection, job_id)


def list_jobs(connection: sa.Connection, plant: str | None = None) -> list[Job]:
    if plant is None:
        return _found(connection, _LISTED)
    return _found(connection, _LISTED.where(jobs.c.plant_id == plant_id(connection, plant)))


def due_jobs(connection: sa.Connection, now: datetime) -> list[int]:
    return list(connection.scalars(sa.select(jobs.c.id).where(jobs.c.next_due_at <= now)))


def set_next_due(connection: sa.Connection, job: Job, due: datetime | None) -> None:
    this = jobs.update().where(jobs.c.id == job.id, jobs.c.listed)
    connection.execute(this.values(next_due_at=due))


def remove_job(connection: sa.Connection, job: Job) -> None:
    connection.execute(jobs.update().filter_by(id=job.id).values(listed=None, next_due_at=None))


def _found(connection: sa.Connection, query: sa.Select[*tuple[Any, ...]]) -> list[Job]:
    names = sa.select(scenarios.c.name).join(job_scenarios).order_by(scenarios.c.id)
    return [
        Job(
            id=row.id,
            name=row.name,
            plant=row.plant,
            zone=ZoneInfo(row.timezone),
            cron=row.cron,
            scenarios=tuple(connection.scalars(names.where(job_scenarios.c.job_id == row.id))),
            request=request_of(row),
            source=row.source,
            format=row.source_format,
            reading=row.reading,
            freeze_seconds=row.freeze_seconds,
            next_due_at=row.next_due_at,
        )
        for row in connection.execute(query).all()
    ]
