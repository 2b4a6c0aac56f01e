"""Restates a plan for a revision whose time zero or time unit has changed."""

from dataclasses import replace
from typing import TypeVar

from planner.model.clock import Clock
from planner.model.plan import Operation, Plan, Task
from planner.report.answers.moves import Clocks

P = TypeVar("P", bound=Plan)
Row = TypeVar("Row", Operation, Task)


def rebased(plan: P, old: Clock, new: Clock) -> P:
    """The plan with its operations and tasks at the same moments, counted by the new clock."""
    if (old.zero, old.unit) == (new.zero, new.unit):
        return plan
    on_new_clock = Clocks(new, old).instant

    def moved(row: Row, *names: str) -> Row:
        instants = {name: on_new_clock(getattr(row, name)) for name in names}
        return replace(row, **instants)  # type: ignore[arg-type]

    return replace(
        plan,
        operations=tuple(moved(row, "arrive", "start", "end", "leave") for row in plan.operations),
        tasks=tuple(moved(row, "start", "end") for row in plan.tasks),
    )
