"""Queues one run for each combination of values, and gathers their results."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

from planner.model import limits
from planner.model.errors import InputError
from planner.model.request import Request
from planner.report.answers.figures import Figures
from planner.report.answers.sweep import Sweep
from planner.service.requests import asked_now
from planner.service.runs.inputs import pin, plant_of
from planner.service.runs.managing import create_run, named_runs
from planner.service.runs.queueing import cancel
from planner.service.scenarios.changes import change_text, read_change
from planner.service.scenarios.managing import with_changes
from planner.service.solving import kind_of
from planner.store import figures, sweeps
from planner.store.database import Database
from planner.store.revisions import BASE
from planner.store.runs import Ticket
from planner.store.scenarios import Change

MOST_RUNS = 1_000
# Below zero, so that a sweep makes way for a single run or a job.
_PRIORITY = -1
_RANGE = re.compile(r"([0-9]{1,18})\.\.([0-9]{1,18})")


def start_sweep(
    database: Database,
    plant: str,
    vary: Sequence[str],
    request: Request,
    scenario: str = BASE,
    now: str | None = None,
) -> Sweep:
    """Each of `vary` is like `vehicles.*.count=1,2,3`. If any value is refused, no run is made."""
    axes = list(map(_axis, vary))
    varied = [_target(axis[0]) for axis in axes]
    if not axes or len(set(varied)) < len(axes):
        raise InputError(
            "A sweep varies one thing or more, each once, as in vehicles.*.count=1,2,3"
        )
    _require_few(math.prod(map(len, axes)))
    inputs, combinations = pin(database, plant, scenario), list(product(*axes))
    # One objective for all, though a value may add or remove the due dates that decide it.
    kind = kind_of(request.problem)
    request = kind.settle(plant_of(database, inputs), request)
    named_runs(database, request)
    drafts = [with_changes(inputs, changes) for changes in combinations]
    for index, draft in enumerate(drafts):
        changed = plant_of(database, draft)
        kind.require_tables(changed, request)
        if now is not None:
            drafts[index] = replace(draft, now=asked_now(changed, now, request))
    with database.writing() as connection:
        sweep = sweeps.add_sweep(connection, plant, scenario, varied)
    for changes, draft in zip(combinations, drafts, strict=True):
        values = tuple(value for change in changes for value in change.cells.values())
        ticket = Ticket(priority=_PRIORITY, sweep_id=sweep, sweep_values=values)
        create_run(database, draft, request, ticket)
    return get_sweep(database, sweep)


def get_sweep(database: Database, sweep: int) -> Sweep:
    with database.reading() as connection:
        stored = sweeps.get_sweep(connection, sweep)
        return Sweep(*stored, tuple(Figures(**row) for row in figures.of_sweep(connection, sweep)))


def cancel_sweep(database: Database, sweep: int) -> Sweep:
    """Cancels the runs that have not ended: the last first, so that no worker moves on to it."""
    for each in reversed(get_sweep(database, sweep).runs):
        with suppress(InputError):
            cancel(database, each.run)
    return get_sweep(database, sweep)


def list_sweeps(database: Database, plant: str | None = None) -> list[Sweep]:
    """Newest first."""
    with database.reading() as connection:
        found = sweeps.list_sweeps(connection, plant)
    return [get_sweep(database, each.id) for each in found]


def _axis(text: str) -> list[Change]:
    """One change for each value. `2..5` stands for the whole numbers from 2 to 5."""
    change = read_change(f"set {text}")
    ((column, listed),) = change.cells.items()
    values: list[str] = []
    for value in map(str.strip, listed.split(",")):
        ends = _RANGE.fullmatch(value)
        if ends is None or int(ends[1]) > int(ends[2]):
            values.append(value)
        else:
            _require_few(len(values) + int(ends[2]) - int(ends[1]) + 1)
            values += map(str, range(int(ends[1]), int(ends[2]) + 1))
    if len(set(values)) < len(values):
        raise InputError(f"A value is given twice in {text}.")
    return [replace(change, cells={column: value}) for value in values]


def _target(change: Change) -> str:
    bare = replace(change, cells=dict.fromkeys(change.cells, ""))
    return change_text(bare).removeprefix("set ").removesuffix("=")


def _require_few(runs: int) -> None:
    if runs > MOST_RUNS:
        raise InputError(f"{limits.too_many(runs, 'runs in a sweep', MOST_RUNS)} Try fewer values.")
