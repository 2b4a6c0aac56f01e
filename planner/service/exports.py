"""Writes a stored run or plant to a file."""

import json
from io import BytesIO
from pathlib import Path

from planner import report
from planner.formats import is_read_with, write_template, write_workbook
from planner.model.errors import InputError
from planner.model.plant import Plant
from planner.report.exporting import write_whole
from planner.service.jobs.managing import list_jobs
from planner.service.plants.importing import plant_names
from planner.service.plants.revisions import list_revisions
from planner.service.runs.documents import run_document
from planner.service.runs.inputs import basis_of, inputs_of, plant_of, result_of
from planner.service.runs.managing import get_run
from planner.store.database import Database


def render_run(database: Database, run_id: int, suffix: str, content: str | None = None) -> bytes:
    """The run as a file of this type. `content` chooses the page of HTML, or the table of CSV."""
    run, result = get_run(database, run_id), result_of(database, run_id)
    suffixes = (*report.suffixes(result), ".json")
    if suffix.lower() not in suffixes:
        cause = f'"{suffix}" is not a file type for a {result.problem} run.'
        raise InputError(f"{cause} Choose from: {', '.join(suffixes)}.")
    if suffix.lower() == ".json":
        if content is not None:
            raise InputError(f'JSON holds the whole run, so "{content}" cannot be chosen.')
        return f"{json.dumps(run_document(run, result))}\n".encode()
    if run.status is None or not run.ended:
        raise InputError(f"Run {run_id} has no plan to export: its state is {run.state}.")
    inputs = inputs_of(database, run_id)
    return report.render(
        plant_of(database, inputs),
        result,
        suffix,
        title=f"{run.plant}, {run.scenario}: run {run.id}",
        content=content,
        basis=basis_of(database, inputs),
    )


def export_run(database: Database, run_id: int, path: Path, content: str | None = None) -> None:
    _spare_sources(database, path)
    write_whole(path, render_run(database, run_id, path.suffix, content))


def export_plant(database: Database, plant: Plant, path: Path) -> None:
    if path.suffix.lower() != ".xlsx":
        raise InputError(
            f"A plant is exported as a workbook, so the name must end in .xlsx: {path}"
        )
    _spare_sources(database, path)
    write_whole(path, render_plant(plant))


def _spare_sources(database: Database, path: Path) -> None:
    """A source holds notes, formulas and new rows that the database cannot give back."""
    sources = {job.source: job.plant for job in list_jobs(database)}
    for plant in plant_names(database):
        sources |= {revision.source: plant for revision in list_revisions(database, plant)}
    for source, plant in sources.items():
        # An upload is recorded by its bare name, which is no place on this machine.
        if source and Path(source).is_absolute() and is_read_with(Path(source), path):
            raise InputError(f"The plant {plant} is read from {path}. Choose another name.")


def render_plant(plant: Plant) -> bytes:
    workbook = BytesIO()
    write_workbook(plant, workbook)
    return workbook.getvalue()


def render_template() -> bytes:
    workbook = BytesIO()
    write_template(workbook)
    return workbook.getvalue()
