"""How an annealer spends a budget: short coolings first, then longer ones, and none cut off."""

import math
from collections.abc import Iterator

from planner.engine.budget import Budget

#: A cooling's progress from 0 to 1, and the moves to make there.
Cooling = Iterator[tuple[float, int]]

_GROWTH = 8
_LEAST_STAGES = 50
# A little is left over, so that the coldest stage is reached before the budget ends.
_END = 0.99


def coolings(budget: Budget, shortest: int, longest: int, most_moves: int) -> Iterator[Cooling]:
    """One thread's coolings, whose lengths are in moves. No stage has more than `most_moves`."""
    length: float = shortest
    while not budget.spent:
        began = budget.used
        yield cooling(budget, length, most_moves)
        longer = min(longest, _GROWTH * length)
        foreseen = (budget.used - began) * longer / length
        length = math.inf if foreseen > 0.4 * (1 - budget.used) else longer


def cooling(budget: Budget, length: float, most_moves: int) -> Cooling:
    """One cooling. It goes faster if the budget would cut it short."""
    began, done, progress = budget.used, 0, 0.0
    stage = min(length, budget.iterations_left or math.inf) / _LEAST_STAGES
    while moves := budget.take(math.ceil(min(most_moves, stage))):
        yield progress, moves
        if progress == 1 and length < math.inf:
            return
        done += moves
        by_budget = (budget.used - began) / (_END - began) if began < _END else 1.0
        progress = min(1.0, max(done / length, by_budget))


def between(first: float, last: float, progress: float) -> float:
    """The value so far along a geometric way."""
    return first * math.pow(last / first, progress)
