"""Annealing for the blocking job shop: take a few orders out, and put each back where it fits."""

import math
from typing import NamedTuple

import numpy as np

from planner.engine.dice import Dice, below, uniform
from planner.engine.jit import Ints, inlined, lean
from planner.schedule.records import NEVER
from planner.schedule.solvers.blocking.events import Events, Routes, play
from planner.schedule.solvers.blocking.insertion import Insertion, insert
from planner.schedule.solvers.search.network import Links

PRESENT, BEST = 0, 1

_MOST_OUT = 5
#: Each order taken out is the nearest in time to the first, of this many drawn at random.
_RIVALS = 2


class Plans(NamedTuple):
    #: Both have a row for the present plan and one for the best.
    turns: Links
    makespan: Ints
    #: Each order's start plus its end, in the present plan.
    when: Ints
    #: The orders that are out.
    chosen: Ints


def new_plans(routes: Routes) -> Plans:
    when, chosen = np.zeros((2, len(routes.first_event) - 1), np.int64)
    return Plans(
        np.zeros((2, routes.first_turn[-1]), np.uint32), np.full(2, NEVER - 1), when, chosen
    )


@inlined
def _choose(events: Events, plans: Plans, dice: Dice, count: int) -> None:
    """One order at random, and others that tend to be in the shop at the same time."""
    orders = len(events.out)
    for order in range(orders):
        events.out[order] = False
    for index in range(count):
        nearest = NEVER
        for _ in range(_RIVALS if index else 1):
            order = below(dice, orders)
            while events.out[order]:
                order = (order + 1) % orders
            apart = abs(plans.when[order] - plans.when[plans.chosen[0]])
            if apart < nearest:
                plans.chosen[index], nearest = order, apart
        events.out[plans.chosen[index]] = True


@inlined
def _take_out(routes: Routes, events: Events, plans: Plans) -> None:
    for machine in range(len(events.taken)):
        first = kept = routes.first_turn[machine]
        for turn in range(first, routes.first_turn[machine + 1]):
            event = events.turns[np.uint64(kept)] = plans.turns[PRESENT, np.uint64(turn)]
            kept += not events.out[np.uint64(routes.order[event])]
        events.taken[machine] = kept - first


@inlined
def _accept(routes: Routes, events: Events, plans: Plans, makespan: int) -> None:
    for row in range(2 if makespan < plans.makespan[BEST] else 1):
        plans.makespan[row] = makespan
        for turn in range(len(events.turns)):
            plans.turns[row, turn] = events.turns[turn]
    for order in range(len(plans.when)):
        first, end = routes.first_event[order], routes.first_event[order + 1] - 1
        plans.when[order] = events.head[first] + events.head[end]


@lean
def anneal(
    routes: Routes,
    events: Events,
    work: Insertion,
    plans: Plans,
    dice: Dice,
    steps: int,
    temperature: float,
) -> None:
    """It first plays the present plan as it is, so with no steps it leaves that plan's heads."""
    for step in range(steps + 1):
        out = min(len(events.out), 2 + below(dice, _MOST_OUT - 1)) if step else 0
        _choose(events, plans, dice, out)
        _take_out(routes, events, plans)
        # Drawing the limit first lets a hopeless rebuild end early.
        limit = plans.makespan[PRESENT] - int(temperature * math.log(1 - uniform(dice)))
        while True:
            makespan, listed = play(routes, events)
            if makespan > limit:
                break
            if out == 0:
                _accept(routes, events, plans, makespan)
                break
            out -= 1
            if not insert(routes, events, work, plans.chosen[out], listed, limit):
                break
