"""The pages on which a plant or one of its scenarios is planned."""

from typing import Any

from fastapi import APIRouter, Request, Response

from planner.report.answers.differences import differences_section
from planner.report.answers.digest import Digest
from planner.service.runs.managing import find_runs
from planner.service.scenarios.sweeps import list_sweeps
from planner.web.pages.solving import likely_problem, offers
from planner.web.parameters import Name, Work
from planner.web.rendering import page

routes = APIRouter()

_RECENT = 10


@routes.get("/plants/{plant}")
def plant_page(request: Request, work: Work, plant: Name) -> Response:
    return page(
        request,
        "plant.html",
        scenarios=work.scenarios(plant, archived=True),
        published=find_runs(work.database, plant=plant, published=True),
        **_planning(work, plant, None),
    )


@routes.get("/plants/{plant}/scenarios/{scenario}")
def scenario_page(request: Request, work: Work, plant: Name, scenario: Name) -> Response:
    found = work.scenario(plant, scenario)
    changes = differences_section("What it changes", found.differences)
    return page(
        request,
        "scenario.html",
        scenario=found,
        digest=Digest(title=scenario, sections=[changes] if found.differences else []),
        **_planning(work, plant, scenario),
    )


def _planning(work: Work, plant: str, scenario: str | None) -> dict[str, Any]:
    runs = find_runs(work.database, plant=plant, scenario=scenario, limit=_RECENT)
    sweeps = [s for s in list_sweeps(work.database, plant) if scenario in (None, s.scenario)]
    return {
        "plant": plant,
        "runs": runs,
        "sweeps": sweeps[:_RECENT],
        "offers": offers(),
        "problem": likely_problem(work.plant(plant)),
    }
