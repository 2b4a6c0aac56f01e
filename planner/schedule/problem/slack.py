"""Drops the limits that cannot bind, so that no method pays for them or is ruled out by them.

The best plan stays as good. `Slack` holds what it takes to make a plan keep the real tables again.
"""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from planner.engine.jit import Ints
from planner.model.calendars import gaps
from planner.schedule.hours import earliest_start, new_hours, open_between
from planner.schedule.pools import crews, lanes
from planner.schedule.records import NEVER, NONE, Records
from planner.schedule.shop import UNLIMITED, UNLOAD, Shop
from planner.schedule.timetable import Timetable


class Slack(NamedTuple):
    #: By facility: the size of the input buffer that was dropped, or UNLIMITED.
    buffers: Ints
    #: [facility, activity]: the operator of its own who attends it, or NONE.
    attendants: Ints

    def queued(self, shop: Shop, timetable: Timetable) -> Timetable:
        """Each batch waits where it was until it has a place, and those ahead of it have come."""
        step, before = shop.operations["step"], shop.operations["before"]
        facility = shop.options["facility"][timetable.option][step]
        origin = np.where(before == NONE, shop.operations["origin"], facility[before])
        in_turn = np.argsort(np.argsort(timetable.steps_in_order(shop))[step], kind="stable")
        in_turn = in_turn[((origin != NONE) & (origin != facility))[in_turn]]
        arrive, leave = timetable.arrive.copy(), timetable.leave.copy()
        for number in np.flatnonzero(self.buffers != UNLIMITED):
            queue = in_turn[facility[in_turn] == number]
            waiting = queue[self.buffers[number] :]
            arrive[waiting] = np.maximum(arrive[waiting], timetable.start[queue[: len(waiting)]])
            arrive[queue] = np.maximum.accumulate(arrive[queue])
        leave[before[before != NONE]] += (arrive - timetable.arrive)[before != NONE]
        return replace(timetable, arrive=arrive, leave=leave)


def no_slack(shop: Shop) -> Slack:
    count = len(shop.facilities)
    return Slack(np.full(count, UNLIMITED), np.full((count, UNLOAD + 1), NONE))


def without_slack(shop: Shop) -> tuple[Shop, Slack]:
    shop, slack = shop._replace(facilities=shop.facilities.copy()), no_slack(shop)
    if len(shop.orders) == 0:
        return shop, slack
    if not _has_moves(shop):
        shop = shop._replace(vehicles=shop.vehicles[:0], ride=shop.ride[:0, :0])
    _drop_idle_duties(shop)
    _drop_buffers(shop, slack)
    for facility, operator in _own_operators(shop).items():
        machine = shop.facilities[facility]
        slack.attendants[facility, machine.attended >> np.arange(UNLOAD + 1) & 1 > 0] = operator
        machine.attended = 0
    if not lanes(shop)["attended"].any():
        shop = shop._replace(operators=shop.operators[:0], skills=shop.skills[:0])
        shop = shop._replace(walk=shop.walk[:0, :0, :0])
    return _with_used_hours(shop), slack


def _has_moves(shop: Shop) -> bool:
    steps, facility = shop.steps, shop.options["facility"]
    first = facility[steps["first_option"][shop.orders["first_step"]]][steps["order"]]
    origin = shop.operations["origin"]
    lies_elsewhere = (origin != NONE) & (origin != first[shop.operations["step"]])
    delivers = shop.finished_store != NONE and (first != shop.finished_store).any()
    return bool(delivers or lies_elsewhere.any() or (facility != first[shop.options["step"]]).any())


def _drop_idle_duties(shop: Shop) -> None:
    """Work of no time needs no operator, and a facility with no other needs no calendar."""
    machines, options = shop.facilities, shop.options
    setup = options["setup"] + options["setup_left"] % NEVER
    setup += machines["first_changeover"][options["facility"]] != NONE
    duties = np.zeros(len(machines), np.int64)
    for activity, time in enumerate((setup, options["load"], options["run"], options["unload"])):
        duties[options["facility"][time > 0]] |= 1 << activity
    machines["attended"] &= duties
    machines["calendar"][duties == 0] = NONE


