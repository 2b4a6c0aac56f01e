"""Adds, lists, pauses and removes recurring runs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from planner.formats import read_cell, read_duration
from planner.model.errors import InputError
from planner.model.plant import Plant
from planner.model.request import Request
from planner.model.tables import SETTINGS, Settings
from planner.service.jobs.cron import next_due
from planner.service.plants.importing import import_plant, plant_names
from planner.service.plants.sources import read_source
from planner.service.runs.inputs import pin, plant_of
from planner.service.runs.managing import named_runs
from planner.service.solving import kind_of
from planner.store import firings, jobs
from planner.store.database import Database, database_time
from planner.store.firings import Firing
from planner.store.jobs import Job
from planner.store.revisions import BASE


def add_job(
    database: Database,
    name: str,
    *,
    plant: str,
    cron: str,
    request: Request | None = None,
    scenarios: Sequence[str] = (),
    source: str | PathLike[str] | None = None,
    format: str | None = None,
    reading: Mapping[str, str] | None = None,
    freeze: str | float | None = None,
) -> Job:
    """Checks all that can be checked ahead. A plant that is new is imported from the source."""
    request, scenarios = request or Request(), tuple(dict.fromkeys(scenarios)) or (BASE,)
    if source is None and (format or reading):
        raise InputError("A format or reading is that of a source, and the job has no source.")
    path = None if source is None else str(Path(source).absolute())
    read = None if path is None else read_source(path, format=format, name=plant, reading=reading)
    is_new = read is not None and scenarios == (BASE,) and plant not in plant_names(database)
    seen = [
        read.plant if read and is_new else plant_of(database, pin(database, plant, scenario))
        for scenario in scenarios
    ]
    kind = kind_of(request.problem)
    for each in seen:
        kind.settle(each, request)
        # A source may bring the tables that the stored plant does not have.
        if read is None or is_new:
            kind.require_tables(each, request)
    named_runs(database, request)
    job = Job(
        name=read_cell(replace(SETTINGS["name"], required=True), name, Settings()),
        plant=seen[0].name,
        zone=seen[0].clock.zone,
        cron=" ".join(cron.split()),
        scenarios=scenarios,
        request=request,
        source=path,
        format=format,
        reading=reading or {},
        freeze_seconds=_freeze_seconds(freeze, seen[0], request),
        next_due_at=None,
    )
    with database.reading() as connection:
        jobs.require_unused(connection, job.name)
        job = replace(job, next_due_at=next_due(job.cron, job.zone, database_time(connection)))
    if read and is_new:
        import_plant(database, read, path)
    with database.writing() as connection:
        jobs.add_job(connection, job)
        return jobs.get_job(connection, job.name)


def _freeze_seconds(freeze: str | float | None, plant: Plant, request: Request) -> float:
    try:
        length = 0.0 if freeze is None else read_duration(freeze, plant.settings)
    except InputError as error:
        raise InputError(f"The freeze window: {error}") from None
    if length and request.problem != "schedule":
        raise InputError(f"A freeze window is for schedules, and {request.problem} is a layout.")
    return plant.clock.milliseconds(length) / 1000


def get_job(database: Database, name: str) -> Job:
    with database.reading() as connection:
        return jobs.get_job(connection, name)


def list_jobs(database: Database, plant: str | None = None) -> list[Job]:
    with database.reading() as connection:
        return jobs.list_jobs(connection, plant)


def pause_job(database: Database, name: str) -> Job:
    """A firing that has begun goes on."""
    with database.writing() as connection:
        jobs.set_next_due(connection, jobs.get_job(connection, name), None)
        return jobs.get_job(connection, name)


def resume_job(database: Database, name: str) -> Job:
    """The due times of the pause are not made up for."""
    with database.writing() as connection:
        if (job := jobs.get_job(connection, name)).paused:
            due = next_due(job.cron, job.zone, database_time(connection))
            jobs.set_next_due(connection, job, due)
        return jobs.get_job(connection, name)


def remove_job(database: Database, name: str) -> Job:
    """Its firings, runs and published plans stay."""
    with database.writing() as connection:
        job = jobs.get_job(connection, name)
        jobs.remove_job(connection, job)
        return job


def list_firings(
    database: Database,
    job: str | None = None,
    plant: str | None = None,
    *,
    limit: int | None = None,
    offset: int = 0,
) -> list[Firing]:
    """Newest first."""
    with database.reading() as connection:
        job_id = None if job is None else jobs.get_job(connection, job).id
        return firings.list_firings(
            connection, job_id=job_id, plant=plant, limit=limit, offset=offset
        )


def last_firing(database: Database, job: Job) -> Firing | None:
    """The newest that has ended."""
    with database.reading() as connection:
        found = firings.list_firings(connection, job_id=job.id, ended=True, limit=1)
    return found[0] if found else None
