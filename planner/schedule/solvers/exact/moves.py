"""Rules 4, 6 to 8 and 11: how each batch gets to a step, and from its last one to the store."""

from collections import defaultdict
from functools import cache
from typing import NamedTuple

from ortools.sat.python import cp_model

from planner.model.calendars import Span
from planner.schedule.arcs import route_lags
from planner.schedule.records import NEVER, NONE
from planner.schedule.shop import DROPOFF, HAUL, PICKUP, UNLIMITED, delivery
from planner.schedule.solvers.exact.activities import Activities, Activity
from planner.schedule.solvers.exact.tours import Stop, add_travel
from planner.schedule.solvers.exact.variables import Flag, Time, Variables, options_of
from planner.schedule.times import fastest_trip, trip_times

#: The facilities where one end of a move may be, each with the flag that puts it there.
Places = list[tuple[int, Flag]]


class Way(NamedTuple):
    origin: int
    destination: int
    taken: Flag

    @property
    def stays(self) -> bool:
        return self.origin == self.destination or NONE in (self.origin, self.destination)


class Move(NamedTuple):
    """It begins with the pick-up, and the batch is `dropped` when the drop-off is over."""

    work: int
    order: int
    window: Span
    begins: Time
    leave: Time
    arrive: Time
    dropped: Time


class Trip(NamedTuple):
    work: int
    way: Way
    stop: Stop


