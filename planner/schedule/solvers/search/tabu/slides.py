"""Moves along a machine, inside a block: a run of a longest path on that machine.

Each move's estimate is the longest path through the operations that it reorders, with the paths
around them taken as they are. It costs a few additions, as it grows from the move before.
"""

from planner.engine.jit import inlined, inner
from planner.schedule.solvers.search.network import EARLIER, LATER, Network, changeover, unsigned
from planner.schedule.solvers.search.tabu.graph import Graph, by_job
from planner.schedule.solvers.search.tabu.memory import FINE, Memory, arc, consider

#: The most operations that a slide passes when set-ups make every pair in a block a move.
_SETUP_REACH = 24


@inlined
def _can_pass(network: Network, graph: Graph, side: int, moved: int, passed: int) -> bool:
    """No cycle can close if the passed operation's path is too long to hang on the moved order."""
    neighbour = graph.job_link[side, moved]
    beyond = graph.path[side, neighbour] - graph.time[neighbour]
    if graph.is_elastic:
        clock = network.clock[graph.option[moved]]
        if network.has_joins or network.clock[graph.option[neighbour]] != clock:
            beyond = by_job(graph, side, moved)
    free = (network.held[moved] | network.held[passed]) == 0
    return bool(free & (neighbour != passed) & (graph.path[side, passed] > beyond))


@inlined
def _offer(
    network: Network,
    graph: Graph,
    memory: Memory,
    estimate: int,
    side: int,
    moved: int,
    passed: int,
) -> None:
    if estimate * FINE < memory.state[0].score and _can_pass(network, graph, side, moved, passed):
        until = memory.arc_until[arc(memory, side, passed, moved)]
        consider(memory, estimate, 0, until, moved, graph.option[moved], passed)


@inlined
def slide_at_edge(
    network: Network, graph: Graph, memory: Memory, far: int, edge: int, size: int
) -> None:
    """Tries a block's edge after each of the others, and each of them before the edge.

    Without set-ups no other move inside the block can shorten it. The block lies on side `far`.
    """
    near = unsigned(far ^ 1)
    outside = graph.path[near, graph.machine_link[near, edge]]
    edge_ready, edge_rest = by_job(graph, near, edge), by_job(graph, far, edge)
    edge_time = graph.time[edge]
    # With the edge taken out: when the passed operations are done, and the longest path off them.
    done, longest = outside, 0
    # With it left in, their longest paths: end to end, in by an order, out by one, and both.
    across, entering, leaving = edge_time, edge_ready + edge_time, edge_time + edge_rest
    within = entering + edge_rest
    other = graph.machine_link[far, edge]
    for index in range(1, size):
        following = graph.machine_link[far, other]
        beyond, time = graph.path[far, following], graph.time[other]
        ready, rest = by_job(graph, near, other), by_job(graph, far, other)
        done = max(done, ready) + time
        longest = max(longest, done + rest)
        through = max(edge_ready, done) + edge_time + max(edge_rest, beyond)
        _offer(network, graph, memory, max(longest, through), far, edge, other)
        if index > 1:
            through = max(ready, outside) + time + max(rest, leaving, across + beyond)
            _offer(
                network, graph, memory, max(through, within, entering + beyond), near, other, edge
            )
        across += time
        entering = max(entering, ready) + time
        leaving = max(leaving, across + rest)
        within = max(within, entering + rest)
        other = following


@inlined
def _setup(network: Network, graph: Graph, side: int, node: int, other: int) -> int:
    """The set-up between a node and another that is put on this side of it."""
    earlier, later = (other, node) if side == EARLIER else (node, other)
    return changeover(network, graph.option[earlier], graph.option[later])


@inner
def slide_with_setups(network: Network, graph: Graph, memory: Memory, last: int, size: int) -> None:
    """Tries each operation of a block in the other places: any move may save a set-up."""
    for index in range(2 * size):
        far, place = index & 1, index >> 1
        near, moved = 1 - far, memory.critical[last + place]
        previous = graph.machine_link[near, moved]
        done, longest = graph.path[near, previous], 0
        passed = graph.machine_link[far, moved]
        for _ in range(min(_SETUP_REACH, place if far == LATER else size - 1 - place)):
            following = graph.machine_link[far, passed]
            done += _setup(network, graph, far, previous, passed)
            done = max(done, by_job(graph, near, passed)) + graph.time[passed]
            longest = max(longest, done + by_job(graph, far, passed))
            free = done + _setup(network, graph, far, passed, moved)
            beyond = _setup(network, graph, far, moved, following) + graph.path[far, following]
            through = max(by_job(graph, near, moved), free) + graph.time[moved]
            through += max(by_job(graph, far, moved), beyond)
            _offer(network, graph, memory, max(longest, through), far, moved, passed)
            previous, passed = passed, following
