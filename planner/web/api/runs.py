"""Runs, and the questions about them."""

from typing import Annotated, Literal, get_args

from fastapi import APIRouter, Header, Query, Response

from planner.examples import example
from planner.model.request import Request
from planner.service.documents import document
from planner.service.exports import render_run
from planner.service.records import State
from planner.service.requests import make_request
from planner.service.runs.documents import RunSummary, run_summary
from planner.service.runs.handover import hand_over
from planner.service.runs.inputs import pin
from planner.service.runs.managing import find_runs
from planner.service.runs.submitting import queue_run, submit
from planner.web.api import schemas
from planner.web.api.answers import answer, download, file_of, listed
from planner.web.api.bodies import NewRun, text_of
from planner.web.parameters import Compared, Page, Paging, Work
from planner.web.rendering import address

routes = APIRouter(prefix="/api", tags=["runs"])

FileType = Literal["html", "xlsx", "csv", "json", "svg", "dxf"]
_DEMO = [Request(problem=problem, time_limit=5) for problem in ("schedule", "floor")]


@routes.get("/runs", response_model=Page[RunSummary])
def list_runs(
    work: Work,
    window: Paging,
    plant: str | None = None,
    scenario: str | None = None,
    problem: str | None = None,
    state: State | None = None,
    only_published: Annotated[bool, Query(description="The plans in force now.")] = False,
) -> Response:
    """Newest first."""
    found = find_runs(
        work.database,
        plant=plant,
        scenario=scenario,
        problem=problem,
        state=state,
        published=only_published,
        limit=window.reach,
        offset=window.offset,
    )
    return listed(window.page(found), run_summary)


@routes.post("/runs", response_model=RunSummary, status_code=202)
def start_run(
    work: Work,
    new: NewRun,
    key: Annotated[
        str | None,
        Header(
            alias="Idempotency-Key",
            min_length=1,
            max_length=200,
            description="The same request with the same key gives the same run.",
        ),
    ] = None,
) -> Response:
    """Queues a run of a stored plant."""
    inputs = pin(work.database, new.plant, new.scenario)
    run = queue_run(work.database, inputs, make_request(new.choices()), text_of(new.now), key)
    hand_over(work.database, [run.id])
    return answer(run_summary(run), 202, address("api", "runs", run.id))


@routes.post("/demo", response_model=Page[RunSummary], status_code=202)
def load_demo(work: Work) -> Response:
    """Imports the plant `demo`, and queues a schedule and a floor layout of it."""
    runs = [submit(work.database, example("demo"), request).run for request in _DEMO]
    hand_over(work.database, [run.id for run in runs])
    return listed(Page(runs, None), run_summary, 202)


@routes.get("/runs/{run}", response_model=schemas.Run)
def get_run(work: Work, run: int) -> Response:
    return answer(work.show(run))


@routes.get("/runs/{run}/summary", response_model=RunSummary)
def get_run_summary(work: Work, run: int) -> Response:
    """The run without its plan, which is cheap to ask for again and again."""
    return answer(run_summary(work.run(run)))


@routes.post("/runs/{run}/cancel", response_model=RunSummary)
def cancel_run(work: Work, run: int) -> Response:
    """A queued run ends at once. A running one ends in a second or so, and keeps its best plan."""
    return answer(run_summary(work.cancel(run)))


@routes.post("/runs/{run}/publish", response_model=RunSummary)
def publish_run(work: Work, run: int) -> Response:
    """Makes the plan the one that the shop works to, for its scenario and problem."""
    return answer(run_summary(work.publish(run)))


@routes.get("/runs/{run}/explanation", response_model=schemas.Explanation)
def explain_run(work: Work, run: int, order: str | None = None) -> Response:
    """One order's time by cause, or else what holds the whole schedule back."""
    return answer(document(work.explain(run, order)))


@routes.get("/runs/{run}/export", **file_of(*get_args(FileType)))
def export_run(
    work: Work,
    run: int,
    kind: Annotated[FileType, Query(alias="type")],
    content: Annotated[
        str | None, Query(description="For html: report or dispatch. For csv: a table.")
    ] = None,
) -> Response:
    data = render_run(work.database, run, f".{kind}", content)
    return download(data, f"{work.run(run).plant} run {run} {content or ''}", kind)


@routes.get("/comparison", response_model=schemas.Comparison)
def compare_runs(work: Work, runs: Compared) -> Response:
    return answer(document(work.compare(*runs)))


@routes.get("/comparison/export", **file_of("html"))
def export_comparison(work: Work, runs: Compared) -> Response:
    """The comparison as one page that needs no other file."""
    digest = work.compare(*runs).digest()
    return download(digest.html().encode(), digest.title.lower(), "html")
