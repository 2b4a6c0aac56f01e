"""Moves of a critical operation to another machine, at the best place there."""

import numpy as np

from planner.engine.jit import inlined, inner
from planner.schedule.graph.graph import EARLIER, LATER, Graph, changeover, lags
from planner.schedule.graph.memory import FINE, Memory, consider
from planner.schedule.graph.network import Network
from planner.schedule.shop import NEVER


@inlined
def _first_after(graph: Graph, memory: Memory, machine: int, time: int) -> int:
    """A machine's first operation to end after a time, or its stop."""
    ends, link = graph.path[EARLIER], graph.machine_link
    node = memory.cursor[machine]
    while node < len(graph.order) and ends[node] <= time:
        node = link[LATER, node]
    while ends[link[EARLIER, node]] > time:
        node = link[EARLIER, node]
    memory.cursor[machine] = node
    return int(node)


@inlined
def _best_place(
    network: Network, graph: Graph, option: int, later: int, ready: int, rest: int, left: int
) -> tuple[int, int]:
    """The least time before plus after an option, and the node that it then follows.

    `later` ends after the order's previous step, so it cannot lead up to it. A node is passed only
    if its path is longer than `left`, the next step's, so that it cannot hang on that.
    """
    ends, tails = graph.path[EARLIER], graph.path[LATER]
    place = earlier = graph.machine_link[EARLIER, later]
    shortest = NEVER
    while True:
        free, beyond = ends[earlier], tails[later]
        if network.has_setups:
            free += changeover(network, graph.option[earlier], option)
            beyond += changeover(network, option, graph.option[later])
        around = max(ready, free) + max(rest, beyond)
        place = earlier if around < shortest else place
        shortest = min(shortest, around)
        if tails[later] <= left:
            return shortest, place
        earlier, later = later, graph.machine_link[LATER, later]


@inner
def try_transfers(network: Network, graph: Graph, memory: Memory, size: int) -> None:
    """Goes along the critical path in time, so that each machine's cursor has little way to go."""
    count, state = len(graph.order), memory.state[0]
    ends, tails, next_on = graph.path[EARLIER], graph.path[LATER], graph.machine_link[LATER]
    for machine in range(network.machines):
        memory.cursor[machine] = next_on[count + machine]
    for index in range(size):
        moved = memory.critical[np.uint64(size - 1 - index)]
        first, end = network.first_option[moved], network.first_option[np.uint32(moved + 1)]
        if end == first + 1:
            continue
        present = graph.option[moved]
        done, left = ends[graph.job_link[EARLIER, moved]], tails[graph.job_link[LATER, moved]]
        previous, following = graph.machine_link[EARLIER, moved], next_on[moved]
        closed = ends[previous] + tails[following]
        if network.has_setups:
            closed += changeover(network, graph.option[previous], graph.option[following])
        for number in range(np.int64(first), np.int64(end)):
            option = np.uint32(number)
            time, cost = network.time[option], memory.cost[option] - memory.cost[present]
            if option == present or max(closed, done + time + left) * FINE + cost >= state.score:
                continue
            later = _first_after(graph, memory, network.machine[option], done)
            before, after = lags(network, graph, moved, option) if network.has_lags else (0, 0)
            around, place = _best_place(
                network, graph, option, later, done + before, left + after, left
            )
            estimate = max(closed, around + time)
            if estimate * FINE + cost >= state.score or around == NEVER:
                continue
            # With no time between its neighbours in the order, only the ranks rule out a cycle.
            if graph.time[moved] > 0 or graph.rank[place] <= graph.rank[moved]:
                consider(memory, estimate, cost, memory.stay_until[moved], moved, option, place)
