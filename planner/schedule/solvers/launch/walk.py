"""Annealing on a launch order. A move takes out a run of orders, and tries it at every place.

For a makespan, the heads and tails of the orders that remain make each place cost only as much as
the run is long. For a sum, the orders behind the run are played out. Either way the inner loops go
over the places, so that one instruction tries many.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.engine.dice import Dice, below, uniform
from planner.engine.jit import Floats, Ints, inlined, lean

#: Narrow numbers let one instruction try twice as many places.
Narrow = NDArray[np.int32]
Singles = NDArray[np.float32]

TOO_LONG = np.iinfo(np.int32).max
#: Loops over places run on to a multiple of this, as a vector loop is slow to do a remainder.
_LANES = 16


class Orders(NamedTuple):
    times: Narrow  # [order, machine]
    setups: Narrow  # [machine, order before, order], where the last order stands for none
    release: Narrow
    target: Narrow
    weight: Singles
    blocking: bool
    is_sum: bool


class Launch(NamedTuple):
    order: Ints
    best: Ints
    record: Floats
    #: [machine, place]: when the orders before a place have left a machine. A last row stays 0.
    heads: Narrow
    #: The same for the line run backwards. Places count as if the run that is out stood in front.
    tails: Narrow
    #: Room to work in: the run, two of its orders' heads at every place, its set-ups there,
    #: and the makespans or the sums with it there.
    run: Ints
    trials: Narrow
    changes: Narrow
    outcome: Narrow
    cost: Singles
    #: For a sum, by place: the times, set-ups, release and target of its order, and its weight.
    listed: Narrow
    weight: Singles


def new_launch(orders: Orders, first: Ints, longest_run: int) -> Launch:
    width = ((len(first) + longest_run) // _LANES + 3) * _LANES
    tables = np.zeros((7, orders.times.shape[1] + 1, width), np.int32)
    return Launch(
        order=first.copy(),
        best=first.copy(),
        record=np.full(1, np.inf),
        heads=tables[0],
        tails=tables[1],
        run=np.zeros(min(longest_run, len(first) - 1), np.int64),
        trials=tables[2:4],
        changes=tables[4],
        outcome=np.zeros(width, np.int32),
        cost=np.zeros(width, np.float32),
        listed=tables[5:],
        weight=np.zeros(width, np.float32),
    )


@inlined
def _setup(orders: Orders, machine: int, before: int, order: int) -> int:
    if orders.setups.shape[1] == 1:
        return 0
    return int(orders.setups[np.uint64(machine), np.uint64(before), np.uint64(order)])


@inlined
def _order_at(orders: Orders, launch: Launch, place: int, size: int) -> int:
    return int(launch.order[np.uint64(place)]) if 0 <= place < size else len(orders.times)


@inlined
def _follow(orders: Orders, left: Narrow, order: int, other: int, place: int, onward: int) -> None:
    """When an order leaves each machine, if it comes after `other`, which has left by `place`."""
    old, new = np.uint64(place), np.uint64(place + onward)
    times, last = orders.times[np.uint64(order)], orders.times.shape[1] - 1
    time = orders.release[order] if onward > 0 else 0
    for machine in range(len(times)):
        real = machine if onward > 0 else last - machine
        if orders.blocking:
            time = max(time, left[0, old]) if machine == 0 else time
            time = max(time + times[np.uint64(real)], left[np.uint64(machine + 1), old])
        else:
            setup = (
                _setup(orders, real, other, order)
                if onward > 0
                else _setup(orders, real, order, other)
            )
            time = max(time, left[machine, old] + setup) + times[np.uint64(real)]
        left[machine, new] = time


@inlined
def _pass_run(orders: Orders, launch: Launch, length: int, size: int, places: int) -> None:
    """Finds when the run has left each machine, set up for what follows, at every place."""
    machines, clock, before = orders.times.shape[1], launch.outcome, launch.heads
    for index in range(length):
        # A loop that read and wrote rows of one table would not be vectorised.
        after, order = launch.trials[index & 1], launch.run[index]
        release = orders.release[order]
        for place in range(places):
            clock[place] = max(release, before[0, place])
        for machine in range(machines):
            time, left = orders.times[order, machine], after[machine]
            if orders.blocking:
                blocked = before[machine + 1]
                for place in range(places):
                    clock[place] = left[place] = max(np.int32(clock[place] + time), blocked[place])
                continue
            free, setup = before[machine], np.int32(0)
            if index:
                setup = np.int32(_setup(orders, machine, launch.run[index - 1], order))
            elif orders.setups.shape[1] > 1:
                free = launch.changes[machine]
                for place in range(size + 1):
                    previous = _order_at(orders, launch, place - 1, size)
                    free[place] = before[machine, place] + _setup(orders, machine, previous, order)
            for place in range(places):
                start = max(clock[place], np.int32(free[place] + setup))
                clock[place] = left[place] = np.int32(start + time)
        if orders.is_sum:
            target, weight = orders.target[order], orders.weight[order]
            for place in range(places):
                launch.cost[place] += weight * np.float32(
                    max(np.int32(0), np.int32(clock[place] - target))
                )
        before = after
    for machine in range(machines if orders.setups.shape[1] > 1 else 0):
        for place in range(size):
            before[machine, place] += _setup(
                orders, machine, launch.run[length - 1], launch.order[place]
            )


@inlined
def _try_for_makespan(orders: Orders, launch: Launch, length: int, places: int) -> None:
    left, machines, outcome = (
        launch.trials[(length - 1) & 1],
        orders.times.shape[1],
        launch.outcome,
    )
    for place in range(places):
        outcome[place] = 0
    for machine in range(machines):
        free, rest = left[machine], launch.tails[machines - 1 - machine]
        for place in range(places):
            total = np.int32(free[place] + rest[np.uint64(place + length)])
            outcome[place] = max(outcome[place], total)


@inlined
def _list_orders(orders: Orders, launch: Launch, size: int) -> None:
    """Lists the orders by place, and begins each place's sum with that of the orders before it."""
    machines, total = orders.times.shape[1], np.float32(0)
    times, setups = launch.listed[0], launch.listed[1]
    for place in range(size):
        order, previous = launch.order[place], _order_at(orders, launch, place - 1, size)
        for machine in range(machines):
            times[machine, place] = orders.times[order, machine]
            setups[machine, place] = _setup(orders, machine, previous, order)
        times[machines, place], setups[machines, place] = (
            orders.release[order],
            orders.target[order],
        )
        launch.cost[place], launch.weight[place] = total, orders.weight[order]
        overrun = launch.heads[machines - 1, place + 1] - orders.target[order]
        total += orders.weight[order] * np.float32(max(0, overrun))
    launch.cost[size] = total
    for place in range(size, len(launch.weight)):
        launch.weight[place] = 0


