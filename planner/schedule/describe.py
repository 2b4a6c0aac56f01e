"""Turns a timetable into named rows, filling in the unattended work."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from planner.model.notes import Note, row_key, warning
from planner.model.plan import Operation, Plan, Task
from planner.schedule.hours import earliest_end, latest_start, open_between
from planner.schedule.metrics import measure
from planner.schedule.problem import Problem
from planner.schedule.records import NEVER, NONE, plain
from planner.schedule.shop import (
    ACTIVITIES,
    DROPOFF,
    HAUL,
    LOAD,
    PICKUP,
    RUN,
    SETUP,
    UNLOAD,
    delivery,
)
from planner.schedule.times import setup_times, work_times
from planner.schedule.timetable import Timetable, in_units

#: Vehicle, operator, start and end.
Piece = tuple[int, int, int, int]


def describe(problem: Problem, timetable: Timetable) -> Plan:
    rows = _Rows(problem, problem.slack.queued(problem.shop, timetable))
    operations = tuple(map(rows.operation, range(len(timetable.start))))
    tasks = tuple(task for number, row in enumerate(operations) for task in rows.tasks(number, row))
    plan = measure(problem.plant, problem.basis, operations, tasks)
    return replace(plan, note_data=(*problem.notes, *_delays(problem, timetable, operations)))


def _delays(problem: Problem, timetable: Timetable, rows: tuple[Operation, ...]) -> Iterator[Note]:
    """A note for each frozen step that could not start on time."""
    shop, plant = problem.shop, problem.plant
    batches = shop.operations
    delays = timetable.start - batches["earliest"]
    late = np.flatnonzero((batches["latest"] < NEVER) & (delays > 0))
    _, first_of_each_step = np.unique(batches["step"][late], return_index=True)
    for number in late[first_of_each_step]:
        row, delay = rows[number], in_units(shop, delays[number])
        about, unit = (
            row_key("operations", order=row.order, step=row.step),
            plant.settings.time_unit,
        )
        yield warning("freeze.late", about, facility=row.facility, delay=delay, unit=unit)


class _Rows:
    """Reads plain lists, since a NumPy record costs a microsecond for each field."""

    def __init__(self, problem: Problem, timetable: Timetable) -> None:
        shop, plant = problem.shop, problem.plant
        self._shop, self._store = shop, plant.settings.finished_store
        self._facilities = [row.facility for row in plant.facilities]
        # NONE indexes the None at the end.
        self._vehicles = [*(row.vehicle for row in plant.vehicles), None]
        self._operators = [*(row.operator for row in plant.operators), None]
        batches = shop.operations
        steps, options = (
            shop.steps[batches["step"]],
            shop.options[timetable.option[batches["step"]]],
        )
        self._orders = [problem.orders[order] for order in steps["order"].tolist()]
        self._facility = options["facility"].tolist()
        self._lots = np.stack([steps["number"], batches["batch"], batches["pieces"]], 1).tolist()
        instants = timetable.arrive, timetable.start, timetable.end, timetable.leave
        self._instants = np.stack(instants, 1).tolist()
        every = np.arange(len(batches))
        self._work = work_times(shop, every, timetable.option[batches["step"]]).tolist()
        setups = np.zeros(len(batches), np.int64)
        sequence = timetable.steps_in_order(shop)
        setups[shop.steps["first_operation"]] = setup_times(shop, timetable.option, sequence)
        self._setup = setups.tolist()
        follows = batches["before"] != NONE
        origins = np.where(follows, options["facility"][batches["before"]], batches["origin"])
        self._origin = origins.tolist()
        self._is_last = (batches["after"] == NONE).tolist()
        self._hours = shop.hours._replace(spans=plain(shop.hours.spans))
        self._attendants = problem.slack.attendants.tolist()
        self._calendar = shop.facilities["calendar"].tolist()
        self._given: dict[tuple[int, int], list[Piece]] = {}
        for number, activity, *piece in np.sort(timetable.tasks, order="start").tolist():
            self._given.setdefault((number, activity), []).append(tuple(piece))

    def operation(self, number: int) -> Operation:
        order, facility = self._orders[number], self._facilities[self._facility[number]]
        step, batch, pieces = self._lots[number]
        instants = (in_units(self._shop, time) for time in self._instants[number])
        return Operation(order.order, order.part, step, batch, pieces, facility, *instants)

    def tasks(self, number: int, row: Operation) -> Iterator[Task]:
        origin, facility = self._origin[number], self._facility[number]
        arrive, start, _, leave = self._instants[number]
        if self._setup[number]:
            pieces = self._given.get((number, SETUP)) or self._unhindered(
                facility, SETUP, start, self._setup[number]
            )
            yield from self._named(row.order, row.step, None, SETUP, None, row.facility, pieces)
        clock = start
        for activity, pieces in self._trip(number, origin, facility, arrive, -1):
            clock = max(clock, pieces[-1][-1])
            source = self._facilities[origin]
            yield from self._named(
                row.order, row.step, row.batch, activity, source, row.facility, pieces
            )
        for activity, duration in zip((LOAD, RUN, UNLOAD), self._work[number], strict=True):
            if duration:
                pieces = self._given.get((number, activity)) or self._unhindered(
                    facility, activity, clock, duration
                )
                clock = pieces[-1][-1]
                yield from self._named(
                    row.order, row.step, row.batch, activity, None, row.facility, pieces
                )
        if self._is_last[number] and self._store is not None:
            trip = delivery(self._shop, number)
            for activity, pieces in self._trip(trip, facility, self._shop.finished_store, leave, 1):
                yield from self._named(
                    row.order, None, row.batch, activity, row.facility, self._store, pieces
                )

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

    def _named(
        self,
        order: str,
        step: int | None,
        batch: int | None,
        activity: int,
        origin: str | None,
        facility: str,
        pieces: list[Piece],
    ) -> Iterator[Task]:
        for vehicle, operator, start, end in pieces:
            movers = self._vehicles[vehicle], self._operators[operator]
            times = in_units(self._shop, start), in_units(self._shop, end)
            yield Task(order, step, batch, ACTIVITIES[activity], origin, facility, *movers, *times)
