"""From a source, or the name of a stored plant, to a queued run."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from planner.formats import Source
from planner.model.errors import InputError, NotFoundError, did_you_mean
from planner.model.plant import Plant
from planner.model.request import Request
from planner.service.inputs import pin, plant_of
from planner.service.plants import Imported, import_plant, plant_names
from planner.service.requests import asked_now
from planner.service.runs import create_run, named_runs
from planner.service.solving import kind_of
from planner.service.sources import read_source, source_name
from planner.store.database import Database
from planner.store.revisions import BASE
from planner.store.runs import Inputs, Run


class Submitted(NamedTuple):
    run: Run
    imported: Imported | None


def submit(
    database: Database,
    target: Source | Plant,
    request: Request,
    *,
    scenario: str = BASE,
    now: str | None = None,
    name: str | None = None,
    format: str | None = None,
    reading: Mapping[str, str] | None = None,
) -> Submitted:
    """Imports the target if it is a source, and queues a run of it."""

    def queued(inputs: Inputs) -> Run:
        if now is not None:
            inputs = replace(inputs, now=asked_now(plant_of(database, inputs), now, request))
        return create_run(database, inputs, request)

    if isinstance(target, str) and _is_stored_plant(database, target):
        if name or format or reading:
            raise InputError(f"{target} is a stored plant, so it takes no name, format or reading.")
        return Submitted(queued(pin(database, target, scenario)), None)
    read = read_source(target, format=format, name=name, reading=reading)
    # A request that will be refused must not leave a new revision behind.
    kind_of(request.problem).settle(read.plant, request)
    named_runs(database, request)
    if now is not None:
        asked_now(read.plant, now, request)
    if scenario != BASE:
        pin(database, read.plant.name, scenario)
    imported = import_plant(database, read, source_name(target))
    inputs = pin(database, imported.plant, scenario, imported.revision)
    return Submitted(queued(inputs), imported)


def _is_stored_plant(database: Database, target: str) -> bool:
    """A file or folder comes before a plant of the same name."""
    if os.path.lexists(target):
        return False
    names = plant_names(database)
    if target not in names and not Path(target).suffix and Path(target).name == target:
        hint = did_you_mean(target, names)
        raise NotFoundError(f'"{target}" is not a file, a folder or a plant in the database.{hint}')
    return target in names
