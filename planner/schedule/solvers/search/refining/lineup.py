"""The list of steps that the search rearranges, with each machine's queue linked through it.

The list always puts a step after its order's previous one, so its queues cannot form a cycle. It is
kept roughly in order of start, so that a position stands for a time.
"""

from typing import Any, NamedTuple

import numpy as np

from planner.engine.jit import Ints, inlined, inner
from planner.schedule.records import NONE, Records, record
from planner.schedule.shop import Shop

TIMES = ("ready", "start", "end")  # it is ready when its first batch could be there
NODE = record(
    "position",
    "facility",  # NONE if its option passes the machine by
    "before",  # its neighbours in the machine's queue
    "after",
    *TIMES,
    "critical",  # a mark while the critical steps are being listed
)
RELOCATION = record("step", "position", "option", "before", "after", *TIMES)
COUNTS = record("relocations", "critical")


class Lineup(NamedTuple):
    sequence: Ints
    option: Ints
    nodes: Records
    fixed: int  # how many steps at the head of the list never move
    relocations: Records  # what the current move has changed, as it was before
    critical: Ints  # the steps that hold up the objective
    counts: Records


def new_lineup(shop: Shop, sequence: Ints, option: Ints) -> Lineup:
    """It works on the two arrays themselves, not on copies."""
    nodes = np.full(len(sequence), NONE, NODE)
    nodes["position"][sequence] = np.arange(len(sequence))
    nodes["critical"] = 0
    fixed = int(np.count_nonzero(shop.steps["held"]))
    chosen = shop.options[option]
    nodes["facility"] = np.where(chosen["passes"], NONE, chosen["facility"])
    queues = sequence[np.argsort(nodes["facility"][sequence], kind="stable")]
    facility = nodes["facility"][queues]
    linked = (facility[1:] == facility[:-1]) & (facility[1:] != NONE)
    nodes["before"][queues[1:][linked]] = queues[:-1][linked]
    nodes["after"][queues[:-1][linked]] = queues[1:][linked]
    longest = int((shop.orders["last_step"] - shop.orders["first_step"]).max()) + 1
    relocations = np.zeros(2 * (longest + 2) ** 2, RELOCATION)
    critical = np.zeros(len(sequence), np.int64)
    return Lineup(sequence, option, nodes, fixed, relocations, critical, np.zeros(1, COUNTS))


@inner
def place(shop: Shop, lineup: Lineup, step: int, position: int, option: int) -> None:
    """Moves a step to a position, dragging along the steps of its order that are in the way."""
    nodes, order = lineup.nodes, shop.orders[shop.steps[step].order]
    position = max(position, lineup.fixed)
    direction = 1 if position <= nodes[step].position else -1
    limit = order.first_step if direction == 1 else order.last_step
    dragged = step
    while dragged != limit and direction * (nodes[dragged - direction].position - position) >= 0:
        dragged -= direction
    while dragged != step + direction:
        _relocate(
            shop, lineup, dragged, position, option if dragged == step else lineup.option[dragged]
        )
        dragged, position = dragged + direction, position + direction


@inlined
def undo(shop: Shop, lineup: Lineup) -> None:
    for index in range(lineup.counts[0].relocations - 1, -1, -1):
        was = lineup.relocations[index]
        _unlink(lineup, was.step)
        _shift(lineup, was.step, was.position)
        _link(shop, lineup, was.step, was.option, was.before, was.after)
        copy_times(was, lineup.nodes[was.step])


@inlined
def copy_times(source: Any, target: Any) -> None:
    target.ready, target.start, target.end = source.ready, source.start, source.end


@inner
def neighbours(lineup: Lineup, facility: int, position: int, other_than: int) -> tuple[int, int]:
    """A machine's last step before a position and its first from there on, but for one step."""
    nodes, sequence = lineup.nodes, lineup.sequence
    for distance in range(max(position, len(sequence) - position)):
        if position + distance < len(sequence):
            after = sequence[position + distance]
            if nodes[after].facility == facility and after != other_than:
                before = nodes[after].before
                return nodes[before].before if before == other_than else before, after
        if distance < position:
            before = sequence[position - 1 - distance]
            if nodes[before].facility == facility and before != other_than:
                after = nodes[before].after
                return before, nodes[after].after if after == other_than else after
    return NONE, NONE


@inlined
def position_at(lineup: Lineup, time: int) -> int:
    """About where the first step that starts after a time stands."""
    low, high = lineup.fixed, len(lineup.sequence) - 1
    while low < high:
        middle = (low + high) >> 1
        if lineup.nodes[lineup.sequence[middle]].start <= time:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def sort_by_start(shop: Shop, lineup: Lineup) -> None:
    """An insertion sort, as the list is nearly in order. No queue changes."""
    nodes, sequence = lineup.nodes, lineup.sequence
    for position in range(lineup.fixed + 1, len(sequence)):
        step, target = sequence[position], position
        # After progress, a step with batches in hand can start before its order's previous one.
        previous = NONE if step == shop.orders[shop.steps[step].order].first_step else step - 1
        while (
            target > lineup.fixed
            and sequence[target - 1] != previous
            and nodes[sequence[target - 1]].start > nodes[step].start
        ):
            target -= 1
        _shift(lineup, step, target)


@inlined
def _relocate(shop: Shop, lineup: Lineup, step: int, position: int, option: int) -> None:
    node, was = lineup.nodes[step], lineup.relocations[lineup.counts[0].relocations]
    lineup.counts[0].relocations += 1
    was.step, was.position, was.option = step, node.position, lineup.option[step]
    was.before, was.after = node.before, node.after
    copy_times(node, was)
    _unlink(lineup, step)
    _shift(lineup, step, position)
    before = after = NONE
    if not shop.options[option].passes:
        before, after = neighbours(lineup, shop.options[option].facility, position, step)
    _link(shop, lineup, step, option, before, after)


@inlined
def _shift(lineup: Lineup, step: int, target: int) -> None:
    nodes, sequence = lineup.nodes, lineup.sequence
    position = nodes[step].position
    direction = 1 if target > position else -1
    while position != target:
        sequence[position] = sequence[position + direction]
        nodes[sequence[position]].position = position
        position += direction
    sequence[target], nodes[step].position = step, target


@inlined
def _unlink(lineup: Lineup, step: int) -> None:
    node = lineup.nodes[step]
    if node.before != NONE:
        lineup.nodes[node.before].after = node.after
    if node.after != NONE:
        lineup.nodes[node.after].before = node.before


@inlined
def _link(shop: Shop, lineup: Lineup, step: int, option: int, before: int, after: int) -> None:
    node, choice = lineup.nodes[step], shop.options[option]
    lineup.option[step], node.before, node.after = option, before, after
    node.facility = NONE if choice.passes else choice.facility
    if before != NONE:
        lineup.nodes[before].after = step
    if after != NONE:
        lineup.nodes[after].before = step
