"""The poses that the annealer tries. A block of -1 means that the pose is not allowed."""

import numpy as np

from planner.engine.dice import Dice, below, uniform
from planner.engine.jit import inner
from planner.layout.floor.arrays import Floor, block_if_allowed

#: Where each proposal's share of [0, 1) ends: a step of one block, a shift by up to the piece's
#: width, a turn on the spot, and a jump. The rest go back to today's place, if there is one.
_STEP, _SHIFT, _TURN, _JUMP = 0.4, 0.6, 0.85, 0.97


@inner
def any_form(floor: Floor, dice: Dice, piece: int) -> int:
    first: int = floor.pieces[piece]["first_form"]
    return first + below(dice, floor.pieces[piece]["end_form"] - first)


@inner
def aligned(floor: Floor, dice: Dice, form: int, old_form: int, old_block: int) -> int:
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
def propose(floor: Floor, dice: Dice, piece: int, form: int, block: int) -> tuple[int, int]:
    """A shift, a turn, a jump, or the way back to today's place."""
    choice, row = uniform(dice), floor.forms[form]
    if choice < _SHIFT:
        spot = floor.ground.spots[block]
        reach = 1 if choice < _STEP else 1 + below(dice, 1 + row["east"] - row["west"])
        x = spot["x"] + below(dice, 2 * reach + 1) - reach
        y = spot["y"] + below(dice, 2 * reach + 1) - reach
        return form, block_if_allowed(floor, form, x, y)
    if choice > _JUMP and floor.pieces[piece]["home_form"] >= 0:
        return floor.pieces[piece]["home_form"], floor.pieces[piece]["home_block"]
    other = any_form(floor, dice, piece)
    if choice < _TURN:
        return other, aligned(floor, dice, other, form, block)
    row = floor.forms[other]
    x = row["left"] + below(dice, row["right"] - row["left"] + 1)
    y = row["top"] + below(dice, row["bottom"] - row["top"] + 1)
    return other, block_if_allowed(floor, other, x, y)


@inner
def twin_form(floor: Floor, piece: int, like: int, block: int) -> int:
    """The piece's form that covers the same blocks as a pose, or -1."""
    spot = floor.ground.spots[block]
    for form in range(floor.pieces[piece]["first_form"], floor.pieces[piece]["end_form"]):
        same = floor.forms[form]["first_offset"] == floor.forms[like]["first_offset"]
        if same and block_if_allowed(floor, form, spot["x"], spot["y"]) >= 0:
            return form
    return -1
