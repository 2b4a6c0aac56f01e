"""Turns a timetable into named rows, filling in the unattended work."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from planner.engine.jit import Ints
from planner.model.bulk import rows_from
from planner.model.notes import Note, row_key, warning
from planner.model.plan import Operation, Plan, Task
from planner.schedule.hours import earliest_end, latest_start, open_between
from planner.schedule.metrics import measure
from planner.schedule.problem import Problem
from planner.schedule.records import NEVER, NONE, plain
from planner.schedule.shop import ACTIVITIES, DROPOFF, HAUL, LOAD, PICKUP, SETUP, delivery
from planner.schedule.times import setup_times, work_times
from planner.schedule.timetable import Timetable, in_units

#: Vehicle, operator, start and end.
Piece = tuple[int, int, int, int]
_BLANK = np.array(None)


def describe(problem: Problem, timetable: Timetable) -> Plan:
    rows = _Rows(problem, problem.slack.queued(problem.shop, timetable))
    operations = rows.operations()
    plan = measure(problem.plant, problem.basis, problem.left, operations, rows.tasks())
    return replace(plan, note_data=(*problem.notes, *_delays(problem, timetable, operations)))


def _delays(problem: Problem, timetable: Timetable, rows: tuple[Operation, ...]) -> Iterator[Note]:
    """A note for each frozen step that could not start on time."""
    shop, unit = problem.shop, problem.plant.settings.time_unit
    batches = shop.operations
    delays = timetable.start - batches["earliest"]
    late = np.flatnonzero((batches["latest"] < NEVER) & (delays > 0))
    _, first_of_each_step = np.unique(batches["step"][late], return_index=True)
    for number in late[first_of_each_step]:
        row, delay = rows[number], in_units(shop, delays[number])
        about = row_key("operations", order=row.order, step=row.step)
        yield warning("freeze.late", about, facility=row.facility, delay=delay, unit=unit)


def _picked(values: Iterable[Any], numbers: Ints) -> Any:
    """The value for each number, and None for NONE."""
    return np.array([*values, None], object)[numbers]


class _Rows:
    """Loops read plain lists, since a NumPy record costs a microsecond for each field."""

    def __init__(self, problem: Problem, timetable: Timetable) -> None:
        self._shop = shop = problem.shop
        self._problem, self._timetable = problem, timetable
        batches = shop.operations
        self._order, self._step = (
            shop.steps[name][batches["step"]] for name in ("order", "number")
        )
        self._facility = shop.options["facility"][timetable.option[batches["step"]]]
        every = np.arange(len(batches))
        self._work = work_times(shop, every, timetable.option[batches["step"]]).tolist()
        setups = np.zeros(len(batches), np.int64)
        sequence = timetable.steps_in_order(shop)
        setups[shop.steps["first_operation"]] = setup_times(shop, timetable.option, sequence)
        self._setup = setups.tolist()
        before = batches["before"]
        self._origin = np.where(before != NONE, self._facility[before], batches["origin"])
        self._hours = shop.hours._replace(spans=plain(shop.hours.spans))
        self._attendants = problem.slack.attendants.tolist()
        self._calendar = shop.facilities["calendar"].tolist()
        self._given: dict[tuple[int, int], list[Piece]] = {}
        for number, activity, *piece in np.sort(timetable.tasks, order="start").tolist():
            self._given.setdefault((number, activity), []).append(tuple(piece))

    def operations(self) -> tuple[Operation, ...]:
        orders, batches = self._problem.orders, self._shop.operations
        columns = {
            "order": _picked((row.order for row in orders), self._order),
            "part": _picked((row.part for row in orders), self._order),
            "step": self._step,
            "batch": batches["batch"],
            "quantity": batches["pieces"],
            "facility": self._places(self._facility),
        }
        for name in ("arrive", "start", "end", "leave"):
            columns[name] = self._in_units(getattr(self._timetable, name))
        return rows_from(Operation, len(batches), {n: v.tolist() for n, v in columns.items()})

    def tasks(self) -> tuple[Task, ...]:
        shop, plant = self._shop, self._problem.plant
        found = [
            (work, kind, *piece) for work, kind, pieces in self._activities() for piece in pieces
        ]
        work, kind, vehicle, operator, start, end = np.array(found, np.int64).reshape(-1, 6).T
        number, delivers = work % max(1, len(shop.operations)), work >= len(shop.operations)
        origin = np.where(delivers, self._facility[number], self._origin[number])
        columns = {
            "order": _picked((row.order for row in self._problem.orders), self._order[number]),
            "step": np.where(delivers, _BLANK, self._step[number]),
            "batch": np.where(kind == SETUP, _BLANK, shop.operations["batch"][number]),
            "activity": _picked(ACTIVITIES, kind),
            "from_": self._places(np.where(kind >= PICKUP, origin, NONE)),
            "facility": self._places(
                np.where(delivers, shop.finished_store, self._facility[number])
            ),
            "vehicle": _picked((row.vehicle for row in plant.vehicles), vehicle),
            "operator": _picked((row.operator for row in plant.operators), operator),
            "start": self._in_units(start),
            "end": self._in_units(end),
        }
        return rows_from(Task, len(found), {n: v.tolist() for n, v in columns.items()})

    def _places(self, facilities: Ints) -> Any:
        return _picked((row.facility for row in self._problem.plant.facilities), facilities)

    def _in_units(self, ticks: Ints) -> Any:
        return ticks.astype(np.float64) * self._shop.tick / self._shop.unit

    def _activities(self) -> Iterator[tuple[int, int, list[Piece]]]:
        """Each operation's or trip's activities in turn, with their pieces."""
        shop, times, given = self._shop, self._timetable, self._given
        is_delivered = (shop.operations["after"] == NONE) & (shop.finished_store != NONE)
        columns = self._origin, self._facility, times.arrive, times.start, times.leave, is_delivered
        moves = len(shop.ride) + len(shop.vehicles) > 0
        for number, row in enumerate(zip(*(column.tolist() for column in columns), strict=True)):
            origin, facility, arrive, clock, leave, delivers = row
            if setup := self._setup[number]:
                pieces = given.get((number, SETUP))
                yield number, SETUP, pieces or self._unhindered(facility, SETUP, clock, setup)
            for kind, pieces in self._trip(number, origin, facility, arrive, -1) if moves else ():
                clock = max(clock, pieces[-1][-1])
                yield number, kind, pieces
            for kind, time in enumerate(self._work[number], LOAD):
                if time:
                    pieces = given.get((number, kind)) or self._unhindered(
                        facility, kind, clock, time
                    )
                    clock = pieces[-1][-1]
                    yield number, kind, pieces
            if delivers:
                trip = delivery(shop, number)
                for kind, pieces in self._trip(trip, facility, shop.finished_store, leave, 1):
                    yield trip, kind, pieces

    def _unhindered(self, facility: int, activity: int, known: int, duration: int) -> list[Piece]:
        """Work that waits for nobody. A set-up ends by the known instant; the rest begins there."""
        hours, calendar = self._hours, self._calendar[facility]
        if activity == SETUP:
            window = latest_start(hours, calendar, known, duration), known
        else:
            window = known, earliest_end(hours, calendar, known, duration)
        operator = self._attendants[facility][activity]
        return [(NONE, operator, *span) for span in open_between(hours, calendar, *window)]

    def _trip(
        self, trip: int, origin: int, to: int, known: int, direction: int
    ) -> Iterator[tuple[int, list[Piece]]]:
        """A trip's activities. A conveyor ride runs forward or back from its known instant."""
        if len(self._shop.ride) and origin != NONE and (ride := int(self._shop.ride[origin, to])):
            start, end = sorted((known, known + direction * ride))
            yield HAUL, [(NONE, NONE, start, end)]
        for activity in (PICKUP, HAUL, DROPOFF):
            if (trip, activity) in self._given:
                yield activity, self._given[trip, activity]
