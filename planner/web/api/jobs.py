"""Recurring runs, and the log of their firings."""

from fastapi import APIRouter, Response

from planner.service import records
from planner.service.documents import Document
from planner.service.jobs import firing as firings
from planner.service.jobs import managing as jobs
from planner.service.jobs.documents import Firing, Job, firing_document, job_document
from planner.web.api.answers import answer, listed
from planner.web.api.bodies import NewFiring, NewJob, text_of
from planner.web.parameters import Name, Page, Paging, Rights, Work
from planner.web.rendering import address

routes = APIRouter(prefix="/api", tags=["jobs"])


@routes.get("/jobs", response_model=Page[Job])
def list_jobs(work: Work, window: Paging, plant: str | None = None) -> Response:
    return listed(window.cut(work.jobs(plant)), lambda job: _document(work, job))


@routes.post("/jobs", response_model=Job, status_code=201)
def add_job(work: Work, access: Rights, new: NewJob) -> Response:
    """A plant that is new is imported from the source at once."""
    added = work.add_job(
        new.name,
        plant=new.plant,
        cron=new.cron,
        scenarios=new.scenarios,
        source=None if new.source is None else access.source(new.source),
        format=new.format,
        reading=new.reading,
        freeze=new.freeze,
        **new.choices(),
    )
    return answer(job_document(added), 201, address("api", "jobs", added.name))


@routes.get("/jobs/{job}", response_model=Job)
def get_job(work: Work, job: Name) -> Response:
    return answer(_document(work, jobs.get_job(work.database, job)))


@routes.delete("/jobs/{job}", status_code=204)
def remove_job(work: Work, job: Name) -> None:
    """Its firings, runs and published plans stay."""
    work.remove_job(job)


@routes.post("/jobs/{job}/pause", response_model=Job)
def pause_job(work: Work, job: Name) -> Response:
    return answer(_document(work, work.pause_job(job)))


@routes.post("/jobs/{job}/resume", response_model=Job)
def resume_job(work: Work, access: Rights, job: Name) -> Response:
    _require_allowed_source(work, access, job)
    return answer(_document(work, work.resume_job(job)))


@routes.post("/jobs/{job}/fire", response_model=Firing, status_code=202)
def fire_job(work: Work, access: Rights, job: Name, new: NewFiring | None = None) -> Response:
    """Fires it now, even if it is paused. The answer is 409 until its last firing has ended."""
    _require_allowed_source(work, access, job)
    fired = firings.fire_now(work.database, job, text_of(new.now) if new else None)
    return answer(firing_document(fired), 202, address("api", "firings", fired.id))


@routes.get("/firings", response_model=Page[Firing])
def list_firings(
    work: Work, window: Paging, job: str | None = None, plant: str | None = None
) -> Response:
    """Newest first."""
    found = jobs.list_firings(work.database, job, plant, limit=window.reach, offset=window.offset)
    return listed(window.page(found), firing_document)


@routes.get("/firings/{firing}", response_model=Firing)
def get_firing(work: Work, firing: int) -> Response:
    return answer(firing_document(firings.get_firing(work.database, firing)))


def _document(work: Work, job: records.Job) -> Document:
    return job_document(job, jobs.last_firing(work.database, job))


def _require_allowed_source(work: Work, access: Rights, job: str) -> None:
    """The command line may have given the job any path."""
    if (source := jobs.get_job(work.database, job).source) is not None:
        access.source(source)
