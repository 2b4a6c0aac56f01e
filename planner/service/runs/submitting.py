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
from planner.service.plants.importing import Imported, import_plant, plant_names
from planner.service.plants.sources import read_source, source_name
from planner.service.requests import asked_now
from planner.service.runs.inputs import inputs_of, pin, plant_of
from planner.service.runs.managing import create_run, named_runs
from planner.service.scenarios.changes import ChangeError
from planner.service.solving import kind_of, now_for
from planner.store.database import Database
from planner.store.revisions import BASE
from planner.store.runs import Inputs, Run, Ticket


class KeyTakenError(InputError):
    """An idempotency key has come back with another request."""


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
    if isinstance(target, str) and _is_stored_plant(database, target):
        if name or format or reading:
            raise InputError(f"{target} is a stored plant, so it takes no name, format or reading.")
        return Submitted(queue_run(database, pin(database, target, scenario), request, now), None)
    read = read_source(target, format=format, name=name, reading=reading)
    # A request that will be refused must not leave a new revision behind.
    kind = kind_of(request.problem)
    kind.settle(read.plant, request)
    named_runs(database, request)
    if now is not None:
        asked_now(read.plant, now, request)
    if scenario == BASE:
        kind.require_tables(read.plant, request)
    else:
        if read.plant.name not in plant_names(database):
            cause = f'{read.plant.name} has not been imported, so it has no scenario "{scenario}".'
            raise NotFoundError(f"{cause} Import it, and then add the scenario.")
        pin(database, read.plant.name, scenario)
    imported = import_plant(database, read, source_name(target))
    inputs = pin(database, imported.plant, scenario, imported.revision)
    return Submitted(queue_run(database, inputs, request, now), imported)


def queue_run(
    database: Database,
    inputs: Inputs,
    request: Request,
    now: str | None = None,
    key: str | None = None,
) -> Run:
    """The same request under the same `key` gives the run that it made the first time."""
    if now is not None:
        inputs = replace(inputs, now=asked_now(plant_of(database, inputs), now, request))
    run = create_run(database, inputs, request, Ticket(idempotency_key=key))
    if key is not None and not _is_same(database, run, inputs, request):
        raise KeyTakenError(f"The idempotency key is that of run {run.id}, a different request.")
    return run


def _is_same(database: Database, run: Run, inputs: Inputs, request: Request) -> bool:
    """An import between the two requests may have changed the default objective and "now"."""
    asked = replace(request, objective=request.objective or run.request.objective)
    if (run.plant, run.scenario, run.request) != (inputs.plant, inputs.scenario, asked):
        return False
    if inputs.now is not None or run.now == 0:
        return run.now == (inputs.now or 0)
    try:
        return run.now == now_for(plant_of(database, inputs_of(database, run.id)), request)
    except ChangeError:
        return True


def _is_stored_plant(database: Database, target: str) -> bool:
    """A file or folder comes before a plant of the same name."""
    if os.path.lexists(target):
        return False
    names = plant_names(database)
    if target not in names and not Path(target).suffix and Path(target).name == target:
        hint = did_you_mean(target, names)
        raise NotFoundError(f'"{target}" is not a file, a folder or a plant in the database.{hint}')
    return target in names
