"""The move of a whole order, or of the rest of one."""

import numpy as np

from planner.engine.jit import inlined
from planner.schedule.hours import first_at, on_clock
from planner.schedule.solvers.search.annealing.queues import Queues, last_to_start, relocate
from planner.schedule.solvers.search.network import Network, changeover, lag, steps_of, unsigned

_MOST_GAPS = 12


@inlined
def lay_out(network: Network, queues: Queues, step: int, done: int, haste: float) -> None:
    """Puts a step and the rest of its order each in its cheapest gap after an instant.

    Each tick by which the order is later costs `haste`. Each tick by which it pushes another step
    past its latest start costs that step's flow.
    """
    while step < steps_of(network) and not network.held[step]:
        node = queues.nodes[step]
        chosen, place, start, least = node.option, node.before, node.start, np.inf
        for option in range(network.first_option[step], network.first_option[step + unsigned(1)]):
            gap, begin, cost = _cheapest_gap(
                network, queues, step, unsigned(option), done, haste, least
            )
            if cost < least:
                chosen, place, start, least = unsigned(option), gap, begin, cost
        if chosen != node.option or place != node.before:
            relocate(network, queues, step, chosen, place)
        done = first_at(network.hours, node.clock, start + network.first_batch[chosen])
        step = node.next


@inlined
def _cheapest_gap(
    network: Network, queues: Queues, step: int, option: int, done: int, haste: float, least: float
) -> tuple[int, int, float]:
    """The node before it, the start there and the cost, if there is one below the least so far."""
    nodes, node, count = queues.nodes, queues.nodes[step], steps_of(network)
    previous, time = nodes[node.previous], network.time[option]
    trip = lag(network, previous.option, option) if node.previous < count else 0
    ready = max(network.floor[option], on_clock(network.hours, network.clock[option], done + trip))
    before = last_to_start(network, queues, step, option, ready)
    # It may also go before the step that is running, unless that might lead up to it.
    running = nodes[before]
    if before < count and running.end > ready and running.first_out > done - previous.time:
        keeps = network.held[before] > 0 or before == node.previous
        before = before if keeps else node.before if running.before == step else running.before
    chosen, chosen_start = before, ready
    for _ in range(_MOST_GAPS):
        after = node.after if nodes[before].after == step else nodes[before].after
        later, setup = nodes[after], changeover(network, nodes[before].option, option)
        start = max(ready, nodes[before].end + setup)
        cost = haste * (trip + start - ready + time) + queues.prices.option[option]
        if cost >= least:
            break
        onward = changeover(network, option, later.option)
        cost += max(0, start + time + onward - later.latest) * max(
            1.0, later.lane_flow + later.route_flow
        )
        cost += queues.prices.setup[option] * (setup + onward - later.setup)
        if cost < least and after != node.previous:
            chosen, chosen_start, least = before, start, cost
        if after >= count:
            break
        before = after
    return chosen, chosen_start, least
