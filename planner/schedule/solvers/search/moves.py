"""Random changes to a lineup, aimed at the critical steps."""

from typing import NamedTuple

from planner.engine.dice import Dice, below, uniform
from planner.engine.jit import inlined, inner
from planner.schedule.hours import earliest_end
from planner.schedule.records import NEVER, NONE
from planner.schedule.shop import Shop
from planner.schedule.solvers.search.lineup import Lineup, neighbours, place, position_at
from planner.schedule.solvers.search.sketch import Sketch, arrival, prepare_step, time_step

_MOST_GAPS = 12


class Chances(NamedTuple):
    """How likely a move is to do each thing. With none of them, a step hops along its machine."""

    critical: float = 0.5  # to pick a critical step
    put_back: float = 0.02  # to return it to where the start plan has it
    reassign: float = 0.5  # to give it another machine
    trade: float = 0.3  # and to send a step of that machine elsewhere
    leap: float = 0.15  # to move it to a random time on its own machine
    further: float = 0.5  # to hop over one more neighbour
    shuffle: float = 0.0  # to move it along the list, whatever the machines
    follow: float = 0.05  # to lay out the rest of its order anew
    retune: float = 0.0  # to change a decision about vehicles and operators instead


@inlined
def pick_step(lineup: Lineup, chances: Chances, dice: Dice) -> int:
    if lineup.counts[0].critical and uniform(dice) < chances.critical:
        return int(lineup.critical[below(dice, lineup.counts[0].critical)])
    return int(lineup.sequence[lineup.fixed + below(dice, len(lineup.sequence) - lineup.fixed)])


@inner
def rearrange(shop: Shop, sketch: Sketch, lineup: Lineup, chances: Chances, dice: Dice) -> None:
    """Makes one move. It may leave the nodes' times wrong, but never their links."""
    step = pick_step(lineup, chances, dice)
    lot, node = shop.steps[step], lineup.nodes[step]
    option, position = lineup.option[step], node.position
    if lot.planned_option != NONE and uniform(dice) < chances.put_back:
        option, position = lot.planned_option, position_at(lineup, lot.planned_start - 1)
    elif lot.end_option - lot.first_option > 1 and uniform(dice) < chances.reassign:
        option = lot.first_option + below(dice, lot.end_option - lot.first_option - 1)
        option += option >= lineup.option[step]
        if uniform(dice) < chances.trade:
            position = _trade(shop, lineup, step, option, dice)
        else:
            position = position_at(
                lineup, _between(dice, node.ready - (node.end - node.start) // 2, node.end)
            )
    elif uniform(dice) < chances.leap:
        position = position_at(lineup, _between(dice, node.ready, 2 * node.end - node.ready))
    else:
        position = _hop(lineup, step, chances.further, dice)
    if uniform(dice) < chances.shuffle:
        reach = 1 + below(dice, 2 * len(shop.orders))
        position = _between(
            dice, max(0, node.position - reach), min(node.position + reach, len(lineup.nodes) - 1)
        )
    place(shop, lineup, step, position, option)
    if uniform(dice) < chances.follow:
        _follow(shop, sketch, lineup, step, dice)


@inlined
def _between(dice: Dice, low: int, high: int) -> int:
    return low + below(dice, high - low + 1)


@inlined
def _hop(lineup: Lineup, step: int, further: float, dice: Dice) -> int:
    """The position past one or more of a step's neighbours on its machine."""
    nodes = lineup.nodes
    earlier = nodes[step].after == NONE or (nodes[step].before != NONE and uniform(dice) < 0.5)
    other = step
    while other == step or uniform(dice) < further:
        beyond = nodes[other].before if earlier else nodes[other].after
        if beyond == NONE:
            break
        other = beyond
    return int(nodes[other].position)


@inlined
def _trade(shop: Shop, lineup: Lineup, step: int, option: int, dice: Dice) -> int:
    """Clears the way on another machine, by sending its step of about that time elsewhere."""
    node = lineup.nodes[step]
    before, after = neighbours(lineup, shop.options[option].facility, node.position, step)
    other = before if uniform(dice) < 0.5 else after
    if other == NONE or lineup.nodes[other].position < lineup.fixed:
        return int(node.position)
    lot, position = shop.steps[other], lineup.nodes[other].position
    way_out = lot.first_option + below(dice, lot.end_option - lot.first_option)
    for alternative in range(lot.first_option, lot.end_option):
        if shop.options[alternative].facility == node.facility and uniform(dice) < 0.8:
            way_out = alternative
    if uniform(dice) < 0.5:
        place(shop, lineup, other, lineup.nodes[other].position, way_out)
        return int(node.position)
    place(shop, lineup, other, node.position, way_out)
    return int(position)


@inlined
def _follow(shop: Shop, sketch: Sketch, lineup: Lineup, moved: int, dice: Dice) -> None:
    """Lays the rest of an order after a step that has moved, each where it would end first."""
    nodes, fit = lineup.nodes, uniform(dice)
    for step in range(moved + 1, shop.orders[shop.steps[moved].order].last_step + 1):
        _foresee(shop, sketch, lineup, step - 1)
        best, best_before, best_start, least = lineup.option[step], NONE, NEVER, NEVER
        for option in range(shop.steps[step].first_option, shop.steps[step].end_option):
            before, start, end = _first_gap(shop, sketch, lineup, step, option, fit)
            if end < least:
                best, best_before, best_start, least = option, before, start, end
        position = max(position_at(lineup, best_start - 1), nodes[step - 1].position + 1)
        if best_before != NONE:
            position = max(position, nodes[best_before].position + 1)
        place(shop, lineup, step, position - (position > nodes[step].position), best)


@inlined
def _foresee(shop: Shop, sketch: Sketch, lineup: Lineup, step: int) -> None:
    """Times a step in its new place. Its burden stays, for whoever judges the move to compare."""
    burden = lineup.nodes[step].burden
    prepare_step(shop, sketch, lineup, step)
    time_step(shop, sketch, lineup, step)
    lineup.nodes[step].burden = burden


@inlined
def _first_gap(
    shop: Shop, sketch: Sketch, lineup: Lineup, step: int, option: int, fit: float
) -> tuple[int, int, int]:
    """The step before the first gap that holds a share `fit` of a lot, and its times there."""
    nodes, lot = lineup.nodes, sketch.lots[option]
    ready = min(NEVER, arrival(sketch, lineup, step, option))
    position = max(position_at(lineup, ready), nodes[step - 1].position + 1)
    before, after = neighbours(lineup, shop.options[option].facility, position, step)
    start = ready
    for _ in range(_MOST_GAPS):
        start = (
            ready if before == NONE else max(ready, nodes[before].end + shop.options[option].setup)
        )
        needs = int(fit * (lot.first + lot.rest))
        if (
            after == NONE
            or earliest_end(shop.hours, lot.calendar, start, needs) <= nodes[after].start
        ):
            break
        before, after = after, nodes[after].after
        after = nodes[step].after if after == step else after
    return before, start, earliest_end(shop.hours, lot.calendar, start, lot.first + lot.rest)