@inlined
def _try_for_sum(orders: Orders, launch: Launch, length: int, size: int) -> None:
    """At each turn, every place plays the order that stands so far behind it."""
    left, machines = launch.trials[(length - 1) & 1], orders.times.shape[1]
    clock, cost = launch.outcome, launch.cost
    for turn in range(size):
        playing, keep = ((size - turn - 1) // _LANES + 1) * _LANES, np.int32(-(turn > 0))
        release, target = launch.listed[0, machines, turn:], launch.listed[1, machines, turn:]
        for place in range(playing):
            clock[place] = release[place]
        for machine in range(machines):
            free, times, setups = (
                left[machine],
                launch.listed[0, machine, turn:],
                launch.listed[1, machine, turn:],
            )
            for place in range(playing):
                start = max(clock[place], np.int32(free[place] + np.int32(setups[place] & keep)))
                clock[place] = free[place] = np.int32(start + times[place])
        weight = launch.weight[turn:]
        for place in range(playing):
            cost[place] += weight[place] * np.float32(
                max(np.int32(0), np.int32(clock[place] - target[place]))
            )


@inlined
def _choose_place(outcome: Narrow, dice: Dice, places: int, origin: int, temperature: float) -> int:
    """One of the best other places if the temperature allows it, or else the origin."""
    present = outcome[origin]
    least = outcome[origin] = outcome[0 if origin else 1]
    for place in range(places):
        least = min(least, outcome[place])
    if least > present - temperature * math.log(1 - uniform(dice)):
        return origin
    place = below(dice, places)
    while outcome[place] != least or place == origin:
        place = place + 1 if place + 1 < places else 0
    return place


@inlined
def _draw_place(cost: Singles, dice: Dice, places: int, temperature: float) -> int:
    """Any place, with the chance that it has at this temperature."""
    least, chosen, total = cost[0], 0, 0.0
    for place in range(places):
        least = min(least, cost[place])
    for place in range(places):
        if cost[place] <= least + 8 * temperature:
            chance = math.exp((least - cost[place]) / temperature)
            total += chance
            chosen = place if uniform(dice) * total < chance else chosen
    return chosen


@inlined
def _pick_run(orders: Orders, launch: Launch, dice: Dice, last: int, tries: int) -> tuple[int, int]:
    """Where a run begins, and its length. Of some at random, it leaves the least set-up behind."""
    count, chosen, least = len(launch.order), (0, 1), TOO_LONG
    for _ in range(1 + below(dice, tries)):
        length = 1 + int(uniform(dice) ** 2 * len(launch.run))
        origin = last + 1 if last + length < count else 0
        previous, following = (
            _order_at(orders, launch, origin - 1, count),
            _order_at(orders, launch, origin + length, count),
        )
        left = 0
        for machine in range(orders.times.shape[1] if orders.setups.shape[1] > 1 else 0):
            left += _setup(orders, machine, previous, following)
            left -= _setup(orders, machine, launch.order[origin + length - 1], following)
        if left < least:
            chosen, least = (origin, length), left
    return chosen


@lean
def anneal(
    orders: Orders, launch: Launch, dice: Dice, moves: int, temperature: float, tries: int
) -> None:
    """Takes its runs from one place after another, as most heads and tails then still hold."""
    order, count = launch.order, len(launch.order)
    origin = below(dice, count)
    heads_to, tails_from = 0, count
    for _ in range(moves):
        origin, length = _pick_run(orders, launch, dice, origin, tries)
        size = count - length
        for index in range(length):
            launch.run[index] = order[origin + index]
        for place in range(origin, size):
            order[np.uint64(place)] = order[np.uint64(place + length)]
        for place in range(min(heads_to, origin), size):
            previous = _order_at(orders, launch, place - 1, size)
            _follow(orders, launch.heads, order[place], previous, place, 1)
        places = (size // _LANES + 1) * _LANES
        if orders.is_sum:
            _list_orders(orders, launch, size)
        _pass_run(orders, launch, length, size, places)
        if orders.is_sum:
            _try_for_sum(orders, launch, length, size)
            target = _draw_place(launch.cost, dice, size + 1, temperature)
            value = float(launch.cost[target])
        else:
            for place in range(max(tails_from - length, origin), 0, -1):
                following = _order_at(orders, launch, place, size)
                _follow(orders, launch.tails, order[place - 1], following, place + length, -1)
            _try_for_makespan(orders, launch, length, places)
            present = launch.outcome[origin]
            target = _choose_place(launch.outcome, dice, size + 1, origin, temperature)
            value = float(present if target == origin else launch.outcome[target])
        for place in range(size, target, -1):
            order[np.uint64(place - 1 + length)] = order[np.uint64(place - 1)]
        for index in range(length):
            order[target + index] = launch.run[index]
        heads_to, tails_from = min(origin, target), max(origin, target) + length
        if value < launch.record[0]:
            launch.record[0] = value
            for place in range(count):
                launch.best[place] = order[place]