def _drop_buffers(shop: Shop, slack: Slack) -> None:
    machines, steps, options = shop.facilities, shop.steps, shop.options
    # A batch is in one place at a time, however often its route comes by.
    batches = (steps["end_operation"] - steps["first_operation"])[options["step"]]
    pairs = options["facility"] * len(shop.orders) + steps["order"][options["step"]]
    pairs, same = np.unique(pairs, return_inverse=True)
    most = np.zeros(len(pairs), np.int64)
    np.maximum.at(most, same, batches)
    visitors = np.bincount(pairs // len(shop.orders), most, len(machines))
    # Only a limit lets a batch take a closed machine, as frozen work may have to.
    free = np.ones(len(machines), bool)
    for step, start in shop.operations[shop.operations["latest"] < NEVER][["step", "earliest"]]:
        facility = options["facility"][steps["first_option"][step]]
        free[facility] &= earliest_start(shop.hours, machines[facility].calendar, start) == start
    machines["out_buffer"][free & (machines["out_buffer"] >= visitors)] = UNLIMITED
    machines["buffer"][visitors == 0] = UNLIMITED
    # A batch that holds up neither a machine nor a vehicle can wait for its place where it is.
    if len(shop.vehicles) == 0 and (machines["out_buffer"] == UNLIMITED).all():
        slack.buffers[free], machines["buffer"][free] = machines["buffer"][free], UNLIMITED


def _own_operators(shop: Shop) -> dict[int, int]:
    """The machines that can each have an operator whom nothing else could use."""
    resources, skilled, first = lanes(shop), crews(shop), len(shop.facilities) + len(shop.vehicles)
    attended = np.flatnonzero(resources["attended"]).tolist()
    booked: dict[int, set[int]] = {}
    for work, activity in np.argwhere(shop.bookings["operator"][:, : UNLOAD + 1] != NONE):
        step = shop.steps[shop.operations["step"][work]]
        for facility in shop.options["facility"][step.first_option : step.end_option]:
            booked.setdefault(facility, set()).add(shop.bookings["operator"][work, activity])

    @cache
    def covers(theirs: int, own: int) -> bool:
        closed = gaps(open_between(shop.hours, theirs, shop.now, NEVER), shop.now, NEVER)
        return not any(open_between(shop.hours, own, *span) for span in closed)

    def suits(facility: int, operator: int) -> bool:
        person = shop.operators[operator]
        return (
            (person.home == NONE or shop.walk[person.home, facility, operator] == 0)
            and booked.get(facility, set()) <= {operator}
            and covers(person.calendar, resources[facility].calendar)
        )

    able = {
        facility: [lane for lane in sorted(skilled[facility]) if suits(facility, lane - first)]
        for facility in attended
        if facility < len(shop.facilities)
    }
    own, others = _matching(able), None
    while others != (others := [lane for lane in attended if lane not in own]):
        wanted = frozenset[int]().union(*(skilled[lane] for lane in others))
        own = {facility: lane for facility, lane in own.items() if lane not in wanted}
    return {facility: lane - first for facility, lane in own.items()}


def _matching(able: dict[int, list[int]]) -> dict[int, int]:
    """As many machines as possible, each with a different one of those able to work it."""
    own: dict[int, int] = {}
    works: dict[int, int] = {}
    for newcomer in able:
        queue, wanted_by = [newcomer], dict[int, int]()
        free: int | None = None
        for machine in queue:
            fresh = [operator for operator in able[machine] if operator not in wanted_by]
            wanted_by |= dict.fromkeys(fresh, machine)
            if (free := min(set(fresh) - works.keys(), default=None)) is not None:
                break
            queue += (works[operator] for operator in fresh)
        # Each machine on the way back hands its operator on to the one that wanted them.
        while free is not None:
            works[free] = machine = wanted_by[free]
            taken, free = free, own.get(machine)
            own[machine] = taken
    return own


def _with_used_hours(shop: Shop) -> Shop:
    tables: list[Records] = [shop.facilities, shop.vehicles.copy(), shop.operators.copy()]
    used = np.unique([NONE, *lanes(shop)["calendar"]])
    for table in tables:
        table["calendar"] = np.searchsorted(used, table["calendar"]) - 1
    hours = new_hours([open_between(shop.hours, calendar, 0, NEVER) for calendar in used[1:]])
    return shop._replace(vehicles=tables[1], operators=tables[2], hours=hours)
