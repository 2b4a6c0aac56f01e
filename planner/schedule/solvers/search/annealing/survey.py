"""A pass over the whole plan, now and then: it sorts the slots, and renews the flows and slacks."""

from typing import Any, NamedTuple

import numpy as np

from planner.engine.jit import Ints, inlined, inner
from planner.schedule.hours import last_at, on_clock
from planner.schedule.records import NEVER, NONE, Records, record
from planner.schedule.solvers.search.annealing.queues import SPACING, Queues
from planner.schedule.solvers.search.annealing.ripple import Costs, supplied
from planner.schedule.solvers.search.network import LATER, Links, Network, joins, steps_of, unsigned

#: The places in the sequence between which the window's steps stand, and how many are critical.
WINDOW = record("first", "end", "critical")
#: A step with less flow than this is not critical, and a lighter hinge does not end a slack.
_WEIGHTY = 0.25


class Survey(NamedTuple):
    #: The steps in order of time, and those of the window that are worth moving.
    sequence: Links
    critical: Links
    window: Records
    #: By step: 0 inside the window that moves must keep to, below 0 before it, and above 0 after.
    zone: Ints


def new_survey(network: Network) -> Survey:
    sequence, critical = np.zeros((2, steps_of(network) + 1), np.uint32)
    return Survey(
        sequence[:-1], critical, np.zeros(4, WINDOW), np.zeros(steps_of(network), np.int64)
    )


@inner
def take_survey(
    network: Network, queues: Queues, survey: Survey, costs: Costs, completion: Ints
) -> None:
    nodes, count, window = queues.nodes, steps_of(network), survey.window[0]
    _sort(queues, survey)
    critical, first, end = 0, 0, count
    margin = (len(queues.slots) - SPACING * count) // 2
    for index in range(count - 1, -1, -1):
        step = survey.sequence[np.uint64(index)]
        node = nodes[step]
        after, following = nodes[node.after], nodes[node.next]
        node.slot = margin + SPACING * index
        queues.slots[node.slot] = step
        flow, due = following.route_flow, following.latest
        if node.completes != NONE:
            flow, due = _at_end(network, queues, costs, step, completion[unsigned(node.completes)])
        elif following.clock != node.clock or following.lag:
            due = _due(network, node, following, following.lag)
        node.latest = min(due, after.latest - after.setup) - node.time
        flow += after.lane_flow
        queued = node.start == nodes[node.before].end + node.setup
        node.lane_flow, node.route_flow = flow * queued, flow * (not queued)
        early, late = survey.zone[step] < 0, survey.zone[step] > 0
        can_gain = queued & (node.before < count)
        can_gain |= network.first_option[step + unsigned(1)] > network.first_option[step] + 1
        survey.critical[np.uint64(critical)] = step
        critical += can_gain & (flow >= _WEIGHTY) & (not (early | late))
        first, end = first + early, end - late
    window.first, window.end, window.critical = first, end, critical


@inlined
def _sort(queues: Queues, survey: Survey) -> None:
    """Empties the slots into the sequence. It is an insertion sort, as they are nearly in order."""
    nodes, sequence, size = queues.nodes, survey.sequence, 0
    for slot in range(len(queues.slots)):
        step = survey.critical[np.uint64(size)] = queues.slots[slot]
        queues.slots[slot] = len(nodes) - 1
        size += step < len(sequence)
    for index in range(size):
        step, place = survey.critical[index], index
        while place and nodes[sequence[np.uint64(place - 1)]].first_out > nodes[step].first_out:
            sequence[np.uint64(place)] = sequence[np.uint64(place - 1)]
            place -= 1
        sequence[np.uint64(place)] = step


@inlined
def _due(network: Network, node: Any, later: Any, lag: int) -> int:
    """The reading by which a step must end, for a later one to keep to its latest start."""
    return on_clock(
        network.hours, node.clock, last_at(network.hours, later.clock, later.latest) - lag
    )


@inlined
def _at_end(
    network: Network, queues: Queues, costs: Costs, step: int, completion: int
) -> tuple[float, int]:
    """The flow into an order's last step, and the reading by which it must end."""
    node, flow, target = queues.nodes[step], 0.0, float(NEVER)
    order, wait = unsigned(node.completes), network.wait[node.option]
    for hinge in range(costs.target.shape[1]):
        flow += costs.weight[order, hinge] * (completion > costs.target[order, hinge])
        if costs.weight[order, hinge] >= _WEIGHTY:
            target = min(target, costs.target[order, hinge])
    due = on_clock(network.hours, node.clock, max(completion, int(target)) - wait)
    for arc in joins(network, LATER, step):
        user = network.join[LATER, arc]
        flow += queues.nodes[user].route_flow * (supplied(network, queues, user)[1] == step)
        due = min(due, _due(network, node, queues.nodes[user], wait + network.join_lag[LATER, arc]))
    return flow, due
