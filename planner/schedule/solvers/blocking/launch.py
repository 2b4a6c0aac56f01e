"""Annealing on the launch order of a blocking flow shop.

A move takes out a run of orders and tries it at every other place. With the heads and tails of the
orders that remain, each place costs only as much as the run is long.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.engine.dice import Dice, below, uniform
from planner.engine.jit import Ints, inlined, lean

#: Narrow numbers let one instruction try twice as many places.
Narrow = NDArray[np.int32]

TOO_LONG = np.iinfo(np.int32).max
_LONGEST_RUN = 8
#: Loops over places run on to a multiple of this, as a vector loop is slow to do a remainder.
_LANES = 16


class Line(NamedTuple):
    #: [order, machine]
    times: Narrow
    launch: Ints
    best_launch: Ints
    best_makespan: Ints
    #: [machine, place]: when the orders before a place have left a machine. A last row stays 0.
    heads: Narrow
    #: The same for the line run backwards. Places count as if the run that is out stood in front.
    tails: Narrow
    #: Room to work in: the run, two of its orders' heads at every place,
    #: and the makespans with it there.
    run: Ints
    trials: Narrow
    outcome: Narrow


def new_line(times: Narrow) -> Line:
    orders, machines = times.shape
    width = ((orders + _LONGEST_RUN) // _LANES + 2) * _LANES
    tables = np.zeros((4, machines + 1, width), np.int32)
    return Line(
        times=times,
        launch=np.arange(orders),
        best_launch=np.arange(orders),
        best_makespan=np.full(1, TOO_LONG, np.int64),
        heads=tables[0],
        tails=tables[1],
        run=np.zeros(min(_LONGEST_RUN, orders - 1), np.int64),
        trials=tables[2:],
        outcome=np.zeros(width, np.int32),
    )


@inlined
def _follow(left: Narrow | Ints, times: Narrow | Ints, place: int, onward: int) -> None:
    """The order after a place leaves each machine once it is done and the next one is free."""
    old, new = np.uint64(place), np.uint64(place + onward)
    time, last = left[0, old], len(times) - 1
    for machine in range(len(times)):
        own = times[np.uint64(machine if onward > 0 else last - machine)]
        time = max(time + own, left[np.uint64(machine + 1), old])
        left[machine, new] = time


@inlined
def _try_everywhere(line: Line, length: int, places: int) -> None:
    """The makespan with the run at each place. The inner loops go over places, to vectorise."""
    machines, outcome = line.times.shape[1], line.outcome
    before = line.heads
    for index in range(length):
        # A loop that read and wrote rows of one table would not be vectorised.
        after = line.trials[index & 1]
        for place in range(places):
            outcome[place] = before[0, place]
        for machine in range(machines):
            time = line.times[line.run[index], machine]
            blocked, left = before[machine + 1], after[machine]
            for place in range(places):
                outcome[place] = left[place] = max(np.int32(outcome[place] + time), blocked[place])
        before = after
    for place in range(places):
        outcome[place] = 0
    for machine in range(machines):
        left, rest = before[machine], line.tails[machines - 1 - machine]
        for place in range(places):
            total = np.int32(left[place] + rest[np.uint64(place + length)])
            outcome[place] = max(outcome[place], total)


@inlined
def _choose_place(line: Line, dice: Dice, places: int, origin: int, temperature: float) -> int:
    """One of the best other places if the temperature allows it, or else the origin."""
    outcome = line.outcome
    present, outcome[origin] = outcome[origin], TOO_LONG
    least = outcome[origin]
    for place in range(places):
        least = min(least, outcome[place])
    outcome[origin] = present
    if least > present - temperature * math.log(1 - uniform(dice)):
        return origin
    place = below(dice, places)
    while outcome[place] != least or place == origin:
        place = (place + 1) % places
    return place


@lean
def anneal(line: Line, dice: Dice, steps: int, temperature: float) -> None:
    """Takes its runs from one place after another, as most heads and tails then still hold."""
    launch, count = line.launch, len(line.launch)
    origin = below(dice, count)
    heads_to, tails_from = 0, count
    for _ in range(steps):
        length = 1 + int(uniform(dice) ** 2 * len(line.run))
        size = count - length
        origin = origin + 1 if origin < size else 0
        for index in range(length):
            line.run[index] = launch[origin + index]
        for place in range(origin, size):
            launch[np.uint64(place)] = launch[np.uint64(place + length)]
        for place in range(min(heads_to, origin), size):
            _follow(line.heads, line.times[launch[place]], place, 1)
        for place in range(max(tails_from - length, origin), 0, -1):
            _follow(line.tails, line.times[launch[place - 1]], place + length, -1)
        _try_everywhere(line, length, (size // _LANES + 1) * _LANES)
        target = _choose_place(line, dice, size + 1, origin, temperature)
        for place in range(size, target, -1):
            launch[np.uint64(place - 1 + length)] = launch[np.uint64(place - 1)]
        for index in range(length):
            launch[target + index] = line.run[index]
        heads_to, tails_from = min(origin, target), max(origin, target) + length
        if line.outcome[target] < line.best_makespan[0]:
            line.best_makespan[0] = line.outcome[target]
            for place in range(count):
                line.best_launch[place] = launch[place]


@lean
def departures(times: Ints, left: Ints) -> None:
    """Fills in `left` as `Line.heads`, for orders launched as their times are listed."""
    for place in range(len(times)):
        _follow(left, times[place], place, 1)
