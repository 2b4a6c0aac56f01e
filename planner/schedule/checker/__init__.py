"""Checks a schedule against the plant's tables. It shares no logic with the solvers."""

from planner.model.plan import Result
from planner.model.plant import Plant
from planner.model.request import Basis, Request
from planner.schedule.checker import buffers, figures, freeze, machines, moves, supplies, work
from planner.schedule.checker.rows import Rows
from planner.schedule.checker.rulebook import Rulebook


def check(plant: Plant, request: Request, basis: Basis, result: Result) -> list[str]:
    """Every way in which a result breaks the rules, as a sentence each."""
    rows = Rows(plant, basis, result)
    # The rules cannot be read against rows that are missing or in the wrong place.
    if rows.faults:
        return rows.faults
    book = Rulebook(plant, basis, rows.horizon)
    return [
        *machines.faults(book, rows),
        *moves.faults(book, rows),
        *buffers.faults(book, rows),
        *work.faults(book, rows),
        *supplies.faults(book, rows, result),
        *freeze.faults(book, rows, result.note_data),
        *figures.faults(book, rows, request, result),
    ]
