"""Sweeps: one run for each combination of values."""

from fastapi import APIRouter, Response

from planner.report.answers.sweep import Sweep
from planner.service.documents import document
from planner.service.requests import make_request
from planner.service.runs.handover import hand_over
from planner.service.scenarios import sweeps
from planner.web.api.answers import answer, listed
from planner.web.api.bodies import NewSweep
from planner.web.parameters import Page, Paging, Work
from planner.web.rendering import address

routes = APIRouter(prefix="/api/sweeps", tags=["sweeps"])


@routes.get("", response_model=Page[Sweep])
def list_sweeps(work: Work, window: Paging, plant: str | None = None) -> Response:
    """Newest first."""
    return listed(window.cut(sweeps.list_sweeps(work.database, plant)))


@routes.post("", response_model=Sweep, status_code=202)
def start_sweep(work: Work, new: NewSweep) -> Response:
    """If any value is refused, no run is made."""
    request = make_request(new.choices())
    started = sweeps.start_sweep(work.database, new.plant, new.vary, request, new.scenario)
    hand_over(work.database, [each.run for each in started.runs])
    return answer(document(started), 202, address("api", "sweeps", started.sweep))


@routes.get("/{sweep}", response_model=Sweep)
def get_sweep(work: Work, sweep: int) -> Response:
    return answer(document(sweeps.get_sweep(work.database, sweep)))


@routes.post("/{sweep}/cancel", response_model=Sweep)
def cancel_sweep(work: Work, sweep: int) -> Response:
    """Cancels the runs that have not ended."""
    return answer(document(sweeps.cancel_sweep(work.database, sweep)))
