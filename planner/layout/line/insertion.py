"""Iterated local search on a line: each step moves one facility to its best rank.

Passing one neighbour takes a few operations to cost, given each facility's `pull`: how the cost
would rise if it alone stood further down the line.
"""

from typing import NamedTuple

import numpy as np

from planner.engine.jit import Floats, inner, lean
from planner.layout.descent import Descent, begin_round, is_gain, next_slot, note_step, swap_partner
from planner.layout.line.row import Row


class Tables(NamedTuple):
    """A row as the search reads it. Threads share it."""

    row: Row
    #: [future, facility, facility]: the pair's mean rate.
    tie: Floats
    #: Whether there are pins or moving costs. Insertion shifts ranks, so swaps are tried too.
    ranked: bool


class Walk(NamedTuple):
    """One thread's search."""

    descent: Descent
    #: [future, facility]
    pull: Floats
    #: For each future, the cost less the allowance, without the fixed costs.
    cost: Floats
    #: The value with the facility in hand at each rank.
    value: Floats


def tables_of(row: Row) -> Tables:
    return Tables(row, (row.rate + row.rate.mT) / 2, bool(row.fixed.any()))


def new_walk(row: Row, descent: Descent) -> Walk:
    futures, size, _ = row.rate.shape
    return Walk(descent, np.zeros((futures, size)), np.zeros(futures), np.zeros(size))


@lean
def advance(tables: Tables, walk: Walk, steps: int) -> None:
    descent = walk.descent
    for _ in range(steps):
        if begin_round(descent):
            descent.progress[0].value = _measure(tables.row, walk)
        rank = next_slot(descent)
        value = _insert(tables, walk, rank)
        if tables.ranked or len(walk.cost) > 1:
            value = _try_swap(tables, walk, rank, value)
        note_step(descent, value)


@inner
def _measure(row: Row, walk: Walk) -> float:
    sequence = walk.descent.sequence
    for future, rate in enumerate(row.rate):
        pull = walk.pull[future]
        cost, edge = -row.allowance[future], 0.0
        for facility in sequence:
            pull[facility] = 0.0
        for rank, facility in enumerate(sequence):
            for later in sequence[rank + 1 :]:
                pull[facility] -= rate[facility, later]
                pull[later] += rate[facility, later]
            cost += pull[facility] * (edge + row.widths[facility] / 2)
            edge += row.widths[facility]
        walk.cost[future] = cost
    fixed = 0.0
    for rank, facility in enumerate(sequence):
        fixed += row.fixed[facility, rank]
    return _worst(walk) + fixed


@inner
def _worst(walk: Walk) -> float:
    worst = -np.inf
    for cost in walk.cost:
        worst = max(worst, cost)
    return worst


@inner
def _insert(tables: Tables, walk: Walk, rank: int) -> float:
    """Moves the facility at this rank to the best one, and returns the value then."""
    now = walk.descent.progress[0].value
    fixed_now = now - _worst(walk)
    best, least = rank, now
    for way, end in ((1, len(walk.value)), (-1, -1)):
        _scan(tables, walk, rank, way, end)
        sequence, fixed = walk.descent.sequence, tables.row.fixed
        shifted = fixed_now - fixed[sequence[rank], rank]
        for target in range(rank + way, end, way):
            value = walk.value[np.uintp(target)]
            if tables.ranked:
                shifted += fixed[sequence[target], target - way] - fixed[sequence[target], target]
                value += shifted + fixed[sequence[rank], target]
            if value < least:
                best, least = target, value
    if not is_gain(walk.descent, least):
        return float(now)
    _slide(tables, walk, rank, best)
    return float(least)


@inner
def _scan(tables: Tables, walk: Walk, rank: int, way: int, end: int) -> None:
    sequence, widths = walk.descent.sequence, tables.row.widths
    facility = sequence[rank]
    for future in range(len(walk.cost)):
        ties, pull = tables.tie[future, facility], walk.pull[future]
        cost, own_pull, own_width = walk.cost[future], way * pull[facility], widths[facility]
        for step in range(rank + way, end, way):
            target = np.uintp(step)
            other = np.uintp(sequence[target])
            tie = ties[other]
            cost += widths[other] * (own_pull + tie) - own_width * (way * pull[other] - tie)
            own_pull += 2 * tie
            walk.value[target] = max(walk.value[target], cost) if future else cost


@inner
def _slide(tables: Tables, walk: Walk, rank: int, target: int) -> None:
    sequence, widths = walk.descent.sequence, tables.row.widths
    facility, way = sequence[rank], 1 if target > rank else -1
    for here in range(rank, target, way):
        other = sequence[here + way]
        sequence[here], sequence[here + way] = other, facility
        for future in range(len(walk.cost)):
            tie, pull = tables.tie[future, facility, other], walk.pull[future]
            walk.cost[future] += widths[other] * (way * pull[facility] + tie)
            walk.cost[future] -= widths[facility] * (way * pull[other] - tie)
            pull[facility] += 2 * way * tie
            pull[other] -= 2 * way * tie


@inner
def _try_swap(tables: Tables, walk: Walk, rank: int, now: float) -> float:
    """Makes a swap, undoes it unless it gains, and returns the value then."""
    descent, fixed = walk.descent, tables.row.fixed
    one = descent.sequence[rank]
    target = swap_partner(descent, fixed[one])
    other = descent.sequence[target]
    value = now - _worst(walk) + fixed[one, target] - fixed[one, rank]
    value += fixed[other, rank] - fixed[other, target]
    _swap(tables, walk, rank, target)
    value += _worst(walk)
    if value < now and is_gain(descent, value):
        return float(value)
    _swap(tables, walk, rank, target)
    return now


@inner
def _swap(tables: Tables, walk: Walk, one: int, other: int) -> None:
    if one != other:
        _slide(tables, walk, min(one, other), max(one, other))
        _slide(tables, walk, max(one, other) - 1, min(one, other))
