"""One thread's tabu search, as Python drives it."""

import numpy as np

from planner.engine.jit import Floats, Ints
from planner.schedule.records import NEVER
from planner.schedule.solvers.search.drafts import Draft, Found, in_real_time, sequence_of
from planner.schedule.solvers.search.network import EARLIER, LATER, Network, steps_of
from planner.schedule.solvers.search.tabu.graph import new_graph
from planner.schedule.solvers.search.tabu.memory import FINE, new_memory
from planner.schedule.solvers.search.tabu.walk import walk

#: Steps and options that one slice may visit.
_SLICE_WORK = 10_000_000
#: The population, and the moves without gain for each step that end a run, by the search's scale.
_SIZE, _PATIENCE = 0.125, 0.25
#: Fewer members than that, which matters to a short budget: it needs them to converge sooner.
_FEWER = 3
_LEAST_PATIENCE = 200


class TabuWalker:
    """An iteration is one move."""

    #: The tenure of a slide, the stay after a transfer, and the weight of option costs.
    styles = np.array([[2.0, 2.0, 0.1], [4.0, 6.0, 1.0], [12.0, 24.0, 10.0]])
    mixes_orders = False

    def __init__(
        self, network: Network, targets: Ints, costs: Floats, generator: np.random.Generator
    ) -> None:
        self._network, self._costs = network, costs
        self._graph, self._best_graph = new_graph(network, targets), new_graph(network, targets)
        self._memory = new_memory(network, generator)
        self._state = self._memory.state[0]
        self._count = steps_of(network)
        work = (self._count + len(network.time) + 500) * (1 + 3 * self._graph.is_elastic)
        self._slice = max(1 + _SLICE_WORK // work, 200)

    @staticmethod
    def population(scale: float) -> float:
        return _SIZE * scale - _FEWER

    @property
    def standing(self) -> tuple[float, ...]:
        return (float(self._state.best),)

    def begin(self, draft: Draft, style: Floats, is_founder: bool) -> None:
        state, graph = self._state, self._graph
        graph.order[:], graph.option[: self._count] = (
            sequence_of(self._network, draft),
            draft.option,
        )
        # Every tabu of the last run lapses.
        state.clock += 3 * int(self.styles.max())
        state.best = NEVER
        state.tenure, state.stay = np.rint(style[:2])
        self._memory.cost[:] = self._costs * (FINE * style[2])
        self.advance(0)

    def wanted(self, scale: float) -> int:
        patience = max(_LEAST_PATIENCE, int(_PATIENCE * scale * self._count))
        left = patience - int(self._state.clock - self._state.improved)
        return 0 if left < patience // 10 else min(left, self._slice)

    def advance(self, moves: int) -> None:
        walk(self._network, self._graph, self._memory, moves)

    def best(self) -> Found:
        """Its times are halfway between each step's earliest and latest."""
        graph, memory, count = self._best_graph, self._memory, self._count
        graph.order[:], graph.option[:count] = memory.best_order, memory.best_option
        walk(self._network, graph, memory, 0)
        option, order = graph.option[:count].astype(np.int64), graph.order.astype(np.int64)
        middle = (graph.path[EARLIER, :count] + self._state.best - graph.path[LATER, :count]) / 2
        draft = Draft(in_real_time(self._network, option, middle), option)
        ends = in_real_time(self._network, option, graph.path[EARLIER, :count].astype(np.float64))
        completion = (ends.astype(np.int64) + self._network.wait[option])[self._network.last_step]
        return Found(draft, order, completion, (*self.standing, self._costs[option].sum()))
