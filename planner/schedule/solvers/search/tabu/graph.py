"""A schedule as a graph: an arc from each operation to the next of its order and of its machine.

The graph reads the same from either end of time, so its arrays have a row for each side and each
kernel is written once. `path[EARLIER]` is the longest path up to an operation's end, and
`path[LATER]` the longest from its start on.

Under calendars, the first is that end on the lane's own clock. The second is a deadline less the
latest start that meets it, on the same clock. So the two still add up along a lane, and only the
other arcs have to be converted.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.engine.jit import Ints, inlined, inner
from planner.schedule.hours import first_at, last_at, on_clock
from planner.schedule.records import NONE
from planner.schedule.solvers.search.network import (
    EARLIER,
    LATER,
    Links,
    Network,
    changeover,
    joins,
    lag,
    signed,
    steps_of,
    unsigned,
)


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
    aside: Links
    marked: NDArray[np.uint8]
    #: By last step: how much sooner than the deadline its order should be complete.
    lead: Ints
    deadline: Ints
    #: The step that each waits for, if not for its lane.
    cause: Links
    has_lags: bool
    #: Whether its arcs' weights change with the times: there are calendars, joins or late floors.
    is_elastic: bool


def new_graph(network: Network, targets: Ints) -> Graph:
    count, route = steps_of(network), network.route
    nodes, lead = np.arange(route.shape[1], dtype=np.uint32), np.zeros(route.shape[1], np.int64)
    lead[network.last_step] = targets.max() - targets
    floor = np.maximum.reduceat(network.floor, network.first_option[:-1])
    late_floors = (route[EARLIER, 1:count] < count) & (floor[1:] > floor[:-1])
    has_gaps = any(each.any() for each in (network.wait, network.trips, lead))
    # One calendar for all only renames the instants, unless something goes by real time.
    clocks = np.unique(network.clock[: network.first_option[-1]])
    converts = len(clocks) > 1 or (clocks[0] != NONE and has_gaps)
    return Graph(
        job_link=route,
        machine_link=np.zeros_like(route),
        lag=np.zeros(route.shape, np.int64),
        setup=np.zeros(route.shape, np.int64),
        path=np.zeros(route.shape, np.int64),
        option=nodes + (network.first_option[-1] - count),
        time=np.zeros(len(nodes), np.int64),
        order=nodes[:count].copy(),
        rank=np.zeros_like(nodes),
        aside=np.zeros_like(nodes),
        marked=np.zeros(len(nodes), np.uint8),
        lead=lead,
        deadline=np.zeros(1, np.int64),
        cause=route[EARLIER].copy(),
        has_lags=bool(has_gaps or network.floor.any()),
        is_elastic=bool(network.has_joins or converts or late_floors.any()),
    )


@inlined
def lags(network: Network, graph: Graph, operation: int, option: int) -> tuple[int, int]:
    """What must pass before and after an operation in its order, if it takes this option."""
    before, after = network.floor[option], network.wait[option] + graph.lead[operation]
    if graph.job_link[EARLIER, operation] < len(graph.order):
        before = lag(network, graph.option[operation - 1], option)
    if graph.job_link[LATER, operation] < len(graph.order):
        after = lag(network, option, graph.option[operation + 1])
    return before, after


@inlined
def end_of(network: Network, graph: Graph, operation: int) -> int:
    """The instant at which an operation ends."""
    clock = network.clock[graph.option[operation]]
    return first_at(network.hours, clock, graph.path[EARLIER, operation])


@inlined
def _latest_start(network: Network, graph: Graph, operation: int) -> int:
    clock = network.clock[graph.option[operation]]
    return last_at(network.hours, clock, graph.deadline[0] - graph.path[LATER, operation])


@inlined
def by_arcs(
    network: Network, graph: Graph, side: int, operation: int, option: int
) -> tuple[int, int]:
    """In an elastic graph: the longest path on one side of an option that keeps off its lane, and
    the step that it goes through.
    """
    clock, other = network.clock[option], graph.job_link[side, operation]
    gap, wait = lags(network, graph, operation, option)[side], network.wait[option]
    alike = gap == 0 and network.clock[graph.option[other]] == clock
    if side == EARLIER:
        length = graph.path[side, other]
        if not alike and other < len(graph.order):
            length = on_clock(network.hours, clock, end_of(network, graph, other) + gap)
        for arc in joins(network, side, operation):
            source = network.join[side, arc]
            there = end_of(network, graph, source) + network.wait[graph.option[source]]
            there = on_clock(network.hours, clock, there + network.join_lag[side, arc])
            if there > length:
                length, other = there, source
        if network.floor[option] > length:
            return network.floor[option], unsigned(len(graph.rank) - 1)
        return length, other
    if alike and other < len(graph.order):
        return graph.path[side, other], other
    due = _latest_start(network, graph, other) - gap
    for arc in joins(network, side, operation):
        user = network.join[side, arc]
        due = min(due, _latest_start(network, graph, user) - network.join_lag[side, arc] - wait)
    return graph.deadline[0] - on_clock(network.hours, clock, due), other


@inlined
def _take_option(network: Network, graph: Graph, operation: int, option: int) -> None:
    graph.option[operation] = option
    graph.time[operation] = network.time[option]
    if graph.has_lags and not graph.is_elastic:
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


@inner
def _measure_elastic(network: Network, graph: Graph, side: int, first: int, count: int) -> None:
    """It also sets the lags, so that `by_job` holds here too."""
    path = graph.path[side]
    for index in range(count):
        node = graph.order[np.uint64(first + index * (1 - 2 * side))]
        length, cause = by_arcs(network, graph, side, node, graph.option[node])
        graph.lag[side, node] = length - path[graph.job_link[side, node]]
        by_lane = path[graph.machine_link[side, node]] + graph.setup[side, node]
        path[node] = graph.time[node] + max(length, by_lane)
        if side == EARLIER:
            graph.cause[node] = cause


@inlined
def measure(network: Network, graph: Graph, side: int, first: int) -> None:
    """Renews one side's paths, from a place in the order on."""
    path, gap, setup = graph.path[side], graph.lag[side], graph.setup[side]
    job_link, machine_link = graph.job_link[side], graph.machine_link[side]
    step = 1 - 2 * side
    count = first + 1 if side == LATER else len(graph.order) - first
    if graph.is_elastic:
        _measure_elastic(network, graph, side, first, count)
    elif graph.has_lags or network.has_setups:
        for index in range(count):
            node = graph.order[np.uint64(first + index * step)]
            path[node] = graph.time[node] + max(
                path[job_link[node]] + gap[node], path[machine_link[node]] + setup[node]
            )
    else:
        for index in range(count):
            node = graph.order[np.uint64(first + index * step)]
            path[node] = graph.time[node] + max(path[job_link[node]], path[machine_link[node]])


