"""Dresses a textbook shop in the features of a real one, and measures it as the textbook does.

The first four leave the best plan as it is. The last two bind a little, so the best known value is
only a mark for them: longer hours can beat it, and too few operators may not reach it.
"""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime

from planner import Plant
from planner.model import tables as t
from planner.model.calendars import open_spans
from planner.model.validate import validated

_DAY, _LONG_DAY = "Day", "Long day"
_MONDAY_MORNING = datetime(2027, 1, 4, 8)
_HOUR = 3600


def _on_shifts(plant: Plant, *calendars: str) -> Plant:
    """The machines take the calendars in turn. Time zero is when they all first open."""
    ends = {_DAY: 16 * _HOUR, _LONG_DAY: 17 * _HOUR}
    return replace(
        plant,
        settings=replace(plant.settings, start=_MONDAY_MORNING),
        shifts=tuple(
            t.Shift(calendar=name, days=tuple(range(5)), start=8 * _HOUR, end=ends[name])
            for name in calendars
        ),
        facilities=tuple(
            replace(row, calendar=calendars[number % len(calendars)])
            for number, row in enumerate(plant.facilities)
        ),
    )


def _due_dates(plant: Plant) -> Plant:
    """Each order is due when the slowest machines would have done all steps, one at a time."""
    steps = (step for order in plant.orders for step in plant.steps(order))
    due = sum(max(row.run_time for row in step.values()) for step in steps)
    return replace(plant, orders=tuple(replace(row, due=due) for row in plant.orders))


def _attended(plant: Plant, skills: list[t.Skill]) -> Plant:
    names = dict.fromkeys(row.operator for row in skills)
    return replace(
        plant,
        facilities=tuple(replace(row, attended=("run",)) for row in plant.facilities),
        operators=tuple(t.Operator(operator=name) for name in names),
        skills=tuple(skills),
    )


def _own_operators(plant: Plant) -> Plant:
    machines = [row.facility for row in plant.facilities]
    return _attended(plant, [t.Skill(operator=f"At {name}", resource=name) for name in machines])


def _one_short(plant: Plant) -> Plant:
    machines = [row.facility for row in plant.facilities]
    crew = [f"W{number}" for number in range(1, len(machines))]
    return _attended(plant, [t.Skill(operator=w, resource=m) for w in crew for m in machines])


def _buffers(plant: Plant) -> Plant:
    rows = (replace(row, out_buffer=len(plant.orders)) for row in plant.facilities)
    return replace(plant, facilities=tuple(rows))


DRESSES: dict[str, Callable[[Plant], Plant]] = {
    "day-shift": lambda plant: _on_shifts(plant, _DAY),
    "due-dates": _due_dates,
    "own-operators": _own_operators,
    "buffers": _buffers,
    "two-calendars": lambda plant: _on_shifts(plant, _DAY, _LONG_DAY),
    "one-short": _one_short,
}
#: The families that can be dressed.
PLAIN = ("job-shop", "flexible")


def dressed(plant: Plant, dress: str) -> Plant:
    return validated(DRESSES[dress](plant))


def open_time(plant: Plant, makespan: float) -> float:
    """A dressed plant's makespan, counting only the day shift if it has one."""
    if not plant.shifts:
        return makespan
    spans = open_spans(plant, "", _DAY, 0, plant.clock.milliseconds(makespan))
    return sum(closes - opens for opens, closes in spans) / plant.clock.unit
