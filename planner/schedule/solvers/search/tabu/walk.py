"""Tabu search: make the best allowed move of a critical operation, and forbid its undoing."""

import numpy as np

from planner.engine.dice import below
from planner.engine.jit import inlined, lean
from planner.schedule.solvers.search.network import EARLIER, LATER, Network, signed, unsigned
from planner.schedule.solvers.search.tabu.graph import Graph, build, by_job, end_of, measure, move
from planner.schedule.solvers.search.tabu.memory import TABU, Memory, arc
from planner.schedule.solvers.search.tabu.slides import slide_at_edge, slide_with_setups
from planner.schedule.solvers.search.tabu.transfers import try_transfers

_NO_MOVE = 2 * TABU


@inlined
def _last_to_finish(network: Network, graph: Graph, coins: int) -> tuple[int, int]:
    """The longest path, and a random one of the operations that reach it."""
    longest, operation = -1, unsigned(0)
    for order in range(1, len(network.last_step) + 1):
        last = network.last_step[np.uint64(order - 1)]
        finish = graph.path[EARLIER, last] + graph.lag[LATER, last]
        if graph.is_elastic:
            finish = (
                end_of(network, graph, last) + network.wait[graph.option[last]] + graph.lead[last]
            )
        drawn = (finish << 8) + ((coins * order >> 24) & 255)
        operation = last if drawn > longest else operation
        longest = max(longest, drawn)
    return longest >> 8, operation


@inlined
def _trace(graph: Graph, memory: Memory, operation: int, coins: int) -> int:
    """Lists a longest path back from an operation, and returns the number of its blocks."""
    size = blocks = 0
    while operation < len(graph.order):
        memory.critical[np.uint64(size)] = operation
        size += 1
        memory.block_end[np.uint64(blocks)] = size
        previous = graph.machine_link[EARLIER, operation]
        free = graph.path[EARLIER, previous] + graph.setup[EARLIER, operation]
        stays = free + ((coins >> (size & 31)) & 1) > by_job(graph, EARLIER, operation)
        operation = previous if stays else graph.cause[operation]
        blocks += (not stays) | (previous >= len(graph.order))
    return blocks


@inlined
def _try_slides(network: Network, graph: Graph, memory: Memory, blocks: int) -> None:
    last = 0
    for block in range(blocks):
        size = memory.block_end[block] - last
        if network.has_setups:
            slide_with_setups(network, graph, memory, last, size)
        elif size > 1:
            for side in range(2):
                edge = memory.critical[np.uint64(last + side * (size - 1))]
                # Nothing is gained at an edge where the path ends.
                if graph.path[unsigned(1 - side), edge] > graph.time[edge]:
                    slide_at_edge(network, graph, memory, unsigned(side), edge, size)
                    if size == 2:
                        break
        last += size


@inlined
def _make_move(network: Network, graph: Graph, memory: Memory) -> None:
    state = memory.state[0]
    moved, option, target = unsigned(state.moved), unsigned(state.option), unsigned(state.target)
    if option != graph.option[moved]:
        memory.stay_until[moved] = state.clock + state.stay + below(memory.dice, 2 * state.stay)
    else:
        until = state.clock + state.tenure + below(memory.dice, 2 * state.tenure)
        side = LATER if graph.rank[target] > graph.rank[moved] else EARLIER
        passed = moved
        while passed != target:
            passed = graph.machine_link[side, passed]
            memory.arc_until[arc(memory, side, moved, passed)] = until
        if side == EARLIER:
            target = graph.machine_link[EARLIER, target]
    move(network, graph, moved, option, target)


@lean
def walk(network: Network, graph: Graph, memory: Memory, steps: int) -> None:
    """Builds the graph from its order and options, and takes some steps from there."""
    state, count = memory.state[0], len(graph.order)
    build(network, graph)
    cost = 0
    for operation in range(count):
        cost += memory.cost[graph.option[operation]]
    for step in range(steps + 1):
        coins = below(memory.dice, 1 << 32)
        length, last = _last_to_finish(network, graph, coins)
        if length < state.best or (length == state.best and cost < state.best_cost):
            if length < state.best:
                state.improved = state.clock
            state.best, state.best_cost = length, cost
            for index in range(count):
                memory.best_order[index] = graph.order[index]
                memory.best_option[index] = graph.option[index]
        if graph.is_elastic and graph.deadline[0] != state.best:
            graph.deadline[0] = state.best
            measure(network, graph, LATER, count - 1)
        if step == steps:
            break
        state.clock += 1
        state.score = _NO_MOVE
        blocks = _trace(graph, memory, last, coins)
        _try_slides(network, graph, memory, blocks)
        if network.first_option[count] > count:
            try_transfers(network, graph, memory, signed(memory.block_end[blocks - 1]))
        if state.score < _NO_MOVE:
            cost += memory.cost[state.option] - memory.cost[graph.option[state.moved]]
            _make_move(network, graph, memory)