@inner
def build(network: Network, graph: Graph) -> None:
    """Makes the rest of the graph from its `order` and `option`."""
    count = len(graph.order)
    for stop in range(count, count + network.lanes):
        graph.machine_link[EARLIER, stop] = graph.machine_link[LATER, stop] = stop
    for place in range(count):
        operation = graph.order[place]
        end = unsigned(count + network.lane[graph.option[operation]])
        graph.rank[operation] = place
        _take_option(network, graph, operation, graph.option[operation])
        _join(network, graph, graph.machine_link[EARLIER, end], operation)
        _join(network, graph, operation, end)
    for side in range(2):
        measure(network, graph, side, side * (count - 1))


@inlined
def _reorder(network: Network, graph: Graph, side: int, first: int, last: int) -> None:
    """Takes the operation at `first`, and all that hang on it by this side, past `last`."""
    order, rank, marked, aside = graph.order, graph.rank, graph.marked, graph.aside
    job_link, machine_link = graph.job_link[side], graph.machine_link[side]
    step = 1 - 2 * side
    aside[0] = order[first]
    marked[aside[0]] = 1
    holding, free = 1, first
    for index in range(1, abs(last - first) + 1):
        operation = order[np.uint64(first + index * step)]
        hangs = marked[job_link[operation]] | marked[machine_link[operation]]
        if network.has_joins:
            for arc in joins(network, side, operation):
                hangs |= marked[network.join[side, arc]]
        # Writing to both lists costs less than a branch that cannot be predicted.
        marked[operation] = hangs
        aside[np.uint64(holding)] = order[np.uint64(free)] = operation
        rank[operation] = free
        holding += signed(hangs)
        free += step * (1 - signed(hangs))
    for index in range(holding):
        operation = aside[index]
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
        _reorder(network, graph, signed(low < place), place, low + high - place)
    for side in range(2):
        measure(network, graph, side, high if side == LATER else low)
