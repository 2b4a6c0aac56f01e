"""A schedule as a graph: an arc from each operation to the next of its order and of its machine.

The graph reads the same from either end of time, so its arrays have a row for each side and each
kernel is written once. `path[EARLIER]` is the longest path up to an operation's end, and
`path[LATER]` the longest from its start on.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.engine.jit import Ints, inlined, inner
from planner.schedule.solvers.graph.network import Links, Network, signed, unsigned

EARLIER, LATER = 0, 1


class Graph(NamedTuple):
    """The nodes are the operations, a stop for each machine that closes its ring of links, and
    one stop at both ends of every order. Stops take no time, and their paths stay 0.
    """

    job_link: Links
    machine_link: Links
    #: The weights of those arcs.
    lag: Ints
    setup: Ints
    path: Ints
    option: Links
    time: Ints
    #: The operations in an order that every arc follows, and the place of each in it.
    order: Links
    rank: Links
    #: Room to work in, for mending that order.
    held: Links
    marked: NDArray[np.uint8]


def new_graph(network: Network) -> Graph:
    count = len(network.first_option) - 1
    nodes = np.arange(count + network.machines + 1, dtype=np.uint32)
    job_link = np.array([nodes - 1, nodes + 1])
    job_link[EARLIER, network.first_operation[:-1]] = nodes[-1]
    job_link[LATER, network.first_operation[1:] - 1] = nodes[-1]
    return Graph(
        job_link=job_link,
        machine_link=np.zeros_like(job_link),
        lag=np.zeros(job_link.shape, np.int64),
        setup=np.zeros(job_link.shape, np.int64),
        path=np.zeros(job_link.shape, np.int64),
        option=nodes + (len(network.time) - count),
        time=np.zeros(len(nodes), np.int64),
        order=nodes[:count].copy(),
        rank=np.zeros_like(nodes),
        held=np.zeros_like(nodes),
        marked=np.zeros(len(nodes), np.uint8),
    )


@inlined
def changeover(network: Network, earlier: int, later: int) -> int:
    """The set-up between two options on one machine."""
    return int(network.setups[network.setup_row[earlier] + network.setup_column[later]])


@inlined
def lags(network: Network, graph: Graph, operation: int, option: int) -> tuple[int, int]:
    """What must pass before and after an operation in its order, if it takes this option."""
    before, after = network.release[option], network.wait[option]
    here = network.facility[option]
    if graph.job_link[EARLIER, operation] < len(graph.order):
        previous = graph.option[operation - 1]
        before = network.wait[previous] + network.ride[network.facility[previous], here]
    if graph.job_link[LATER, operation] < len(graph.order):
        after += network.ride[here, network.facility[graph.option[operation + 1]]]
    return before, after


@inlined
def _take_option(network: Network, graph: Graph, operation: int, option: int) -> None:
    graph.option[operation] = option
    graph.time[operation] = network.time[option]
    if network.has_lags:
        before, after = lags(network, graph, operation, option)
        graph.lag[EARLIER, operation] = graph.lag[LATER, graph.job_link[EARLIER, operation]] = (
            before
        )
        graph.lag[LATER, operation] = graph.lag[EARLIER, graph.job_link[LATER, operation]] = after


@inlined
def _join(network: Network, graph: Graph, earlier: int, later: int) -> None:
    graph.machine_link[LATER, earlier] = later
    graph.machine_link[EARLIER, later] = earlier
    if network.has_setups:
        setup = changeover(network, graph.option[earlier], graph.option[later])
        graph.setup[LATER, earlier] = graph.setup[EARLIER, later] = setup


@inlined
def by_job(graph: Graph, side: int, operation: int) -> int:
    """The longest path on one side of an operation that takes the arc of its order."""
    return int(graph.path[side, graph.job_link[side, operation]] + graph.lag[side, operation])


@inlined
def _measure(network: Network, graph: Graph, side: int, first: int) -> None:
    """Renews one side's paths, from a place in the order on."""
    path, lag, setup = graph.path[side], graph.lag[side], graph.setup[side]
    job_link, machine_link = graph.job_link[side], graph.machine_link[side]
    step = 1 - 2 * side
    count = first + 1 if side == LATER else len(graph.order) - first
    if network.has_lags or network.has_setups:
        for index in range(count):
            node = graph.order[np.uint64(first + index * step)]
            path[node] = graph.time[node] + max(
                path[job_link[node]] + lag[node], path[machine_link[node]] + setup[node]
            )
    else:
        for index in range(count):
            node = graph.order[np.uint64(first + index * step)]
            path[node] = graph.time[node] + max(path[job_link[node]], path[machine_link[node]])


@inner
def build(network: Network, graph: Graph) -> None:
    """Makes the rest of the graph from its `order` and `option`."""
    count = len(graph.order)
    for stop in range(count, count + network.machines):
        graph.machine_link[EARLIER, stop] = graph.machine_link[LATER, stop] = stop
    for place in range(count):
        operation = graph.order[place]
        end = unsigned(count + network.machine[graph.option[operation]])
        graph.rank[operation] = place
        _take_option(network, graph, operation, graph.option[operation])
        _join(network, graph, graph.machine_link[EARLIER, end], operation)
        _join(network, graph, operation, end)
    for side in range(2):
        _measure(network, graph, side, side * (count - 1))


@inlined
def _reorder(graph: Graph, side: int, first: int, last: int) -> None:
    """Takes the operation at `first`, and all that hang on it by this side, past `last`."""
    order, rank, marked, held = graph.order, graph.rank, graph.marked, graph.held
    job_link, machine_link = graph.job_link[side], graph.machine_link[side]
    step = 1 - 2 * side
    held[0] = order[first]
    marked[held[0]] = 1
    holding, free = 1, first
    for index in range(1, abs(last - first) + 1):
        operation = order[np.uint64(first + index * step)]
        hangs = marked[job_link[operation]] | marked[machine_link[operation]]
        # Writing to both lists costs less than a branch that cannot be predicted.
        marked[operation] = hangs
        held[np.uint64(holding)] = order[np.uint64(free)] = operation
        rank[operation] = free
        holding += signed(hangs)
        free += step * (1 - signed(hangs))
    for index in range(holding):
        operation = held[index]
        order[np.uint64(free)] = operation
        rank[operation] = free
        marked[operation] = 0
        free += step


@inlined
def move(network: Network, graph: Graph, operation: int, option: int, earlier: int) -> None:
    """Puts an operation right after a node on its option's machine. No cycle may result."""
    link, count = graph.machine_link, len(graph.order)
    _join(network, graph, link[EARLIER, operation], link[LATER, operation])
    _take_option(network, graph, operation, option)
    later = link[LATER, earlier]
    _join(network, graph, earlier, operation)
    _join(network, graph, operation, later)
    low = high = place = signed(graph.rank[operation])
    if later < count:
        low = min(place, signed(graph.rank[later]))
    if earlier < count:
        high = max(place, signed(graph.rank[earlier]))
    if low < high:
        _reorder(graph, signed(low < place), place, low + high - place)
    for side in range(2):
        _measure(network, graph, side, high if side == LATER else low)
