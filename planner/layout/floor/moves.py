"""The annealer's moves: shift or turn one piece, swap two, or ruin and rebuild a few.

Pieces may overlap meanwhile, and pay each shared block's *price* for it. That lets a large piece
squeeze in among small ones, which then give way.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.engine.dice import Dice, below, shuffle, uniform
from planner.engine.jit import Floats, Ints, inner, lean
from planner.engine.references import by_reference
from planner.layout.floor.arrays import (
    Floor,
    Layout,
    flow_cost,
    standing_cost,
)
from planner.layout.floor.ground import Records
from planner.layout.floor.proposals import aligned, any_form, propose, twin_form

TOTALS = np.dtype(
    [("cost", np.float64), ("best_cost", np.float64), ("overlap", np.int64), ("moves", np.int64)]
)
#: The pieces that one move may ruin, and those that it may shift in all.
_MOST_RUINED, MOST_MOVED = 5, 10
#: The shares of the moves that let a piece wander, and that rebuild. The rest are swaps.
_WANDERS, _REBUILDS = 0.3, 0.01
#: The poses that a piece tries as it wanders, and as it is fitted in.
_WANDER_TRIES, _FIT_TRIES = 8, 16
#: The share of a fit's tries that line up with the old pose. The rest refine the best so far.
_ALIGNED = 0.6
#: The share of the swaps that are fitted although their flows speak against them.
_LONG_SHOTS = 0.05
#: The share of its rent that a move is taken to keep paying once the neighbours have given way.
_LASTING_RENT = 0.2


class State(NamedTuple):
    """One thread's layout, and the best one without overlap that it has passed through."""

    layout: Layout
    best: Layout
    totals: Records
    #: How many pieces stand on each block, and what each pair of them pays there.
    cover: Ints
    price: Floats
    movable: Ints
    #: The pieces of the move in hand, and their poses before it.
    group: Ints
    before: Layout
    dice: Dice


class Heat(NamedTuple):
    """The temperature, and how prices change after each `epoch` moves."""

    temperature: float
    epoch: int
    rise: float
    fall: float
    least_price: float
    most_price: float


@lean
def anneal(floor_arrays: Floor, state_arrays: State, heat: Heat, moves: int) -> None:
    floor, state = by_reference(floor_arrays), by_reference(state_arrays)
    totals, dice, layout = state.totals[0], state.dice, state.layout
    for _ in range(moves):
        piece = state.movable[below(dice, len(state.movable))]
        choice = uniform(dice)
        if choice < _WANDERS:
            _wander(floor, state, piece, heat.temperature)
        elif choice < 1 - _REBUILDS:
            _swap(floor, state, piece, _allowance(dice, heat.temperature))
        else:
            _rebuild(floor, state, piece, _allowance(dice, heat.temperature))
        if totals["overlap"] == 0 and totals["cost"] < totals["best_cost"]:
            totals["best_cost"] = totals["cost"]
            for other in range(len(layout.form)):
                state.best.form[other] = layout.form[other]
                state.best.block[other] = layout.block[other]
        totals["moves"] += 1
        if totals["moves"] % heat.epoch == 0:
            _reprice(state, heat)


@inner
def _reprice(state: State, heat: Heat) -> None:
    """Makes the blocks that are shared dearer, and the others cheaper."""
    for block in range(len(state.price)):
        price = state.price[block] * (heat.rise if state.cover[block] > 1 else heat.fall)
        state.price[block] = min(max(price, heat.least_price), heat.most_price)


@inner
def _allowance(dice: Dice, temperature: float) -> float:
    """How much worse the next move may make things."""
    return -temperature * math.log(1 - uniform(dice))


@inner
def _lift(floor: Floor, state: State, piece: int) -> float:
    """Takes a piece off the floor, and returns the rent that it no longer pays."""
    form, block = floor.forms[state.layout.form[piece]], state.layout.block[piece]
    rent, overlap = 0.0, 0
    for offset in floor.offsets[form["first_offset"] : form["end_offset"]]:
        under = np.uint64(block + offset)
        state.cover[under] -= 1
        rent += state.cover[under] * state.price[under]
        overlap += state.cover[under]
    state.totals[0]["overlap"] -= overlap
    return rent


