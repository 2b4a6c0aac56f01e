"""Iterated tabu search over swaps, with the effect of every swap kept up to date.

Spare locations hold stand-ins without flows, which are numbered after the facilities. The tables
are 32-bit and only steer: each round builds them anew, and callers cost a layout for themselves.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.engine.dice import Dice, below
from planner.engine.jit import Floats, Ints, inner, lean
from planner.layout.quadratic.lanes import LANES, Singles, if_below, load, padded, spread, store
from planner.layout.quadratic.problem import Quadratic

_PROGRESS = np.dtype(
    [("step", "i8"), ("tenure", "i8"), ("cost", "f8"), ("record", "f8"), ("best", "f8")]
)


class Tables(NamedTuple):
    """A problem as the search reads it. Threads share it."""

    facilities: int
    #: [layer, facility, facility] and [layer, location, location]. Only a problem in which both
    #: are asymmetric needs a second layer, for the way back.
    flow: Singles
    distance: Singles
    both_flows: Singles
    round_trip: Singles
    fixed: Singles
    #: Infinite for two facilities that are alike in everything, whose swap would waste a step.
    alike: Singles


class Walk(NamedTuple):
    """One thread's search. Matrices over pairs use the entries [higher, lower]."""

    layout: Ints
    #: The best layout since the walk was begun, from which each round sets out.
    best: Ints
    #: [facility, location]: what it would pay there, if everything else stayed.
    price: Singles
    #: [facility, facility]: what their swap would add to the cost.
    change: Singles
    tabu_until: Singles
    scratch: Singles
    progress: NDArray[Any]
    dice: Dice


class Pace(NamedTuple):
    """The steps in a round, the random swaps before it, and the most steps that a swap is tabu."""

    steps: int
    kick: int
    tenure: int


def tables_of(problem: Quadratic) -> Tables:
    flow, distance, fixed = problem
    size = len(distance)
    # Powers of two bring any figures into range, and keep whole numbers exact.
    flow_unit, distance_unit = (2.0 ** np.frexp(matrix.max())[1] for matrix in (flow, distance))
    flow, distance = flow / flow_unit, distance / distance_unit
    fixed = (fixed - fixed.min(axis=1, keepdims=True)) / (flow_unit * distance_unit)
    forbidding = 2 * (flow.sum() + fixed.max(axis=1, where=np.isfinite(fixed), initial=0).sum()) + 1
    if np.array_equal(distance, distance.T):
        flows, distances = [flow + flow.T], [distance]
    elif np.array_equal(flow, flow.T):
        flows, distances = [flow], [distance + distance.T]
    else:
        flows, distances = [flow, flow.T], [distance, distance.T]
    return Tables(
        len(flow),
        _narrowed(np.array(flows), size),
        _narrowed(np.array(distances), size),
        _narrowed(flow + flow.T, size),
        _narrowed(distance + distance.T, size),
        _narrowed(np.minimum(fixed, min(forbidding, 1e30)), size),
        _narrowed(_alike(flow, fixed), size),
    )


def new_walk(size: int, dice: Dice) -> Walk:
    return Walk(
        np.arange(size),
        np.arange(size),
        padded(size, size),
        padded(size, size, fill=np.inf),
        padded(size, size),
        padded(3, size),
        np.zeros(1, _PROGRESS),
        dice,
    )


def begin(walk: Walk, layout: Ints) -> None:
    walk.best[:] = layout
    walk.progress[0] = (0, 0, np.inf, np.inf, np.inf)


def _narrowed(matrix: Floats, size: int) -> Singles:
    narrow = padded(*matrix.shape[:-2], size, size)
    narrow[..., : matrix.shape[-2], : matrix.shape[-1]] = matrix
    return narrow


def _alike(flow: Floats, fixed: Floats) -> Floats:
    """Stand-ins are alike to a facility that has no flows and pays the same everywhere."""
    seen = {np.zeros(2 * len(flow) + fixed.shape[1]).tobytes(): 0}
    sorts = np.zeros(fixed.shape[1], int)
    for facility, row in enumerate(np.hstack([flow, flow.T, fixed])):
        sorts[facility] = seen.setdefault(row.tobytes(), len(seen))
    return np.where(sorts[:, None] == sorts, np.inf, 0.0)


@lean
def advance(tables: Tables, walk: Walk, pace: Pace, steps: int) -> None:
    progress = walk.progress[0]
    for _ in range(steps):
        if progress.step % pace.steps == 0:
            _begin_round(tables, walk, pace)
        progress.step += 1
        higher, lower = _best_allowed_swap(tables, walk)
        if higher >= 0:
            progress.cost += walk.change[higher, lower]
            walk.tabu_until[higher, lower] = progress.step + 1 + below(walk.dice, pace.tenure)
            _swap(tables, walk, higher, lower)
        _keep_if_best(walk)


@inner
def _keep_if_best(walk: Walk) -> None:
    progress = walk.progress[0]
    progress.record = min(progress.record, progress.cost)
    if progress.cost < progress.best:
        progress.best = progress.cost
        for facility in range(len(walk.layout)):
            walk.best[facility] = walk.layout[facility]


