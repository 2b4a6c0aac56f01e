"""Uploading a plant, and looking back at its revisions and plans."""

from typing import Annotated

from fastapi import APIRouter, File, Request, Response

from planner.model.errors import InputError
from planner.service.records import CONVENTIONS, FORMATS
from planner.web.api.bodies import PlantFiles
from planner.web.parameters import Name, Offset, Window, Work
from planner.web.rendering import page

routes = APIRouter()

_REVISIONS = 12


@routes.get("/upload")
def upload_page(request: Request, plant: str = "") -> Response:
    return _upload_page(request, {"plant": plant})


@routes.post("/upload")
def upload(request: Request, work: Work, files: Annotated[PlantFiles, File()]) -> Response:
    try:
        imported = files.import_into(work)
    except InputError as error:
        return _upload_page(request, files.model_dump(exclude={"files"}), error)
    is_update = imported.changed and imported.revision > 1
    changes = work.diff(imported.plant, after=imported.revision).digest() if is_update else None
    return page(request, "imported.html", title=imported.plant, imported=imported, digest=changes)


@routes.get("/plants/{plant}/revisions")
def revisions_page(
    request: Request,
    work: Work,
    plant: Name,
    before: int | None = None,
    after: int | None = None,
    offset: Offset = 0,
) -> Response:
    revisions, window = work.revisions(plant), Window(_REVISIONS, offset)
    return page(
        request,
        "revisions.html",
        plant=plant,
        zone=work.plant(plant).clock.zone,
        newest=revisions[0].number,
        revisions=window.cut(revisions),
        window=window,
        changes=work.diff(plant, before, after),
    )


@routes.get("/plants/{plant}/history")
def history_page(request: Request, work: Work, plant: Name, scenario: str = "") -> Response:
    return page(
        request,
        "history.html",
        plant=plant,
        scenario=scenario,
        scenarios=work.scenarios(plant, archived=True),
        digest=work.history(plant, scenario=scenario or None).digest(),
    )


def _upload_page(
    request: Request, given: dict[str, str | None], error: InputError | None = None
) -> Response:
    return page(
        request,
        "upload.html",
        title="Upload a plant",
        given=given,
        faults=error.faults if error else (),
        formats=FORMATS,
        settings=CONVENTIONS,
    )
