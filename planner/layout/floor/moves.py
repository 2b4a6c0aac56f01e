"""The annealer's moves: shift or turn one piece, swap two, or ruin and rebuild a few.

Pieces may overlap meanwhile, and pay each shared block's *price* for it. That lets a large piece
squeeze in among small ones, which then give way.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.engine.dice import Dice, below, shuffle, uniform
from planner.engine.jit import Floats, Ints, inlined, inner, lean
from planner.layout.floor.arrays import (
    Floor,
    Layout,
    block_if_allowed,
    flow_cost,
    standing_cost,
)
from planner.layout.floor.ground import Records

TOTALS = np.dtype(
    [("cost", np.float64), ("best_cost", np.float64), ("overlap", np.int64), ("moves", np.int64)]
)
MOST_REBUILT = 5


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
    tune: Floats


class Heat(NamedTuple):
    """The temperature, and how prices change after each `epoch` moves."""

    temperature: float
    epoch: int
    rise: float
    fall: float
    least_price: float
    most_price: float


@lean
def anneal(floor: Floor, state: State, heat: Heat, moves: int) -> None:
    totals, dice, layout = state.totals[0], state.dice, state.layout
    for _ in range(moves):
        piece = state.movable[below(dice, len(state.movable))]
        choice = uniform(dice)
        if choice < state.tune[0]:
            _wander(floor, state, piece, heat.temperature)
        elif choice < 1 - state.tune[1]:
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


@inlined
def _allowance(dice: Dice, temperature: float) -> float:
    """How much worse the next move may make things."""
    return -temperature * math.log(1 - uniform(dice))


@inlined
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


@inlined
def _drop(floor: Floor, state: State, piece: int) -> None:
    form, block = floor.forms[state.layout.form[piece]], state.layout.block[piece]
    overlap = 0
    for offset in floor.offsets[form["first_offset"] : form["end_offset"]]:
        under = np.uint64(block + offset)
        overlap += state.cover[under]
        state.cover[under] += 1
    state.totals[0]["overlap"] += overlap


@inlined
def _rent(floor: Floor, state: State, form: int, block: int, most: float) -> float:
    """What a pose would pay for the blocks that it shares. The sum stops once it passes `most`."""
    row, rent = floor.forms[form], 0.0
    for offset in floor.offsets[row["first_offset"] : row["end_offset"]]:
        under = np.uint64(block + offset)
        rent += state.cover[under] * state.price[under]
        if rent > most:
            break
    return rent


@inlined
def _pose_cost(floor: Floor, state: State, piece: int, form: int, block: int) -> float:
    flows = flow_cost(floor, state.layout.block, piece, block)
    return flows + standing_cost(floor, piece, form, block)


@inlined
def _any_form(floor: Floor, dice: Dice, piece: int) -> int:
    first: int = floor.pieces[piece]["first_form"]
    return first + below(dice, floor.pieces[piece]["end_form"] - first)


@inner
def _aligned(floor: Floor, dice: Dice, form: int, old_form: int, old_block: int) -> int:
    """A block that lines a form up with an old pose, on each axis by an edge or the reference."""
    new, old, spot = floor.forms[form], floor.forms[old_form], floor.ground.spots[old_block]
    if new["left"] == new["right"] and new["top"] == new["bottom"]:
        return block_if_allowed(floor, form, new["left"], new["top"])
    across = (old["west"] - new["west"], old["east"] - new["east"], np.int64(0))[below(dice, 3)]
    down = (old["north"] - new["north"], old["south"] - new["south"], np.int64(0))[below(dice, 3)]
    x = min(max(spot["x"] + across, new["left"]), new["right"])
    y = min(max(spot["y"] + down, new["top"]), new["bottom"])
    return block_if_allowed(floor, form, x, y)


@inner
def _propose(floor: Floor, dice: Dice, piece: int, form: int, block: int) -> tuple[int, int]:
    """A shift, a turn, a jump, or the way back to today's place. The block may be -1."""
    choice, row = uniform(dice), floor.forms[form]
    if choice < 0.6:
        spot = floor.ground.spots[block]
        reach = 1 if choice < 0.4 else 1 + below(dice, 1 + row["east"] - row["west"])
        x = spot["x"] + below(dice, 2 * reach + 1) - reach
        y = spot["y"] + below(dice, 2 * reach + 1) - reach
        return form, block_if_allowed(floor, form, x, y)
    if choice > 0.97 and floor.pieces[piece]["home_form"] >= 0:
        return floor.pieces[piece]["home_form"], floor.pieces[piece]["home_block"]
    other = _any_form(floor, dice, piece)
    if choice < 0.85:
        return other, _aligned(floor, dice, other, form, block)
    row = floor.forms[other]
    x = row["left"] + below(dice, row["right"] - row["left"] + 1)
    y = row["top"] + below(dice, row["bottom"] - row["top"] + 1)
    return other, block_if_allowed(floor, other, x, y)


