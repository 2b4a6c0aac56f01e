"""The quadratic assignment search: iterated tabu search inside a population."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.dice import new_dice
from planner.engine.jit import Floats, Ints
from planner.layout.evolution import Walker, evolve
from planner.layout.quadratic import tabu
from planner.layout.quadratic.problem import Quadratic, cost_of, filled

# Matrices whose entries deviate by less than this fraction of their mean have little structure.
_UNIFORM = 0.8


def search(
    problem: Quadratic,
    attempt: Attempt[Any],
    offer: Callable[[Ints, float], object],
    starts: Sequence[Ints] = (),
) -> None:
    """Offers layouts with their costs, from all threads, until the budget is spent."""
    facilities, locations = problem.fixed.shape

    def offer_facilities(layout: Ints) -> float:
        cost = cost_of(problem, layout[:facilities])
        if np.isfinite(cost):
            offer(layout[:facilities], cost)
        return cost

    founders = [filled(start, locations) for start in starts]
    evolve(_Assignments(problem), attempt, offer_facilities, founders)


def _pace(problem: Quadratic) -> tabu.Pace:
    """Dominant flows make deep valleys, left by hard kicks. Uniform ones reward a long walk."""
    size = len(problem.flow)
    if all(matrix.std() < _UNIFORM * matrix.mean() for matrix in (problem.flow, problem.distance)):
        return tabu.Pace(steps=100 * size, kick=2 + size // 6, tenure=3 + size // 4)
    return tabu.Pace(steps=3 * size, kick=min(2 + size // 4, 50), tenure=2 + size)


class _Assignments:
    """Layouts give the locations of the facilities, and then the spare ones."""

    def __init__(self, problem: Quadratic) -> None:
        self._facilities, self._locations = problem.fixed.shape
        self._distance = problem.distance
        self._tables = tabu.tables_of(problem)
        size = self._facilities
        self._pace = _pace(problem)
        self.step_work = self._locations * (12 + len(self._tables.flow) * size / 8)
        self.least_steps = max(4 * size, self._pace.steps)

    def walker(self, generator: np.random.Generator) -> Walker:
        walk = tabu.new_walk(self._locations, new_dice(generator))
        advance = partial(tabu.advance, self._tables, walk, self._pace)
        return Walker(partial(tabu.begin, walk), advance, walk.best.copy)

    def random(self, generator: np.random.Generator) -> Ints:
        return generator.permutation(self._locations)

    def cross(self, mother: Ints, father: Ints, generator: np.random.Generator) -> Ints:
        """The mother's half around a random facility, and the father's rest where it fits."""
        centre = mother[generator.integers(self._facilities)]
        around = np.argsort(self._distance[centre, mother[: self._facilities]], kind="stable")
        inherited = around[: self._facilities // 2]
        child = father.copy()
        child[inherited] = mother[inherited]
        displaced = np.isin(father, mother[inherited])
        displaced[inherited] = False
        child[displaced] = generator.permutation(np.setdiff1d(father[inherited], mother[inherited]))
        return child

    def distances(self, layout: Ints, others: Ints) -> Floats:
        unlike: Floats = (others != layout)[:, : self._facilities].mean(axis=1)
        return unlike