@inner
def _drop(floor: Floor, state: State, piece: int) -> None:
    form, block = floor.forms[state.layout.form[piece]], state.layout.block[piece]
    overlap = 0
    for offset in floor.offsets[form["first_offset"] : form["end_offset"]]:
        under = np.uint64(block + offset)
        overlap += state.cover[under]
        state.cover[under] += 1
    state.totals[0]["overlap"] += overlap


@inner
def _rent(floor: Floor, state: State, form: int, block: int, most: float) -> float:
    """What a pose would pay for the blocks that it shares. The sum stops once it passes `most`."""
    row, rent = floor.forms[form], 0.0
    for offset in floor.offsets[row["first_offset"] : row["end_offset"]]:
        under = np.uint64(block + offset)
        rent += state.cover[under] * state.price[under]
        if rent > most:
            break
    return rent


@inner
def _pose_cost(floor: Floor, state: State, piece: int, form: int, block: int) -> float:
    flows = flow_cost(floor, state.layout.block, piece, block)
    return flows + standing_cost(floor, piece, form, block)


@inner
def _wander(floor: Floor, state: State, piece: int, temperature: float) -> None:
    """Tries several poses in a row, so that the piece is lifted and dropped only once."""
    layout = state.layout
    rent = _lift(floor, state, piece)
    cost = _pose_cost(floor, state, piece, layout.form[piece], layout.block[piece])
    for _ in range(_WANDER_TRIES):
        form, block = propose(floor, state.dice, piece, layout.form[piece], layout.block[piece])
        if block < 0 or (form == layout.form[piece] and block == layout.block[piece]):
            continue
        new_cost = _pose_cost(floor, state, piece, form, block)
        most = cost + rent + _allowance(state.dice, temperature) - new_cost
        new_rent = _rent(floor, state, form, block, most)
        if new_rent <= most:
            state.totals[0]["cost"] += new_cost - cost
            layout.form[piece], layout.block[piece], cost, rent = form, block, new_cost, new_rent
    _drop(floor, state, piece)


@inner
def _swap(floor: Floor, state: State, one: int, allowance: float) -> None:
    forms, blocks = state.layout.form, state.layout.block
    other = state.movable[below(state.dice, len(state.movable))]
    if other == one:
        return
    here, there = blocks[one], blocks[other]
    change = -flow_cost(floor, blocks, one, here) - flow_cost(floor, blocks, other, there)
    blocks[one], blocks[other] = there, here
    change += flow_cost(floor, blocks, one, there) + flow_cost(floor, blocks, other, here)
    blocks[one], blocks[other] = here, there
    form_there = twin_form(floor, one, forms[other], there)
    form_here = twin_form(floor, other, forms[one], here)
    if form_there >= 0 and form_here >= 0:
        # Twins leave the cover as it is, so the cost alone decides.
        change += standing_cost(floor, one, form_there, there)
        change += standing_cost(floor, other, form_here, here)
        change -= standing_cost(floor, one, forms[one], here)
        change -= standing_cost(floor, other, forms[other], there)
        if change <= allowance:
            forms[one], blocks[one] = form_there, there
            forms[other], blocks[other] = form_here, here
            state.totals[0]["cost"] += change
    elif change <= allowance or uniform(state.dice) < _LONG_SHOTS:
        # Fitting is slow, so the flows must speak for it. The few others may save rent.
        state.group[0], state.group[1] = one, other
        _rearrange(floor, state, 2, allowance)


@inner
def _rebuild(floor: Floor, state: State, piece: int, allowance: float) -> None:
    """Ruins a piece and a few of its neighbours, and rebuilds them in a random order."""
    spots, blocks, group = floor.ground.spots, state.layout.block, state.group
    size = min(2 + below(state.dice, _MOST_RUINED - 1), len(state.movable))
    group[0], centre = piece, spots[blocks[piece]]
    for member in range(1, size):
        nearest = math.inf
        for other in state.movable:
            spot = spots[blocks[other]]
            gap = 1 + abs(spot["x"] - centre["x"]) + abs(spot["y"] - centre["y"])
            gap *= 1 + uniform(state.dice)
            for taken in group[:member]:
                gap = math.inf if taken == other else gap
            if gap < nearest:
                nearest, group[member] = gap, other
    shuffle(state.dice, group[:size])
    _rearrange(floor, state, size, allowance)


