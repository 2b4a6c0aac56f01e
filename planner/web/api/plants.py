"""Plants, their tables and their revisions."""

from typing import Annotated

from fastapi import APIRouter, File, Query, Response

from planner.report.answers.differences import RevisionDifferences
from planner.report.answers.history import History
from planner.service.documents import Document, document
from planner.service.exports import render_plant, render_template
from planner.service.plants.browsing import table_rows, table_sizes
from planner.service.plants.importing import Imported
from planner.service.records import BASE, Revision
from planner.service.runs.inputs import pin, plant_of
from planner.web.api import schemas
from planner.web.api.answers import answer, download, file_of, listed
from planner.web.api.bodies import PlantFiles
from planner.web.parameters import Name, Page, Paging, Work

routes = APIRouter(prefix="/api", tags=["plants"])


@routes.get("/template", **file_of("xlsx"))
def get_template() -> Response:
    """A workbook to fill in, with examples and help."""
    return download(render_template(), "plant", "xlsx")


@routes.get("/plants", response_model=Page[schemas.PlantSummary])
def list_plants(work: Work, window: Paging) -> Response:
    return listed(window.cut(work.plants()), lambda plant: _summary(work, plant))


@routes.post("/plants", response_model=Imported)
def import_plant(work: Work, upload: Annotated[PlantFiles, File()]) -> Response:
    """Stores the files as their plant's next revision, unless nothing has changed."""
    return answer(document(upload.import_into(work)))


@routes.get("/plants/{plant}", response_model=schemas.PlantSummary)
def get_plant(work: Work, plant: Name) -> Response:
    return answer(_summary(work, plant))


@routes.get("/plants/{plant}/tables/{table}", response_model=Page[schemas.TableRow])
def list_rows(
    work: Work,
    window: Paging,
    plant: Name,
    table: Name,
    scenario: str = BASE,
    revision: int | None = None,
    search: Annotated[str, Query(description="Words that a row must all have.")] = "",
) -> Response:
    rows = table_rows(work.plant(plant, scenario=scenario, revision=revision), table, search)
    return listed(window.cut(rows), lambda row: row._asdict())


@routes.get("/plants/{plant}/export", **file_of("xlsx"))
def export_plant(
    work: Work, plant: Name, scenario: str = BASE, revision: int | None = None
) -> Response:
    """The tables as a workbook that imports to the same plant."""
    data = render_plant(work.plant(plant, scenario=scenario, revision=revision))
    return download(data, plant if scenario == BASE else f"{plant} {scenario}", "xlsx")


@routes.get("/plants/{plant}/revisions", response_model=Page[Revision])
def list_revisions(work: Work, window: Paging, plant: Name) -> Response:
    """Newest first."""
    return listed(window.cut(work.revisions(plant)))


@routes.get("/plants/{plant}/differences", response_model=RevisionDifferences)
def get_differences(
    work: Work, plant: Name, before: int | None = None, after: int | None = None
) -> Response:
    """What changed between two revisions, by default the last two."""
    return answer(document(work.diff(plant, before, after)))


@routes.get("/plants/{plant}/history", response_model=History)
def get_history(
    work: Work, plant: Name, scenario: str | None = None, problem: str | None = None
) -> Response:
    return answer(document(work.history(plant, scenario=scenario, problem=problem)))


def _summary(work: Work, name: str) -> Document:
    inputs = pin(work.database, name)
    plant = plant_of(work.database, inputs)
    return {
        "plant": name,
        "revision": inputs.revision,
        "timezone": plant.settings.timezone,
        "time_unit": plant.settings.time_unit,
        "tables": table_sizes(plant),
    }
