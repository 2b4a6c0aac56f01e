"""Makes a list of changes in turn, and checks the plant that comes out."""

from collections.abc import Callable, Sequence

from planner.model.errors import Fault, InputError
from planner.model.plant import Plant
from planner.model.tables import TABLES
from planner.model.validate import validated
from planner.service.scenarios.changes.counts import set_count
from planner.service.scenarios.changes.edits import add_rows, remove_rows, set_cells, set_setting
from planner.service.scenarios.changes.layouts import Layout
from planner.service.scenarios.changes.spelling import COUNT, COUNTED, change_text
from planner.store.scenarios import Change

Layouts = Callable[[int], Layout]
_EDITS = {"set": set_cells, "add": add_rows, "remove": remove_rows}
_MOST_FAULTS = 10


class ChangeError(InputError):
    """Changes that do not apply to a revision. Each fault has the change's text as its place."""


def changed(plant: Plant, changes: Sequence[Change], layouts: Layouts) -> Plant:
    """Only the end is validated, as one change may lean on a later one."""
    if not changes:
        return plant
    stages, faults = [plant], []
    for change in changes:
        try:
            stages.append(_apply(stages[-1], change, layouts))
        except InputError as error:
            faults += [_blaming(change, fault) for fault in error.faults]
    if faults:
        raise ChangeError(*faults)
    try:
        return validated(stages[-1])
    except InputError as error:
        faults = list(error.faults)
    blamed = [_blaming(changes[_cause(stages, f) - 1], f) for f in faults[:_MOST_FAULTS]]
    if len(faults) > len(blamed):
        blamed.append(Fault(f"There are {len(faults) - len(blamed):,} more faults."))
    for change in changes:
        if change.action == "remove" and change.table in COUNTED:
            way_out = f"set {change.table}.{'/'.join(change.key)}.{COUNT}=0"
            blamed.append(Fault(f'"{way_out}" would also remove the rows that name it.'))
    raise ChangeError(*blamed)


def _apply(plant: Plant, change: Change, layouts: Layouts) -> Plant:
    if change.layout_run is not None:
        return layouts(change.layout_run).adopted_by(plant)
    if change.table not in TABLES:
        return set_setting(plant, change)
    edit = set_count if COUNT in change.cells else _EDITS[change.action]
    return edit(plant, TABLES[change.table], change)


def _cause(stages: Sequence[Plant], fault: Fault) -> int:
    """The number of a change that brings the fault in, found by bisection."""
    sound, faulty = 0, len(stages) - 1
    while faulty - sound > 1:
        middle = (sound + faulty) // 2
        try:
            validated(stages[middle])
            has_fault = False
        except InputError as error:
            has_fault = fault in error.faults
        sound, faulty = (sound, middle) if has_fault else (middle, faulty)
    return faulty


def _blaming(change: Change, fault: Fault) -> Fault:
    return Fault(str(fault), change_text(change))