@inner
def _rearrange(floor: Floor, state: State, size: int, allowance: float) -> None:
    """Moves the group round and lets the neighbours give way, or else undoes it all."""
    layout, before, group = state.layout, state.before, state.group
    cost, rent = _rotate(floor, state, size)
    movers = size
    for piece in state.movable:
        # Giving way can save only rent, and seldom all of it.
        if not cost + _LASTING_RENT * rent < allowance < cost + rent or size == len(group):
            break
        if _is_in_the_way(floor, state, piece, movers):
            form, block = layout.form[piece], layout.block[piece]
            group[size], before.form[size], before.block[size] = piece, form, block
            old_rent = _lift(floor, state, piece)
            if old_rent > 0:
                old_cost = _pose_cost(floor, state, piece, form, block)
                new_cost, new_rent = _fit_in(floor, state, piece, form, old_cost, old_rent)
                cost, rent, size = cost + new_cost - old_cost, rent + new_rent - old_rent, size + 1
            _drop(floor, state, piece)
    if cost + rent <= allowance:
        state.totals[0]["cost"] += cost
        return
    for member, piece in enumerate(group[:size]):
        if layout.form[piece] >= 0:
            _lift(floor, state, piece)
        layout.form[piece], layout.block[piece] = before.form[member], before.block[member]
        _drop(floor, state, piece)


@inner
def _rotate(floor: Floor, state: State, size: int) -> tuple[float, float]:
    """Fits each member in near the next one's place. Returns the changes in cost and in rent.

    If one finds no pose, the cost is infinite, and those that are still lifted have the form -1.
    """
    layout, before, group = state.layout, state.before, state.group[:size]
    cost, rent = 0.0, 0.0
    for member, piece in enumerate(group):
        before.form[member], before.block[member] = layout.form[piece], layout.block[piece]
        rent -= _lift(floor, state, piece)
    # Each member waits on the next one's block, so that the others see where it is going.
    for member, piece in enumerate(group):
        cost -= _pose_cost(floor, state, piece, layout.form[piece], layout.block[piece])
        layout.form[piece], layout.block[piece] = -1, before.block[(member + 1) % size]
        cost += flow_cost(floor, layout.block, piece, layout.block[piece])
    for member, piece in enumerate(group):
        cost -= flow_cost(floor, layout.block, piece, layout.block[piece])
        beside = before.form[(member + 1) % size]
        new_cost, new_rent = _fit_in(floor, state, piece, beside, math.inf, 0.0)
        cost, rent = cost + new_cost, rent + new_rent
        if cost == math.inf:
            break
        _drop(floor, state, piece)
    return cost, rent


@inner
def _is_in_the_way(floor: Floor, state: State, piece: int, movers: int) -> bool:
    """Whether a piece is none of the first `movers` of the group, and its box meets one's."""
    forms, blocks = state.layout.form, state.layout.block
    form, here = floor.forms[forms[piece]], floor.ground.spots[blocks[piece]]
    meets = False
    for mover in state.group[:movers]:
        if mover == piece:
            return False
        other, there = floor.forms[forms[mover]], floor.ground.spots[blocks[mover]]
        meets |= (
            form["west"] - other["east"] <= there["x"] - here["x"] <= form["east"] - other["west"]
        ) and (
            form["north"] - other["south"]
            <= there["y"] - here["y"]
            <= form["south"] - other["north"]
        )
    return meets


@inner
def _fit_in(
    floor: Floor, state: State, piece: int, old_form: int, best_cost: float, best_rent: float
) -> tuple[float, float]:
    """Gives a lifted piece the best of a few poses near its block, if that beats the given best."""
    layout, dice = state.layout, state.dice
    old_block = layout.block[piece]
    for tried in range(_FIT_TRIES):
        if tried < _ALIGNED * _FIT_TRIES or best_cost == math.inf:
            form = any_form(floor, dice, piece)
            block = aligned(floor, dice, form, old_form, old_block)
        else:
            form, block = propose(floor, dice, piece, layout.form[piece], layout.block[piece])
        if block < 0:
            continue
        cost = _pose_cost(floor, state, piece, form, block)
        most = best_cost + best_rent - cost
        rent = _rent(floor, state, form, block, most)
        if rent < most:
            layout.form[piece], layout.block[piece], best_cost, best_rent = form, block, cost, rent
    return best_cost, best_rent
