"""The iterated local search that the line and the loop share, around their own moves.

A sequence lists what stands in each slot. A step tries to move what stands in one of them. When no
slot gains, the round is over, and the next begins from the best sequence, shaken.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.engine.dice import Dice, below, shuffle
from planner.engine.jit import Floats, Ints, inner

_PROGRESS = np.dtype([("steps", "i8"), ("quiet", "i8"), ("value", "f8"), ("best", "f8")])
# Changes below this fraction are rounding, and following them could go round in circles.
_ROUNDING = 1e-11


class Descent(NamedTuple):
    """One thread's search. Only the `free` slots ever change."""

    sequence: Ints
    best: Ints
    free: Ints
    #: The free slots, in the order in which this round tries them.
    turns: Ints
    progress: NDArray[Any]
    dice: Dice


def new_descent(size: int, free: Ints, dice: Dice) -> Descent:
    return Descent(
        np.arange(size), np.arange(size), free, free.copy(), np.zeros(1, _PROGRESS), dice
    )


def begin(descent: Descent, sequence: Ints) -> None:
    descent.best[:] = sequence
    descent.progress[0] = (0, len(descent.free), np.inf, np.inf)


def best_of(descent: Descent) -> Ints:
    """A copy of the best sequence, which may be that of the unfinished round."""
    progress = descent.progress[0]
    return (descent.sequence if progress["value"] < progress["best"] else descent.best).copy()


@inner
def settled(descent: Descent) -> bool:
    """Whether every slot has been tried since the last gain."""
    return bool(descent.progress[0].quiet >= len(descent.free))


@inner
def begin_round(descent: Descent) -> bool:
    """Begins a round if the last one is over. The caller must then set the value."""
    if not settled(descent):
        return False
    progress = descent.progress[0]
    improved = progress.steps > 0 and progress.value <= progress.best
    for slot in range(len(descent.best)):
        if improved:
            descent.best[slot] = descent.sequence[slot]
        descent.sequence[slot] = descent.best[slot]
    if progress.steps:
        _shake(descent.sequence, descent.free, descent.dice)
    shuffle(descent.dice, descent.turns)
    progress.best, progress.quiet = min(progress.best, progress.value), 0
    return True


@inner
def next_slot(descent: Descent) -> int:
    return int(descent.turns[descent.progress[0].steps % len(descent.turns)])


@inner
def swap_partner(descent: Descent, fixed: Floats) -> int:
    """Any free slot, or half the time the one in which a facility's `fixed` cost is least."""
    partner = descent.free[below(descent.dice, len(descent.free))]
    if below(descent.dice, 2):
        for slot in descent.free:
            if fixed[slot] < fixed[partner]:
                partner = slot
    return int(partner)


@inner
def is_gain(descent: Descent, value: float) -> bool:
    now = descent.progress[0].value
    return bool(value < now - _ROUNDING * (1 + abs(now)))


@inner
def note_step(descent: Descent, value: float) -> None:
    progress = descent.progress[0]
    progress.quiet = 0 if is_gain(descent, value) else progress.quiet + 1
    progress.steps += 1
    progress.value = value


@inner
def _shake(sequence: Ints, free: Ints, dice: Dice) -> None:
    """Swaps a few pairs of the free slots, or reverses a stretch, or exchanges two stretches."""
    first, last = below(dice, len(free)), below(dice, len(free))
    first, last = min(first, last), max(first, last)
    sort = below(dice, 3)
    if sort == 0:
        for _ in range(2 + below(dice, 3)):
            one, other = free[below(dice, len(free))], free[below(dice, len(free))]
            sequence[one], sequence[other] = sequence[other], sequence[one]
        return
    _reverse(sequence, free, first, last)
    if sort == 1:
        middle = first + below(dice, last - first + 1)
        _reverse(sequence, free, first, middle)
        _reverse(sequence, free, middle + 1, last)


@inner
def _reverse(sequence: Ints, free: Ints, first: int, last: int) -> None:
    for offset in range((last - first + 1) // 2):
        one, other = free[first + offset], free[last - offset]
        sequence[one], sequence[other] = sequence[other], sequence[one]
