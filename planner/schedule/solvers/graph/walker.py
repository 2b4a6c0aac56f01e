"""One thread's tabu search, as Python drives it."""

import numpy as np

from planner.engine.jit import Floats
from planner.schedule.records import NEVER
from planner.schedule.solvers.graph.graph import EARLIER, LATER, Graph, new_graph
from planner.schedule.solvers.graph.memory import FINE, new_memory
from planner.schedule.solvers.graph.network import Network
from planner.schedule.solvers.graph.population import Draft, Member
from planner.schedule.solvers.graph.tabu import walk

#: A style is the tenure of a slide, the stay after a transfer, and the weight of option costs.
USUAL_STYLE = np.array([4.0, 6.0, 1.0])
_LEAST_STYLE = np.array([2.0, 2.0, 0.1])
_MOST_STYLE = np.array([12.0, 24.0, 10.0])
_MUTATION = 0.25


def mutated(style: Floats, generator: np.random.Generator) -> Floats:
    return np.clip(style * generator.lognormal(0, _MUTATION, 3), _LEAST_STYLE, _MOST_STYLE)


class Walker:
    def __init__(self, network: Network, costs: Floats, generator: np.random.Generator) -> None:
        self._network, self._costs = network, costs
        self._graph, self._best_graph = new_graph(network), new_graph(network)
        self._memory = new_memory(network, generator)
        self._state = self._memory.state[0]
        self._count = len(self._graph.order)
        self._style = USUAL_STYLE

    @property
    def best_makespan(self) -> int:
        return int(self._state.best)

    @property
    def steps_without_gain(self) -> int:
        return int(self._state.clock - self._state.improved)

    def begin(self, draft: Draft, style: Floats) -> None:
        state, self._style = self._state, style
        self._graph.order[:], self._graph.option[: self._count] = draft
        # Every tabu of the last run lapses.
        state.clock += 3 * int(_MOST_STYLE.max())
        state.best = NEVER
        state.tenure, state.stay = np.rint(style[:2])
        self._memory.cost[:] = self._costs * (FINE * style[2])
        self.advance(0)

    def advance(self, steps: int) -> None:
        walk(self._network, self._graph, self._memory, steps)

    def best_graph(self) -> Graph:
        """The best plan since `begin`. The next call overwrites it."""
        graph, memory = self._best_graph, self._memory
        graph.order[:], graph.option[: self._count] = memory.best_order, memory.best_option
        walk(self._network, graph, memory, 0)
        return graph

    def best_member(self) -> Member:
        graph, makespan, count = self.best_graph(), self.best_makespan, self._count
        option = graph.option[:count].astype(np.int64)
        machine = self._network.machine[option]
        by_machine = graph.order[np.argsort(machine[graph.order], kind="stable")]
        place = np.empty(count, np.int64)
        place[by_machine] = np.arange(count)
        place -= np.searchsorted(machine[by_machine], machine)
        middle = (graph.path[EARLIER, :count] + makespan - graph.path[LATER, :count]) / 2
        return Member(makespan, self._costs[option].sum(), option, middle, place, self._style)