@inner
def _wander(floor: Floor, state: State, piece: int, temperature: float) -> None:
    """Tries several poses in a row, so that the piece is lifted and dropped only once."""
    layout = state.layout
    rent = _lift(floor, state, piece)
    cost = _pose_cost(floor, state, piece, layout.form[piece], layout.block[piece])
    for _ in range(int(state.tune[2])):
        form, block = _propose(floor, state.dice, piece, layout.form[piece], layout.block[piece])
        if block < 0 or (form == layout.form[piece] and block == layout.block[piece]):
            continue
        new_cost = _pose_cost(floor, state, piece, form, block)
        most = cost + rent + _allowance(state.dice, temperature) - new_cost
        new_rent = _rent(floor, state, form, block, most)
        if new_rent <= most:
            state.totals[0]["cost"] += new_cost - cost
            layout.form[piece], layout.block[piece], cost, rent = form, block, new_cost, new_rent
    _drop(floor, state, piece)


@inlined
def _twin_form(floor: Floor, piece: int, like: int, block: int) -> int:
    """The piece's form that covers the same blocks as a pose, or -1."""
    spot = floor.ground.spots[block]
    for form in range(floor.pieces[piece]["first_form"], floor.pieces[piece]["end_form"]):
        same = floor.forms[form]["first_offset"] == floor.forms[like]["first_offset"]
        if same and block_if_allowed(floor, form, spot["x"], spot["y"]) >= 0:
            return form
    return -1


@inner
def _swap(floor: Floor, state: State, one: int, allowance: float) -> None:
    forms, blocks = state.layout
    other = state.movable[below(state.dice, len(state.movable))]
    if other == one:
        return
    here, there = blocks[one], blocks[other]
    change = -flow_cost(floor, blocks, one, here) - flow_cost(floor, blocks, other, there)
    blocks[one], blocks[other] = there, here
    change += flow_cost(floor, blocks, one, there) + flow_cost(floor, blocks, other, here)
    blocks[one], blocks[other] = here, there
    form_there = _twin_form(floor, one, forms[other], there)
    form_here = _twin_form(floor, other, forms[one], here)
    if form_there >= 0 and form_here >= 0:
        # Twins leave the cover as it is, so the cost alone decides.
        change += standing_cost(floor, one, form_there, there)
        change += standing_cost(floor, other, form_here, here)
        change -= standing_cost(floor, one, forms[one], here)
        change -= standing_cost(floor, other, forms[other], there)
        if change <= allowance:
            forms[one], blocks[one], forms[other], blocks[other] = (
                form_there,
                there,
                form_here,
                here,
            )
            state.totals[0]["cost"] += change
    elif change <= allowance * state.tune[3] or uniform(state.dice) < state.tune[4]:
        state.group[0], state.group[1] = one, other
        _rearrange(floor, state, np.int64(2), allowance)


@inner
def _rebuild(floor: Floor, state: State, piece: int, allowance: float) -> None:
    """Ruins a piece and a few of its neighbours, and rebuilds them in a random order."""
    spots, blocks, group = floor.ground.spots, state.layout.block, state.group
    size = min(2 + below(state.dice, MOST_REBUILT - 1), len(state.movable))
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
    """Lifts the group and fits each member in near the next one's old place, or undoes it all."""
    layout, before, group = state.layout, state.before, state.group[:size]
    rents, change = 0.0, 0.0
    for member, piece in enumerate(group):
        before.form[member], before.block[member] = layout.form[piece], layout.block[piece]
        rents -= _lift(floor, state, piece)
    # Each member starts on the next one's block, so that the others see where it is going.
    for member, piece in enumerate(group):
        change -= _pose_cost(floor, state, piece, layout.form[piece], layout.block[piece])
        layout.block[piece] = before.block[(member + 1) % size]
        change += flow_cost(floor, layout.block, piece, layout.block[piece])
    dropped = 0
    for member, piece in enumerate(group):
        change -= flow_cost(floor, layout.block, piece, layout.block[piece])
        cost, rent = _fit_in(floor, state, piece, before.form[(member + 1) % size])
        change, rents = change + cost, rents + rent
        if cost == math.inf or change + rents > allowance * state.tune[6] + state.tune[7]:
            break
        _drop(floor, state, piece)
        dropped += 1
    if dropped == size and change + rents <= allowance:
        state.totals[0]["cost"] += change
        return
    for piece in group[:dropped]:
        _lift(floor, state, piece)
    for member, piece in enumerate(group):
        layout.form[piece], layout.block[piece] = before.form[member], before.block[member]
        _drop(floor, state, piece)


@inner
def _fit_in(floor: Floor, state: State, piece: int, old_form: int) -> tuple[float, float]:
    """Gives a lifted piece the best of a few poses near its block. Returns the cost and rent."""
    layout, dice = state.layout, state.dice
    old_block = layout.block[piece]
    best_cost, best_rent = math.inf, 0.0
    tries = int(state.tune[5])
    for attempt in range(tries):
        if attempt < tries * state.tune[8] or best_cost == math.inf:
            form = _any_form(floor, dice, piece)
            block = _aligned(floor, dice, form, old_form, old_block)
        else:
            form, block = _propose(floor, dice, piece, layout.form[piece], layout.block[piece])
        if block < 0:
            continue
        cost = _pose_cost(floor, state, piece, form, block)
        most = best_cost + best_rent - cost
        rent = _rent(floor, state, form, block, most)
        if rent < most:
            layout.form[piece], layout.block[piece], best_cost, best_rent = form, block, cost, rent
    return best_cost, best_rent
