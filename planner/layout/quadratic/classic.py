"""The classic heuristics: max-min construction, exchange and modified exchange."""

from collections.abc import Iterator

import numpy as np

from planner.engine.budget import Budget
from planner.engine.jit import Flags, Floats, Ints
from planner.layout.quadratic.problem import NOWHERE, Quadratic, cost_of

# Sums of floats that differ by less than this fraction are tied.
_TIE = 1e-11
# Modified exchange forgets the layouts that it has met once they hold this many facilities.
_MOST_REMEMBERED = 20_000_000


def max_min(problem: Quadratic, placed: Ints | None = None, budget: Budget | None = None) -> Ints:
    """Completes a layout, always placing the facility whose cheapest free location is dearest.

    With nothing `placed`, the busiest facility begins in the middle. Ties go to the lowest number.
    If time runs out, the rest take their cheapest locations in turn.
    """
    layout = np.full(len(problem.flow), NOWHERE) if placed is None else placed.copy()
    price = problem.fixed.copy()

    def place(facility: int, location: int) -> None:
        layout[facility] = location
        for flow, distance in (problem[:2], (problem.flow.T, problem.distance.T)):
            partners = np.flatnonzero((flow[facility] != 0) & (layout == NOWHERE))
            price[partners] += np.outer(flow[facility, partners], distance[location])
        price[:, location] = np.inf

    if (layout == NOWHERE).all():
        place(*_busiest_in_the_middle(problem))
    else:
        for facility in np.flatnonzero(layout != NOWHERE).tolist():
            place(facility, layout[facility])
    while len(waiting := np.flatnonzero(layout == NOWHERE)):
        hurried = budget is not None and (budget.stopped or budget.seconds_left == 0)
        facility = waiting[0 if hurried else _first_least(-price.min(axis=1)[waiting])]
        place(facility, _first_least(price[facility]))
    return layout


def exchange(problem: Quadratic, start: Ints, budget: Budget) -> Ints:
    """Makes the best swap of two facilities until none helps, or the budget is spent."""
    layout = start
    while budget.take() and len(swaps := _best_swaps(problem, layout)):
        layout = _swapped(layout, swaps[0])
    return layout


def modified_exchange(problem: Quadratic, start: Ints, budget: Budget) -> Iterator[Ints]:
    """Follows every tied best swap, and yields each end point: first that of `exchange`.

    If the budget runs out first, the last layout is where the search then stood.
    """
    seen: set[bytes] = set()
    branches = [iter([start])]
    while branches:
        layout = next(branches[-1], None)
        if layout is None:
            branches.pop()
        elif (key := layout.astype(np.int32).tobytes()) not in seen:
            if len(seen) * len(layout) > _MOST_REMEMBERED:
                seen.clear()
            seen.add(key)
            if not budget.take():
                yield layout
                return
            if len(swaps := _best_swaps(problem, layout)):
                branches.append(_neighbours(layout, swaps))
            else:
                yield layout


def _busiest_in_the_middle(problem: Quadratic) -> tuple[int, int]:
    facility = _first_least(-(problem.flow + problem.flow.T).sum(axis=1))
    remoteness = (problem.distance + problem.distance.T).sum(axis=1)
    allowed: Flags = np.isfinite(problem.fixed[facility])
    return facility, _first_least(np.where(allowed, remoteness, np.inf))


def _first_least(values: Floats) -> int:
    least = values.min()
    return int(np.argmax(values <= least + _TIE * abs(least)))


def _best_swaps(problem: Quadratic, layout: Ints) -> Ints:
    """The pairs of facilities whose swap saves the most, in table order. None, if none saves."""
    flow, apart = problem.flow, problem.distance[layout][:, layout]
    # What each facility would pay in each other's place, if everything else stayed.
    price = flow @ apart.T + flow.T @ apart + problem.fixed[:, layout]
    extra = price - np.diag(price)[:, None]
    change = np.triu(extra + extra.T + (flow + flow.T) * (apart + apart.T), 1)
    slack = _TIE * cost_of(problem, layout)
    return np.argwhere((change < -slack) & (change <= change.min() + slack))


def _neighbours(layout: Ints, swaps: Ints) -> Iterator[Ints]:
    return (_swapped(layout, pair) for pair in swaps)


def _swapped(layout: Ints, pair: Ints) -> Ints:
    other = layout.copy()
    other[pair] = layout[pair[::-1]]
    return other