class Moves:
    def __init__(self, v: Variables, activities: Activities) -> None:
        self._v, self._activities = v, activities
        #: By vehicle: the trips that it could make.
        self.trips: dict[int, list[Trip]] = defaultdict(list)
        self._held: dict[int, list[cp_model.IntervalVar]] = defaultdict(list)
        self._lags = route_lags(v.shop).tolist()
        self._ways = cache(self._new_ways)
        self._fastest = cache(lambda order, *way: int(fastest_trip(v.shop, order, *way)))
        for operation, batch in enumerate(v.operations):
            v.check_time()
            self._come(operation)
            if batch.after == NONE:
                self._deliver(operation)
        for vehicle, trips in self.trips.items():
            self._sequence(vehicle, trips)

    def _come(self, operation: int) -> None:
        v, batch = self._v, self._v.operations[operation]
        order, start = v.steps[batch.step].order, v.start[operation]
        follows = batch.before != NONE
        free = self._free(batch.before) + self._lags[batch.step] if follows else batch.ready
        source = batch.step - 1 if follows else NONE
        if not (
            v.vehicles
            or (follows and v.may_block(source))
            or any(machine.buffer != UNLIMITED for machine in v.machines(batch.step))
        ):
            # With room at both ends it goes as soon as it may, which needs no variables.
            v.arrive[operation] = free + self._ride(order, source, batch.step, batch.origin)
            v.require(start >= v.arrive[operation])
            if follows:
                v.leave[batch.before] = free
            return
        earliest = int(v.frame.lots.free[source]) if follows else batch.ready
        move = self._move(operation, order, (earliest, v.frame.windows[batch.step][1]))
        v.arrive[operation], v.dropped[operation] = move.arrive, move.dropped
        v.require(move.begins >= free)
        v.require(start >= move.arrive)
        if follows:
            v.leave[batch.before] = move.leave
        for way in self._ways(source, batch.step, batch.origin):
            self._go(move, way, v.facilities[way.destination].buffer == UNLIMITED)
            if way.stays:
                v.require(start == move.arrive, way.taken)

    def _deliver(self, operation: int) -> None:
        v, step = self._v, self._v.operations[operation].step
        order, store, free = v.steps[step].order, v.shop.finished_store, self._free(operation)
        deadline = int(v.frame.deadline[order])
        if store == NONE or not (v.vehicles or v.may_block(step)):
            done = free + self._ride(order, step, NONE, store)
            v.leave[operation] = v.worked[operation] if store == NONE else free
        else:
            window = v.frame.windows[step][0], deadline
            move = self._move(delivery(v.shop, operation), order, window)
            done, v.leave[operation] = v.time(window), move.leave
            for way in self._ways(step, NONE, store):
                self._go(move, way, has_room=True)
                if way.stays:
                    v.require(move.leave == v.worked[operation], way.taken)
                    v.require(done == free, way.taken)
                else:
                    v.require(move.begins >= free, way.taken)
                    v.require(done == move.dropped, way.taken)
        v.require(done <= deadline)
        v.done[order].append(done)

    def _free(self, operation: int) -> Time:
        """When a batch may move on."""
        v = self._v
        options = options_of(v.steps[v.operations[operation].step])
        waits = v.pick((v.chosen[o] for o in options), (v.options[o].wait for o in options))
        return v.worked[operation] + waits

    def _move(self, work: int, order: int, window: Span) -> Move:
        v = self._v
        leave = v.time(window)
        if not v.vehicles:
            arrive = v.time(window) if len(v.shop.ride) else leave
            return Move(work, order, window, leave, leave, arrive, arrive)
        return Move(work, order, window, v.time(window), leave, v.time(window), v.time(window))

    def _places(self, step: int, otherwise: int) -> Places:
        v = self._v
        if step == NONE:
            return [(otherwise, v.always)]
        return [(v.options[o].facility, v.chosen[o]) for o in options_of(v.steps[step])]

    def _new_ways(self, source: int, target: int, store: int) -> list[Way]:
        """The ways between two steps, one of which is taken. `store` stands in for a NONE."""
        v = self._v
        origins, destinations = self._places(source, store), self._places(target, store)
        if len(destinations) == 1:
            return [Way(origin, destinations[0][0], flag) for origin, flag in origins]
        rows = [v.one_of(len(destinations), flag) for _, flag in origins]
        for column, (_, flag) in enumerate(destinations):
            v.model.add_exactly_one([~flag, *(row[column] for row in rows)])
        return [
            Way(origin, destination, flag)
            for (origin, _), row in zip(origins, rows, strict=True)
            for (destination, _), flag in zip(destinations, row, strict=True)
        ]

    def _ride(self, order: int, source: int, target: int, store: int) -> Time:
        v = self._v
        if len(v.shop.ride) == 0:
            return 0
        ways = self._ways(source, target, store)
        times = [self._fastest(order, way.origin, way.destination) for way in ways]
        for way, time in zip(ways, times, strict=True):
            if time >= NEVER:
                v.require(False, way.taken)
        return v.pick((way.taken for way in ways), (time if time < NEVER else 0 for time in times))

    def _go(self, move: Move, way: Way, has_room: bool) -> None:
        v = self._v
        least = self._fastest(move.order, way.origin, way.destination)
        if least >= NEVER:
            v.require(False, way.taken)
            return
        v.require(move.dropped >= move.begins + least, way.taken)
        if least == 0 or not v.vehicles:
            v.require(move.begins == move.leave, way.taken)
            v.require(move.arrive == move.leave + least, way.taken)
            v.require(move.dropped == move.arrive, way.taken)
            return
        able = {}
        for vehicle in range(len(v.vehicles)):
            times = trip_times(v.shop, move.order, way.origin, way.destination, vehicle)
            if times[1] < NEVER:
                able[vehicle] = [int(time) for time in times]
        for (vehicle, times_), flag in zip(
            able.items(), v.one_of(len(able), way.taken), strict=True
        ):
            self._carry(move, way._replace(taken=flag), vehicle, times_, has_room)

    def _carry(self, move: Move, way: Way, vehicle: int, times: list[int], has_room: bool) -> None:
        v, record = self._v, self._v.vehicles[vehicle]
        ends: dict[int, tuple[Time, Time]] = {
            PICKUP: (move.leave, move.leave),
            HAUL: (move.leave, move.leave),
            DROPOFF: (move.arrive, move.arrive),
        }
        for kind, time in zip(ends, times, strict=True):
            if time:
                where = way.origin, way.destination, vehicle
                activity = Activity(move.work, kind, time, way.taken, move.window, record, *where)
                ends[kind] = self._activities.add(activity)
        (begins, picked), (sets_off, there), (drops, dropped) = ends.values()

        def is_free(kind: int) -> bool:
            """An activity that nothing can hold up gains nothing by waiting."""
            waits = record.calendar != NONE or record.attended >> kind & 1
            return not (times[kind - PICKUP] and waits)

        for condition in (
            move.begins == begins,
            move.leave == picked,
            sets_off == move.leave if is_free(HAUL) else sets_off >= move.leave,
            move.arrive == there if has_room and is_free(DROPOFF) else move.arrive >= there,
            move.arrive == drops,
            move.dropped == dropped,
        ):
            v.require(condition, way.taken)
        stop = Stop((move.work,), way.taken, move.begins, move.dropped, move.window, sum(times))
        self.trips[vehicle].append(Trip(move.work, way, stop))
        self._held[vehicle].append(v.interval(move.begins, move.dropped, way.taken, sum(times)))

    def _sequence(self, vehicle: int, trips: list[Trip]) -> None:
        v = self._v
        v.model.add_no_overlap(self._held[vehicle])
        drive, home = v.shop.drive[:, :, vehicle].tolist(), v.vehicles[vehicle].home

        def gap(earlier: int, later: int) -> int:
            place = home if earlier == NONE else trips[earlier].way.destination
            return 0 if place == NONE else int(drive[place][trips[later].way.origin])

        add_travel(v, [trip.stop for trip in trips], gap)
