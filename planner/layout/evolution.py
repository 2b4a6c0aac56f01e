"""The population that surrounds each local search of a layout."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.jit import Floats, Ints
from planner.engine.population import Population

#: Takes a layout that a search has found, and returns its value.
Offer = Callable[[Ints], float]

#: One core does about this many simple operations in a second. It sizes slices and children.
_WORK_PER_SECOND = 1e9
_SLICE_WORK = 2e7
# Shorter children would spend most of their time in Python.
_LEAST_CHILD_STEPS = 200

# A run aims at this many children, and has one member for each `_GENERATIONS` that it can afford.
_CHILDREN = 1500
_GENERATIONS = 40
_FIRST_SPACING = 0.5


class Walker(NamedTuple):
    """One thread's local search."""

    begin: Callable[[Ints], None]
    #: Makes this many steps.
    advance: Callable[[int], None]
    #: Gives a copy of the best layout since `begin`.
    best: Callable[[], Ints]


class Species(Protocol):
    """What the population needs to know about one kind of layout."""

    #: The simple operations in one step of the local search.
    step_work: float
    #: The fewest steps that bring a child to a local optimum.
    least_steps: int

    def walker(self, generator: np.random.Generator) -> Walker: ...

    def random(self, generator: np.random.Generator) -> Ints: ...

    def cross(self, mother: Ints, father: Ints, generator: np.random.Generator) -> Ints: ...

    def distances(self, layout: Ints, others: Ints) -> Floats:
        """To each row of `others`: 0 for the same layout, and about 1 for an unrelated one."""


def evolve(species: Species, attempt: Attempt[Ints], offer: Offer, starts: Sequence[Ints]) -> None:
    """Breeds and improves layouts, the `starts` first, until the budget is spent."""
    budget = attempt.budget
    slice_steps = max(1, int(_SLICE_WORK / species.step_work))
    steps = budget.iterations_left
    if steps is None:
        seconds = min(budget.seconds_left, 3600) * attempt.threads
        steps = int(seconds * _WORK_PER_SECOND / species.step_work)
    child_steps = max(_LEAST_CHILD_STEPS, species.least_steps, steps // _CHILDREN)
    size = max(3, steps // child_steps // _GENERATIONS)
    population = Population[Ints](lambda child, others: species.distances(child, np.array(others)))
    given = list(reversed(starts))

    def conceive(generator: np.random.Generator) -> Ints:
        parents = population.parents(size, generator)
        try:
            return given.pop()
        except IndexError:
            return species.cross(*parents, generator) if parents else species.random(generator)

    def breed(thread: int) -> None:
        generator = attempt.generator(thread)
        walker = species.walker(generator)
        while not budget.spent:
            walker.begin(conceive(generator))
            left = child_steps
            while left and (granted := budget.take(min(left, slice_steps))):
                walker.advance(granted)
                left -= granted
            layout = walker.best()
            population.admit(layout, (offer(layout),), size, _FIRST_SPACING * (1 - budget.used))

    attempt.on_threads(breed)
