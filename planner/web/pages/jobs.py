"""The recurring runs, and what each firing did."""

from fastapi import APIRouter, Request, Response

from planner.service.jobs import managing as jobs
from planner.web.pages.solving import offers
from planner.web.parameters import Name, Offset, Rights, Window, Work
from planner.web.rendering import page

routes = APIRouter()

_FIRINGS = 20


@routes.get("/jobs")
def jobs_page(request: Request, work: Work, access: Rights) -> Response:
    return page(
        request,
        "jobs.html",
        title="Jobs",
        jobs=[(job, jobs.last_firing(work.database, job)) for job in work.jobs()],
        plants=work.plants(),
        offers=offers(),
        has_sources=access.sources is not None,
    )


@routes.get("/jobs/{job}")
def job_page(request: Request, work: Work, job: Name, offset: Offset = 0) -> Response:
    found, window = jobs.get_job(work.database, job), Window(_FIRINGS, offset)
    firings = jobs.list_firings(work.database, job, limit=window.reach, offset=offset)
    return page(
        request, "job.html", title=job, job=found, firings=window.page(firings), window=window
    )
