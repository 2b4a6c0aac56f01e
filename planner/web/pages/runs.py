"""Runs: their list, one run's page, and the answers about them."""

from functools import lru_cache, partial

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse
from markupsafe import Markup

from planner.model.request import PROBLEMS
from planner.report.answers.digest import Digest
from planner.report.view import RunView
from planner.service.collector import collector_paused
from planner.service.records import BASE, Run
from planner.service.runs.inputs import basis_of, inputs_of, plant_of
from planner.service.runs.managing import find_runs
from planner.service.scenarios.sweeps import get_sweep
from planner.service.workspace import Workspace
from planner.web.parameters import Compared, Offset, Window, Work
from planner.web.rendering import fragment, link, page

routes = APIRouter()

#: Past this many characters of chart, the page does not wait for the tables below it.
_LARGE_HEAD = 500_000
_LOOKED_BACK = 50


@routes.get("/runs")
def runs_page(
    request: Request,
    work: Work,
    plant: str = "",
    scenario: str = "",
    problem: str = "",
    offset: Offset = 0,
) -> Response:
    window = Window(offset=offset)
    found = find_runs(
        work.database,
        plant=plant or None,
        scenario=scenario or None,
        problem=problem or None,
        limit=window.reach,
        offset=offset,
    )
    return page(
        request,
        "runs.html",
        title="Runs",
        runs=window.page(found),
        window=window,
        chosen={"plant": plant, "scenario": scenario, "problem": problem},
        choices={
            "plant": work.plants(),
            "scenario": [each.name for each in work.scenarios(plant)] if plant else [],
            "problem": PROBLEMS,
        },
    )


@routes.get("/runs/{run}")
def run_page(request: Request, work: Work, run: int) -> Response:
    found = work.run(run)
    head = _part(work, run, "head") if found.has_plan else None
    return page(
        request,
        "run.html",
        title=f"Run {run}",
        run=found,
        head=head,
        details=_part(work, run, "details") if head and len(head) < _LARGE_HEAD else None,
        baseline=_baseline(work, found) if found.has_plan else None,
    )


@routes.get("/runs/{run}/details")
def run_details(work: Work, run: int) -> Response:
    return HTMLResponse(_part(work, run, "details") if work.run(run).has_plan else "")


@routes.get("/runs/{run}/explanation")
def explanation_page(request: Request, work: Work, run: int, order: str | None = None) -> Response:
    digest, links = _explanation(work, run, order), partial(link, run=run)
    return page(request, "explanation.html", run=work.run(run), digest=digest, link=links)


@routes.get("/compare")
def compare_page(request: Request, work: Work, runs: Compared = []) -> Response:  # noqa: B006
    comparison = work.compare(*runs)
    return page(request, "compare.html", runs=comparison.runs, digest=comparison.digest())


@routes.get("/sweeps/{sweep}")
def sweep_page(request: Request, work: Work, sweep: int) -> Response:
    found = get_sweep(work.database, sweep)
    return page(request, "sweep.html", sweep=found, digest=found.digest())


# A run's plan never changes, and a large one takes seconds to draw or to explain.
@lru_cache(maxsize=32)
@collector_paused()
def _part(work: Workspace, run: int, name: str) -> Markup:
    return fragment(f"report/run-{name}.html", view=_view(work, run))


@lru_cache(maxsize=1)
def _view(work: Workspace, run: int) -> RunView:
    inputs = inputs_of(work.database, run)
    plant, basis = plant_of(work.database, inputs), basis_of(work.database, inputs)
    return RunView(plant, work.result(run), basis)


@lru_cache(maxsize=16)
def _explanation(work: Workspace, run: int, order: str | None) -> Digest:
    return work.explain(run, order).digest()


def _baseline(work: Workspace, run: Run) -> Run | None:
    """The plan to set a run against: its scenario's published one, or else that of `base`."""
    for scenario, published in ((run.scenario, True), (BASE, True), (BASE, False)):
        for other in find_runs(
            work.database,
            plant=run.plant,
            problem=run.request.problem,
            scenario=scenario,
            state=None if published else "done",
            published=published,
            limit=_LOOKED_BACK,
        ):
            if other.id != run.id and other.has_plan and (published or not other.sweep_values):
                return other
    return None
