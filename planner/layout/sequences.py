"""How layouts that are sequences breed: the line and the loop.

A sequence lists what stands in each slot. Empty slots hold stand-ins, numbered after the
facilities.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.dice import new_dice
from planner.engine.jit import Floats, Ints
from planner.layout.descent import Descent, begin, best_of, new_descent
from planner.layout.evolution import Walker, evolve
from planner.layout.quadratic.problem import filled
from planner.layout.slots import Slotted


class Sequences:
    """`stepper` gives the kernel that advances a thread's descent by some steps."""

    def __init__(
        self,
        problem: Slotted,
        stepper: Callable[[Descent], Callable[[int], None]],
        step_work: float,
    ) -> None:
        self.step_work = step_work
        self.least_steps = 8 * len(problem.free_slots)
        self._problem = problem
        self._stepper = stepper
        self._free = problem.free_slots
        self._pinned = self._sequence(problem.completed(problem.pinned))

    def search(self, attempt: Attempt[Ints]) -> None:
        problem = self._problem
        starts = [self._sequence(start) for start in problem.offer_starts(attempt)]
        if len(problem.free_facilities) and len(self._free) > 1:
            evolve(self, attempt, lambda found: problem.offer(attempt, self._layout(found)), starts)
        problem.offer_neighbours(attempt)

    def walker(self, generator: np.random.Generator) -> Walker:
        descent = new_descent(len(self._pinned), self._free, new_dice(generator))
        return Walker(partial(begin, descent), self._stepper(descent), partial(best_of, descent))

    def random(self, generator: np.random.Generator) -> Ints:
        sequence = self._pinned.copy()
        sequence[self._free] = generator.permutation(sequence[self._free])
        return sequence

    def cross(self, mother: Ints, father: Ints, generator: np.random.Generator) -> Ints:
        """The mother, with a stretch or a scatter of her slots put in the father's order."""
        nearest = self._nearest_image(father, mother)
        if generator.random() < 0.5:
            slots = self._free[generator.random(len(self._free)) < 0.5]
        else:
            first = generator.integers(len(self._free))
            slots = np.roll(self._free, first)[: len(self._free) * 2 // 3]
            slots.sort()
        child = mother.copy()
        child[slots] = mother[slots][np.argsort(filled(nearest, len(mother))[mother[slots]])]
        return child

    def distances(self, layout: Ints, others: Ints) -> Floats:
        """How far the facilities are from their slots in the others, seen the nearest way."""
        images = self._problem.images(self._layout(layout))
        apart = [np.abs(images - self._layout(other)).sum(axis=1).min() for other in others]
        unrelated = len(self._problem.free_facilities) * len(layout) / 3
        return np.array([distance / unrelated for distance in apart])

    def _nearest_image(self, sequence: Ints, other: Ints) -> Ints:
        images = self._problem.images(self._layout(sequence))
        nearest: Ints = images[np.abs(images - self._layout(other)).sum(axis=1).argmin()]
        return nearest

    def _sequence(self, layout: Ints) -> Ints:
        return np.argsort(filled(layout, len(self._problem.slots)))

    def _layout(self, sequence: Ints) -> Ints:
        return np.argsort(sequence)[: len(self._problem.names)]
