"""The least times of each lot, with the shop to itself."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from planner.engine.jit import Ints
from planner.schedule.bounds.capacity import Capacity
from planner.schedule.records import NEVER, NONE
from planner.schedule.shop import DROPOFF, HAUL, PICKUP, Shop
from planner.schedule.times import end_batch_times, lot_times


def groups(keys: Ints) -> Iterator[tuple[int, Ints]]:
    """Each key, from the lowest, with the indices that have it."""
    order = np.argsort(keys, kind="stable")
    values, firsts = np.unique(keys[order], return_index=True)
    return zip(values.tolist(), np.split(order, firsts)[1:], strict=True)


class Lots:
    """Arrays by step or by option. No plan is earlier or quicker than they say."""

    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self._capacity = cache(lambda calendar: Capacity(shop, [calendar]))
        steps, options, batches = shop.steps, shop.options, shop.operations
        self._first = batches[steps["first_operation"]]
        self._last = batches[steps["end_operation"] - 1]
        #: By option: the load, run and unload of the whole lot; and the set-up.
        self.work, self.setup = lot_times(shop).sum(axis=1), _least_setups(shop)
        self._first_work, self._last_work = end_batch_times(shop)
        #: By option: the trip from the step before, from where batches lie, and to the store.
        self.trips = onward, _, delivery = self.trip_times(attended=False)
        #: By step: when work on its first batch begins, and when that may be picked up.
        self.head, self.free = np.zeros((2, len(steps)), np.int64)
        #: By order: when it completes.
        self.done = self._forward()
        leaving = self.least(options["wait"] + delivery)
        stages = np.cumsum(self.least(onward + self._last_work + options["wait"] + delivery))
        #: By step: the time from the end of its work to the completion of its order.
        self.tail = leaving + stages[shop.orders["last_step"][steps["order"]]] - stages
        #: By step: the work on its last batch.
        self.last_work = self.least(self._last_work)

    def least(self, by_option: Ints) -> Ints:
        return np.minimum.reduceat(by_option, self._shop.steps["first_option"])

    def sum(self, by_operation: Ints) -> Ints:
        return np.add.reduceat(by_operation, self._shop.steps["first_operation"])

    def trip_times(self, attended: bool) -> Ints:
        """The three rows of `trips`, or only the part of each trip that needs an operator."""
        shop = self._shop
        steps, options = shop.steps, shop.options
        if len(shop.vehicles) + len(shop.ride) == 0:
            return np.zeros((3, len(options)), np.int64)
        step, facility = options["step"], options["facility"]
        order, before = steps["order"][step], steps[step - 1]
        follows = self._last["before"][step] != NONE
        sources = [
            np.minimum(before["first_option"] + rank, before["end_option"] - 1)
            for rank in range((steps["end_option"] - steps["first_option"]).max())
        ]
        # The first batch may lie at a machine that it has begun on, and the others where they were.
        origin, firsts = shop.operations["origin"], steps["first_operation"]
        far = np.maximum.reduceat(origin, firsts)
        lies = (
            far,
            np.minimum.reduceat(
                np.where(origin == NONE, far[shop.operations["step"]], origin), firsts
            ),
        )
        store = np.where(self._last["after"][step] == NONE, shop.finished_store, NONE)
        origins = np.array(
            [
                facility,
                lies[0][step],
                lies[1][step],
                *(np.where(follows, facility[s], NONE) for s in sources),
            ]
        )
        ends = np.array([store, *[facility] * (len(sources) + 2)])
        delivery, fetch, other, *onward = _moves(shop, order, origins, ends, attended)
        times = np.array([np.min(onward, axis=0), np.minimum(fetch, other), delivery])
        # A move with no way makes the plan impossible, and then any bound is true.
        return np.where(times < NEVER, times, 0)

    def _forward(self) -> Ints:
        """Follows the first and the last batch of every order, one step at a time."""
        shop = self._shop
        steps, options = shop.steps, shop.options
        onward, fetch, delivery = self.trips
        last_free = np.zeros(len(steps), np.int64)
        depth = np.arange(len(steps)) - shop.orders["first_step"][steps["order"]]
        for _, option in groups(depth[options["step"]]):
            step, wait = options["step"][option], options["wait"][option]
            arrivals = []
            for batch, free in ((self._first, self.free), (self._last, last_free)):
                lying = batch["ready"][step] + fetch[option] * (batch["origin"][step] != NONE)
                follows = batch["before"][step] != NONE
                arrivals.append(np.where(follows, free[step - 1] + onward[option], lying))
            set_up = self._finish(option, np.full(len(option), shop.now), self.setup)
            begin = np.max([arrivals[0], set_up, self._first["earliest"][step]], axis=0)
            first = self._finish(option, begin, self._first_work)
            last = np.maximum(
                self._finish(option, begin, self.work),
                self._finish(option, arrivals[1], self._last_work),
            )
            changes = np.flatnonzero(np.diff(step, prepend=NONE))
            for by_step, times in (
                (self.head, begin),
                (self.free, first + wait),
                (last_free, last + wait + delivery[option]),
            ):
                by_step[step[changes]] = np.minimum.reduceat(times, changes)
        return np.take(last_free, shop.orders["last_step"])

    def _finish(self, option: Ints, begin: Ints, by_option: Ints) -> Ints:
        shop, work = self._shop, by_option[option]
        ends = begin + work
        if len(shop.calendars) and work.any():
            calendars = shop.facilities["calendar"][shop.options["facility"][option]]
            for calendar, those in groups(calendars):
                ends[those] = self._capacity(calendar).finish(begin[those], work[those])
        return ends


def _moves(shop: Shop, order: Ints, origin: Ints, to: Ints, attended: bool) -> Ints:
    """The least time of each move, or NEVER. A move from or to NONE takes none."""
    times = np.zeros(origin.shape, np.int64)
    real = (origin != NONE) & (to != NONE) & (origin != to)
    origin, to = origin[real], to[real]
    if len(shop.vehicles) == 0:
        times[real] = 0 if attended else shop.ride[origin, to]
        return times
    order, size = np.broadcast_to(order, real.shape)[real], len(shop.facilities)
    loads = (shop.orders["part"][order] * size + origin) * size + to
    _, distinct, same = np.unique(loads, return_index=True, return_inverse=True)
    lot, origin, to = shop.orders[order[distinct]], origin[distinct], to[distinct]
    least = np.full(len(lot), NEVER)
    for vehicle, needs in enumerate(shop.vehicles["attended"].tolist()):
        parts = [lot["pickup"], shop.drive[origin, to, vehicle], lot["dropoff"]]
        if len(shop.hauls):
            row = shop.haul_row[lot["haul_class"], origin, to, vehicle]
            for index, name in enumerate(("pickup", "haul", "dropoff")):
                own = shop.hauls[name][row]
                parts[index] = np.where(own == NEVER, parts[index], own)
            parts[1] = np.where(row == NONE, NEVER, parts[1])
        counted = [not attended or needs >> activity & 1 for activity in (PICKUP, HAUL, DROPOFF)]
        least = np.minimum(least, np.where(parts[1] < NEVER, np.dot(counted, parts), NEVER))
    times[real] = least[same]
    return times


def _least_setups(shop: Shop) -> Ints:
    """The shortest set-up that each option could have, whatever goes before it."""
    options = shop.options
    steps, step, facility = shop.steps, options["step"], options["facility"]
    least = options["setup"].copy()
    part = shop.orders["part"][steps["order"]][step]
    # Lots of one family, or else of one part, may share a set-up.
    kin = np.where(shop.families == NONE, -1 - np.arange(len(shop.families)), shop.families)
    if least.any():
        same = facility, kin[part], np.where(kin[part] < 0, steps["number"][step], 0)
        order = np.lexsort(same)
        twins = ~np.any([np.diff(key[order]) for key in same], axis=0)
        least[order[1:][twins]] = least[order[:-1][twins]] = 0
        last_part = shop.facilities["last_part"][facility]
        least[(last_part != NONE) & (kin[last_part] == kin[part])] = 0
    for number, those in groups(facility) if len(shop.changeovers) else ():
        first, side = shop.facilities[["first_changeover", "setup_classes"]][number].tolist()
        if first != NONE:
            square = shop.changeovers[first : first + side * side].reshape(side, side)
            column = shop.setup_class[number, part[those]]
            unlisted = np.where(square.max(axis=0)[column] == NEVER, least[those], NEVER)
            least[those] = np.minimum(square.min(axis=0)[column], unlisted)
    least[steps["resumed"][step] != 0] = NEVER
    return np.where(options["passes"], 0, np.minimum(least, options["setup_left"]))
