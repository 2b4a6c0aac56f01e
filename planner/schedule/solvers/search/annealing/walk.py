"""The annealing itself."""

import math
from typing import Any, NamedTuple

import numpy as np

from planner.engine.dice import Dice, below, uniform
from planner.engine.jit import Floats, Ints, inlined, lean
from planner.engine.references import by_reference
from planner.schedule.hours import on_clock
from planner.schedule.records import NEVER, NONE
from planner.schedule.shop import Shop
from planner.schedule.solvers.search.aim import is_record
from planner.schedule.solvers.search.annealing.moves import Chances, rearrange
from planner.schedule.solvers.search.annealing.queues import (
    Queues,
    join,
    last_to_start,
    relocate,
    take_back,
    take_option,
)
from planner.schedule.solvers.search.annealing.ripple import Costs, Ripple, ebb, spread, touch
from planner.schedule.solvers.search.annealing.survey import Survey, take_survey
from planner.schedule.solvers.search.network import Network, steps_of, unsigned


class Kept(NamedTuple):
    """The best plan of a run."""

    #: The value of each level of the objective.
    standing: Floats
    option: Ints
    #: When each step's first batch is done, and each order complete.
    out: Ints
    completion: Ints


class Walk(NamedTuple):
    queues: Queues
    ripple: Ripple
    survey: Survey
    costs: Costs
    chances: Chances
    kept: Kept
    dice: Dice


@lean
def anneal(shop: Shop, network: Network, walk: Walk, moves: int, hot: float, cold: float) -> None:
    """Makes some moves as it cools. With none, it loads the sequence and the kept options."""
    shop, network, walk = by_reference(shop), by_reference(network), by_reference(walk)
    queues, ripple, tally = walk.queues, walk.ripple, walk.queues.tally[0]
    temperature, cooling, unsurveyed = hot, (cold / hot) ** (1 / max(1, moves)), NEVER
    for _ in range(max(1, moves)):
        tally.relocations, tally.burden, limit = 0, 0.0, np.inf
        tally.first_slot, tally.last_slot, tally.hopeful, tally.hope = NEVER, 0, 0, 0.0
        if moves:
            if unsurveyed >= steps_of(network):
                take_survey(network, queues, walk.survey, walk.costs, ripple.completion)
                unsurveyed = 0
            temperature *= cooling
            _move(shop, network, walk)
            if tally.relocations == 0:
                continue
            limit = -temperature * math.log(1.0 - uniform(walk.dice)) - tally.burden
        else:
            _load(network, walk)
        change, reached = spread(shop, network, queues, ripple, walk.costs, limit)
        if change > limit:
            ebb(queues, ripple, reached)
            take_back(network, queues)
            continue
        unsurveyed += reached + 1
        if change + tally.burden < 0 or not moves:
            _keep_if_best(shop, network, walk)


@inlined
def _load(network: Network, walk: Walk) -> None:
    queues, count = walk.queues, steps_of(network)
    for stop in range(count, len(queues.nodes)):
        queues.nodes[stop].before = queues.nodes[stop].after = stop
    for slot in range(len(queues.slots)):
        queues.slots[slot] = len(queues.nodes) - 1
    for step in range(count):
        queues.nodes[step].option = walk.kept.option[step]
    for place, step in enumerate(walk.survey.sequence):
        node = queues.nodes[step]
        stop = unsigned(count + network.lane[node.option])
        take_option(network, queues, step, node.option)
        join(network, queues, queues.nodes[stop].before, step)
        join(network, queues, step, stop)
        node.slot, queues.slots[place] = place, step
        touch(network, queues, step, 0.0)


@inlined
def _move(shop: Shop, network: Network, walk: Walk) -> None:
    queues, window, dice = walk.queues, walk.survey.window[0], walk.dice
    if window.critical and uniform(dice) < walk.chances.critical:
        step = walk.survey.critical[np.uint64(below(dice, window.critical))]
    else:
        place = window.first + below(dice, window.end - window.first)
        step = walk.survey.sequence[np.uint64(min(place, steps_of(network) - 1))]
    if network.held[step]:
        return
    if uniform(dice) < walk.chances.put_back and shop.steps[step].planned_option != NONE:
        option = unsigned(shop.steps[step].planned_option)
        start = on_clock(network.hours, network.clock[option], shop.steps[step].planned_start)
        relocate(network, queues, step, option, last_to_start(network, queues, step, option, start))
    else:
        rearrange(network, queues, step, walk.chances, dice)
    if not _keeps_to_window(network, walk):
        take_back(network, queues)
        queues.tally[0].relocations = 0
    for was in queues.relocations[: queues.tally[0].relocations]:
        _touch_around(network, queues, was)


@inlined
def _touch_around(network: Network, queues: Queues, was: Any) -> None:
    """A step that has moved may gain as far as it has come forward, and so may those behind it."""
    node, left = queues.nodes[was.step], queues.nodes[was.before].after
    advance = max(0, node.first_out - node.time - queues.nodes[node.before].out)
    advance += max(0, network.time[was.option] - node.time) + (
        network.lot_time if len(network.trips) else 0
    )
    flow = node.lane_flow + node.route_flow
    touch(network, queues, was.step, flow * advance + 1)
    for after in (left, node.after):
        behind = queues.nodes[after]
        gain = behind.start - max(behind.ready, queues.nodes[behind.before].end + behind.setup)
        touch(
            network,
            queues,
            after,
            behind.lane_flow * max(0, gain, (after == left) * network.time[was.option]),
        )
    if node.option != was.option:
        touch(network, queues, node.next, 0.0)


@inlined
def _keeps_to_window(network: Network, walk: Walk) -> bool:
    zone, count, keeps = walk.survey.zone, steps_of(network), True
    for was in walk.queues.relocations[: walk.queues.tally[0].relocations]:
        node = walk.queues.nodes[was.step]
        keeps &= zone[was.step] == 0
        keeps &= (node.before >= count or zone[node.before] <= 0) and (
            node.after >= count or zone[node.after] >= 0
        )
    return keeps


@inlined
def _keep_if_best(shop: Shop, network: Network, walk: Walk) -> None:
    nodes, kept, strays = walk.queues.nodes, walk.kept, 0
    for step in range(steps_of(network) if walk.costs.stray else 0):
        strays += nodes[step].stray
    if is_record(shop, kept.standing, walk.ripple.completion, strays):
        for step in range(steps_of(network)):
            kept.option[step], kept.out[step] = nodes[step].option, nodes[step].first_out
        for order in range(len(kept.completion)):
            kept.completion[order] = walk.ripple.completion[order]