@inner
def _begin_round(tables: Tables, walk: Walk, pace: Pace) -> None:
    layout, progress = walk.layout, walk.progress[0]
    for facility in range(len(layout)):
        layout[facility] = walk.best[facility]
    for _ in range(pace.kick if progress.step else 0):
        one, other = below(walk.dice, tables.facilities), below(walk.dice, len(layout))
        layout[one], layout[other] = layout[other], layout[one]
    progress.step, progress.cost, progress.record = 0, 0.0, np.inf
    for facility in range(tables.facilities):
        _set_prices(tables, walk, facility)
        # Each flow is in the price of both its ends.
        here = layout[facility]
        progress.cost += 0.5 * walk.price[facility, here] + 0.5 * tables.fixed[facility, here]
    _note_own_prices(walk)
    for facility in range(len(layout)):
        _set_changes(tables, walk, facility)
        for start in range(0, facility, LANES):
            store(walk.tabu_until[facility], start, load(tables.alike[facility], start))
    _keep_if_best(walk)


@inner
def _set_prices(tables: Tables, walk: Walk, facility: int) -> None:
    for start in range(0, len(walk.layout), LANES):
        price = load(tables.fixed[facility], start)
        for layer in range(len(tables.flow)):
            for other in range(tables.facilities):
                away = load(tables.distance[layer, walk.layout[other]], start)
                price = price + spread(tables.flow[layer, other, facility]) * away
        store(walk.price[facility], start, price)


@inner
def _note_own_prices(walk: Walk) -> None:
    for facility in range(len(walk.layout)):
        walk.scratch[0, facility] = walk.price[facility, np.uintp(walk.layout[facility])]


@inner
def _set_changes(tables: Tables, walk: Walk, facility: int) -> None:
    """Works out the swaps of one facility from the prices."""
    # Unsigned indices spare the test for counting from the end.
    one, here, own = np.uintp(facility), np.uintp(walk.layout[facility]), walk.scratch[0]
    for number in range(len(walk.layout) if facility < tables.facilities else tables.facilities):
        other, there = np.uintp(number), np.uintp(walk.layout[number])
        change = (walk.price[one, there] - own[one]) + (walk.price[other, here] - own[other])
        change += tables.both_flows[one, other] * tables.round_trip[here, there]
        walk.change[max(one, other), min(one, other)] = change
    walk.change[one, one] = np.inf


@inner
def _best_allowed_swap(tables: Tables, walk: Walk) -> tuple[int, int]:
    """A tabu swap is allowed if it beats the round's record. With none allowed, gives -1."""
    progress, least = walk.progress[0], walk.scratch[0]
    # The margin keeps rounding from passing off a return to the record as a new one.
    aspiration = np.float32(progress.record * (1 - 1e-6) - progress.cost)
    now, enough, never = spread(progress.step), spread(aspiration), spread(np.inf)
    for start in range(0, tables.facilities, LANES):
        lowest = never
        for higher in range(start + 1, len(walk.layout)):
            change = load(walk.change[np.uintp(higher)], start)
            limit = if_below(load(walk.tabu_until[np.uintp(higher)], start), now, never, enough)
            change = if_below(change, limit, change, never)
            lowest = if_below(change, lowest, change, lowest)
        store(least, start, lowest)
    lower, best = 0, np.float32(np.inf)
    for facility in range(tables.facilities):
        if least[facility] < best:
            lower, best = facility, least[facility]
    for higher in range(lower + 1, len(walk.layout)):
        if walk.change[higher, lower] == best and (
            best < aspiration or walk.tabu_until[higher, lower] < progress.step
        ):
            return higher, lower
    return -1, -1


@inner
def _swap(tables: Tables, walk: Walk, one: int, other: int) -> None:
    """A swap adds `pull` times `shift` to the prices: a column times a row."""
    layout, size = walk.layout, len(walk.layout)
    pull, shift, own_shift = walk.scratch[0], walk.scratch[1], walk.scratch[2]
    layout[one], layout[other] = layout[other], layout[one]
    for layer in range(len(tables.flow)):
        flow, distance = tables.flow[layer], tables.distance[layer]
        for start in range(0, size, LANES):
            store(pull, start, load(flow[one], start) - load(flow[other], start))
            shifts = load(distance[layout[one]], start) - load(distance[layout[other]], start)
            store(shift, start, shifts)
        for facility in range(size):
            own_shift[facility] = shift[np.uintp(layout[facility])]
        for start in range(0, size, LANES):
            shifts = load(shift, start)
            for facility in range(tables.facilities):
                prices = walk.price[facility]
                store(prices, start, load(prices, start) + spread(pull[facility]) * shifts)
        for start in range(0, tables.facilities, LANES):
            pulls, shifts = load(pull, start), load(own_shift, start)
            for number in range(start + 1, size):
                higher = np.uintp(number)
                extra = (spread(pull[higher]) - pulls) * (shifts - spread(own_shift[higher]))
                store(walk.change[higher], start, load(walk.change[higher], start) + extra)
    _note_own_prices(walk)
    _set_changes(tables, walk, one)
    _set_changes(tables, walk, other)
