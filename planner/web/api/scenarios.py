"""A plant's scenarios."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from planner.model.errors import InputError
from planner.service.documents import document
from planner.service.scenarios.managing import Scenario
from planner.web.api.answers import answer, listed
from planner.web.api.bodies import NewScenario, ScenarioEdit
from planner.web.parameters import Name, Page, Paging, Work
from planner.web.rendering import address

routes = APIRouter(prefix="/api/plants/{plant}/scenarios", tags=["scenarios"])


@routes.get("", response_model=Page[Scenario])
def list_scenarios(
    work: Work,
    window: Paging,
    plant: Name,
    archived: Annotated[bool, Query(description="List the archived ones too.")] = False,
) -> Response:
    return listed(window.cut(work.scenarios(plant, archived=archived)))


@routes.post("", response_model=Scenario, status_code=201)
def add_scenario(work: Work, plant: Name, new: NewScenario) -> Response:
    added = work.add_scenario(plant, new.name, new.changes, parent=new.parent)
    return answer(document(added), 201, address("api", "plants", plant, "scenarios", added.name))


@routes.get("/{scenario}", response_model=Scenario)
def get_scenario(work: Work, plant: Name, scenario: Name) -> Response:
    return answer(document(work.scenario(plant, scenario)))


@routes.patch("/{scenario}", response_model=Scenario)
def change_scenario(work: Work, plant: Name, scenario: Name, edit: ScenarioEdit) -> Response:
    """Its earlier runs stay as they are."""
    if not edit.changes and not edit.drop:
        raise InputError("Give a change to append, or the number of one to drop.")
    return answer(document(work.change_scenario(plant, scenario, edit.changes, drop=edit.drop)))


@routes.post("/{scenario}/archive", response_model=Scenario)
def archive_scenario(work: Work, plant: Name, scenario: Name) -> Response:
    return answer(document(work.archive_scenario(plant, scenario)))


@routes.post("/{scenario}/restore", response_model=Scenario)
def restore_scenario(work: Work, plant: Name, scenario: Name) -> Response:
    return answer(document(work.archive_scenario(plant, scenario, archived=False)))
