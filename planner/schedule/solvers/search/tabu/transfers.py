"""Moves of a critical operation to another machine, at the best place there."""

import numpy as np

from planner.engine.jit import inlined, inner
from planner.schedule.records import NEVER
from planner.schedule.solvers.search.network import (
    EARLIER,
    LATER,
    Network,
    changeover,
    signed,
    unsigned,
)
from planner.schedule.solvers.search.tabu.graph import Graph, by_arcs, lags
from planner.schedule.solvers.search.tabu.memory import FINE, Memory, consider

#: The places that a step may try, besides one for each operation of the shop.
_LEAST_EFFORT = 3000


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
) -> tuple[int, int, int]:
    """The least time before plus after an option, the node it then follows, and the places tried.

    `later` ends after the order's previous step, so it cannot lead up to it. A node is passed only
    if its path is longer than `left`, the next step's, so that it cannot hang on that.
    """
    ends, tails = graph.path[EARLIER], graph.path[LATER]
    place = earlier = graph.machine_link[EARLIER, later]
    shortest, tried = NEVER, 0
    while True:
        free, beyond = ends[earlier], tails[later]
        if network.has_setups:
            free += changeover(network, graph.option[earlier], option)
            beyond += changeover(network, option, graph.option[later])
        around = max(ready, free) + max(rest, beyond)
        place = earlier if around < shortest else place
        shortest = min(shortest, around)
        tried += 1
        if tails[later] <= left:
            return shortest, place, tried
        earlier, later = later, graph.machine_link[LATER, later]


@inlined
def _try_options(network: Network, graph: Graph, memory: Memory, moved: int) -> int:
    """Tries one operation's other options, and returns the work that it took."""
    state, present = memory.state[0], graph.option[moved]
    ends, tails = graph.path[EARLIER], graph.path[LATER]
    done, left = ends[graph.job_link[EARLIER, moved]], tails[graph.job_link[LATER, moved]]
    previous, following = graph.machine_link[EARLIER, moved], graph.machine_link[LATER, moved]
    closed = ends[previous] + tails[following]
    if network.has_setups:
        closed += changeover(network, graph.option[previous], graph.option[following])
    work = 0
    for number in range(signed(network.first_option[moved]), network.first_option[moved + 1]):
        option = unsigned(number)
        time, cost = network.time[option], memory.cost[option] - memory.cost[present]
        if option == present:
            continue
        if graph.is_elastic:
            done = by_arcs(network, graph, EARLIER, moved, option)[0]
            left = by_arcs(network, graph, LATER, moved, option)[0]
        if max(closed, done + time + left) * FINE + cost >= state.score:
            continue
        later = _first_after(graph, memory, network.lane[option], done)
        while network.held[later]:
            later = graph.machine_link[LATER, later]
        before, after = 0, 0
        if graph.has_lags and not graph.is_elastic:
            before, after = lags(network, graph, moved, option)
        around, place, tried = _best_place(
            network, graph, option, later, done + before, left + after, left
        )
        work += tried
        estimate = max(closed, around + time)
        if estimate * FINE + cost >= state.score or around == NEVER:
            continue
        # With no time between its neighbours in the order, only the ranks rule out a cycle.
        if graph.time[moved] > 0 or graph.rank[place] <= graph.rank[moved]:
            consider(memory, estimate, cost, memory.stay_until[moved], moved, option, place)
    return work


@inner
def try_transfers(network: Network, graph: Graph, memory: Memory, size: int) -> None:
    """Goes along the critical path in time, so that each machine's cursor has little way to go.

    Where queues are long it covers only a part of the path, and the next step goes on from there.
    """
    count, state = len(graph.order), memory.state[0]
    for machine in range(network.lanes):
        memory.cursor[machine] = graph.machine_link[LATER, count + machine]
    work, first = _LEAST_EFFORT + count, state.resume if state.resume < size else 0
    state.resume = 0
    for index in range(first, size):
        moved = memory.critical[np.uint64(size - 1 - index)]
        if network.first_option[unsigned(moved + 1)] > network.first_option[moved] + 1:
            work -= _try_options(network, graph, memory, moved)
            if work < 0:
                state.resume = index + 1
                break
