"""Random changes to a lineup, aimed at the critical steps."""

from typing import NamedTuple

from planner.engine.dice import Dice, below, uniform
from planner.engine.jit import inlined, inner
from planner.schedule.records import NONE
from planner.schedule.shop import Shop
from planner.schedule.solvers.search.refining.lineup import Lineup, neighbours, place, position_at


class Chances(NamedTuple):
    """How likely a move is to do each thing. With none of them, a step hops along its machine."""

    critical: float = 0.5  # to pick a critical step
    put_back: float = 0.02  # to return it to where the start plan has it
    reassign: float = 0.5  # to give it another machine
    trade: float = 0.3  # and to send a step of that machine elsewhere
    leap: float = 0.15  # to move it to a random time on its own machine
    further: float = 0.5  # to hop over one more neighbour
    shuffle: float = 0.0  # to move it along the list, whatever the machines
    retune: float = 0.0  # to change a decision about vehicles and operators instead


@inlined
def pick_step(lineup: Lineup, chances: Chances, dice: Dice) -> int:
    if lineup.counts[0].critical and uniform(dice) < chances.critical:
        return int(lineup.critical[below(dice, lineup.counts[0].critical)])
    return int(lineup.sequence[lineup.fixed + below(dice, len(lineup.sequence) - lineup.fixed)])


@inner
def rearrange(shop: Shop, lineup: Lineup, chances: Chances, dice: Dice) -> None:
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
