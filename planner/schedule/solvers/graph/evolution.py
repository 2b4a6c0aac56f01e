"""A memetic search: each child is a blend of two good plans, improved by tabu search."""

import math
from collections.abc import Callable

import numpy as np

from planner.engine.budget import Budget
from planner.engine.jit import Floats
from planner.schedule.records import NEVER
from planner.schedule.solvers.graph.graph import Graph
from planner.schedule.solvers.graph.network import Network
from planner.schedule.solvers.graph.population import Draft, Population, blend
from planner.schedule.solvers.graph.start import Dispatcher, option_costs
from planner.schedule.solvers.graph.walker import USUAL_STYLE, Walker, mutated

#: Operations and options that one slice may visit.
_SLICE_WORK = 10_000_000
#: The population, and the steps without gain for each operation that end a run, by `_scale`.
_SIZE, _PATIENCE = 0.125, 0.25
#: Fewer members than that, which matters to a short budget: it needs them to converge sooner.
_FEWER = 3
_LARGEST_SIZE = 40
_LEAST_PATIENCE = 200
#: How much the founders' priorities differ.
_NOISE = 0.5


class Evolution:
    """What the threads of one search share. `report` is given each graph that sets a record."""

    def __init__(
        self, network: Network, budget: Budget, report: Callable[[Graph], None], given: list[Draft]
    ) -> None:
        self._network, self._budget, self._report = network, budget, report
        self._count = len(network.first_option) - 1
        self._slice = 1 + _SLICE_WORK // (self._count + len(network.time) + 500)
        self._costs = option_costs(network)
        self._dispatcher = Dispatcher(network, self._costs)
        self._population = Population()
        self._steps = 0
        self._record = NEVER
        # A large shop may have time for one run only, so the best draft goes first.
        generator = np.random.default_rng(0)
        judge = Walker(network, self._costs, generator)
        self._drafts = [self._dispatcher.draft(generator, 0.0), *given]
        self._drafts.sort(key=lambda draft: -self._makespan(judge, draft))

    def breed(self, generator: np.random.Generator) -> None:
        """One thread's work."""
        walker = Walker(self._network, self._costs, generator)
        while not self._budget.spent:
            draft, style = self._conceive(generator)
            walker.begin(draft, style)
            self._improve(walker)
            self._population.admit(walker.best_member(), self._size(), self._budget.used)

    def _conceive(self, generator: np.random.Generator) -> tuple[Draft, Floats]:
        if parents := self._population.parents(self._size(), generator):
            style = np.sqrt(parents[0].style * parents[1].style)
            return blend(self._network, *parents, generator), mutated(style, generator)
        try:
            return self._drafts.pop(), USUAL_STYLE
        except IndexError:
            return self._dispatcher.draft(generator, _NOISE), mutated(USUAL_STYLE, generator)

    def _improve(self, walker: Walker) -> None:
        while True:
            self._note(walker)
            patience = max(_LEAST_PATIENCE, int(_PATIENCE * self._scale() * self._count))
            wanted = patience - walker.steps_without_gain
            if wanted < patience // 10 or not (
                steps := self._budget.take(min(wanted, self._slice))
            ):
                return
            walker.advance(steps)
            self._steps += steps

    def _makespan(self, judge: Walker, draft: Draft) -> int:
        judge.begin(draft, USUAL_STYLE)
        self._note(judge)
        return judge.best_makespan

    def _note(self, walker: Walker) -> None:
        if walker.best_makespan < self._record:
            self._record = walker.best_makespan
            self._report(walker.best_graph())

    def _scale(self) -> float:
        """The root of the steps that the budget will give each operation, at the pace so far."""
        return math.sqrt(self._steps / max(self._budget.used, 1e-9) / self._count)

    def _size(self) -> int:
        return min(_LARGEST_SIZE, max(2, round(_SIZE * self._scale()) - _FEWER))
