"""What the tables say about set-ups, travel, skills and open hours, in milliseconds."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import product

from planner.model.machines import Machines
from planner.model.plant import Plant
from planner.model.request import Basis
from planner.model.tables import Haul, Routing

# Which of a load's part, origin and destination a row of hauls names, most specific first.
_HAUL_PATTERNS = sorted(product((True, False), repeat=3), key=sum, reverse=True)
_ANY_LOAD = Haul(vehicle="")


class Hours:
    """A resource's open time, as the rising instants at which it opens and closes in turn."""

    def __init__(self, changes: list[int]) -> None:
        self._changes = changes

    def covers(self, start: int, end: int) -> bool:
        index = bisect_right(self._changes, start)
        return index % 2 == 1 and end <= self._changes[index]

    def closes_at(self, instant: int) -> bool:
        return self.covers(instant - 1, instant) and not self.covers(instant, instant)

    def closed_throughout(self, start: int, end: int) -> bool:
        index = bisect_right(self._changes, start)
        return index % 2 == 0 and index == bisect_right(self._changes, end - 1)

    def after(self, begin: float, duration: int) -> float:
        """When work that may begin at an instant ends. Past what is known, that is infinite."""
        changes = self._changes
        for index in (
            range(bisect_right(changes, begin) // 2 * 2, len(changes), 2) if duration else ()
        ):
            begin = max(begin, changes[index])
            if begin + duration <= changes[index + 1]:
                return begin + duration
            duration -= int(changes[index + 1] - begin)
        return math.inf if duration else begin


class Rulebook:
    """Answers from the rows of the tables. Calendars are known up to `horizon`."""

    def __init__(self, plant: Plant, basis: Basis, horizon: int) -> None:
        self.plant = plant
        self.basis = basis
        self.milliseconds = plant.clock.milliseconds
        self.now = self.milliseconds(basis.now)
        self.facilities = {row.facility: row for row in plant.facilities}
        self.vehicles = {row.vehicle: row for row in plant.vehicles}
        self.operators = {row.operator: row for row in plant.operators}
        self.has_conveyor = not plant.vehicles and (
            plant.settings.conveyor_speed is not None
            or any(row.mover == "conveyor" for row in plant.travel)
        )
        self.machines = Machines(plant)
        self._horizon = horizon
        self._parts = {row.part: row for row in plant.parts}
        self._travel = {(row.mover, row.from_, row.to): row.time for row in plant.travel}
        self._hauls = {(row.vehicle, row.part, row.from_, row.to): row for row in plant.hauls}
        self._restricted = {row.vehicle for row in plant.hauls}
        self._has_downtime = {row.resource for row in plant.downtime}
        self._hours: dict[tuple[frozenset[str | None], str | None], Hours] = {}
        self._instant: dict[tuple[str, str, str], bool] = {}

    def show(self, time: int) -> str:
        return f"{time / self.plant.clock.unit:.10g}"

    def passes(self, routing: Routing, facility: str) -> bool:
        """Whether a step ignores its machine."""
        row = self.facilities[facility]
        times = routing.setup_time, routing.load_time, routing.run_time, routing.unload_time
        return not any(times) and row.buffer is None and row.out_buffer is None

    def can(self, resource: str, activity: str) -> bool:
        """Whether a facility or vehicle, with an operator if need be, has any time for it."""
        return bool(self.machines.workable(resource, activity, self.now, self._horizon + 1))

    def ride(self, origin: str, to: str) -> int | None:
        return self._time("conveyor", "conveyor", self.plant.settings.conveyor_speed, origin, to)

    def drive(self, vehicle: str, origin: str, to: str) -> int | None:
        return self._time(vehicle, "vehicles", self.vehicles[vehicle].speed, origin, to)

    def walk(self, operator: str, origin: str, to: str) -> int:
        return self._time(operator, "operators", self.operators[operator].speed, origin, to) or 0

    def trip(self, vehicle: str, part: str, origin: str, to: str) -> tuple[int, int, int] | None:
        """The pick-up, haul and drop-off times, or None if the vehicle cannot make the trip."""
        row = self._haul_row(vehicle, part, origin, to)
        if row is None:
            return None
        haul = self.drive(vehicle, origin, to) if row.time is None else self.milliseconds(row.time)
        if haul is None:
            return None
        usual = self._parts[part]
        pickup = usual.pickup_time if row.pickup_time is None else row.pickup_time
        dropoff = usual.dropoff_time if row.dropoff_time is None else row.dropoff_time
        return self.milliseconds(pickup), haul, self.milliseconds(dropoff)

    def is_instant(self, part: str, origin: str, to: str) -> bool:
        """Whether a move between two facilities takes no time, and so has no task."""
        if not self.vehicles:
            return not self.has_conveyor or self.ride(origin, to) == 0
        load = part, origin, to
        if load not in self._instant:
            self._instant[load] = any(self.trip(name, *load) == (0, 0, 0) for name in self.vehicles)
        return self._instant[load]

    def hours(self, resource: str, calendar: str | None) -> Hours:
        group = self.facilities[resource].group if resource in self.facilities else None
        key = frozenset(self._has_downtime & {None, resource, group, calendar}), calendar
        if key not in self._hours:
            self._hours[key] = self._open_hours(*key)
        return self._hours[key]

    def _haul_row(self, vehicle: str, part: str, origin: str, to: str) -> Haul | None:
        if vehicle not in self._restricted:
            return _ANY_LOAD
        for by_part, by_origin, by_end in _HAUL_PATTERNS:
            load = part if by_part else None, origin if by_origin else None, to if by_end else None
            if row := self._hauls.get((vehicle, *load)):
                return row
        return None

    def _time(self, mover: str, kind: str, speed: float | None, origin: str, to: str) -> int | None:
        if origin == to:
            return 0
        listed = self._travel.get((mover, origin, to), self._travel.get((kind, origin, to)))
        if listed is not None:
            return self.milliseconds(listed)
        if speed is None or (distance := self._distance(origin, to)) is None:
            return None
        return 1000 * math.ceil(round(distance / speed * self.plant.clock.unit / 1000, 6))

    def _distance(self, origin: str, to: str) -> float | None:
        if self.basis.distances is not None:
            return self.basis.distances.get((origin, to))
        here, there = self.facilities[origin], self.facilities[to]
        if here.x is None or here.y is None or there.x is None or there.y is None:
            return None
        across, down = abs(here.x - there.x), abs(here.y - there.y)
        straight = self.plant.settings.distance == "euclidean"
        return math.hypot(across, down) if straight else across + down

    def _open_hours(self, closed_with: frozenset[str | None], calendar: str | None) -> Hours:
        """Sweeps the edges of shifts and downtime: open is on some shift and in no downtime."""
        shifts = [(self.now, self._horizon + 1)] if calendar is None else self._shifts(calendar)
        downtime = [
            (self.milliseconds(row.start), self.milliseconds(row.end))
            for row in self.plant.downtime
            if row.resource in closed_with
        ]
        edges: dict[int, list[int]] = defaultdict(lambda: [0, 0])
        for sort, spans in enumerate((shifts, downtime)):
            for start, end in spans:
                edges[start][sort] += start < end
                edges[end][sort] -= start < end
        changes: list[int] = []
        on_shift = down = 0
        for instant, (shift_change, down_change) in sorted(edges.items()):
            on_shift, down = on_shift + shift_change, down + down_change
            if (on_shift > 0 and down == 0) != (len(changes) % 2 == 1):
                changes.append(instant)
        return Hours(changes)

    def _shifts(self, calendar: str) -> Iterator[tuple[int, int]]:
        clock = self.plant.clock
        first, last = (clock.moment(time / clock.unit) for time in (self.now, self._horizon))
        assert first is not None and last is not None, "shifts need a start"
        for shift in self.plant.shifts:
            if shift.calendar == calendar:
                length = timedelta(seconds=shift.end - shift.start, days=shift.end <= shift.start)
                for day in map(
                    datetime.fromordinal, range(first.toordinal() - 1, last.toordinal() + 1)
                ):
                    if day.weekday() in shift.days:
                        begins = day + timedelta(seconds=shift.start)
                        yield self.milliseconds(begins), self.milliseconds(begins + length)
