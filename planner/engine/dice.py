"""Random numbers for kernels (SplitMix64). The state is an array, so each thread owns its own."""

import numpy as np
from numpy.typing import NDArray

from planner.engine.jit import Ints, lean

Dice = NDArray[np.uint64]


def new_dice(generator: np.random.Generator) -> Dice:
    # The padding keeps two threads' states out of one cache line.
    return generator.integers(2**63, size=16, dtype=np.uint64)


@lean
def uniform(dice: Dice) -> float:
    """A number in [0, 1)."""
    dice[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = (dice[0] ^ (dice[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@lean
def below(dice: Dice, limit: int) -> int:
    """A whole number in [0, limit)."""
    return int(uniform(dice) * limit)


@lean
def shuffle(dice: Dice, items: Ints) -> None:
    for last in range(len(items) - 1, 0, -1):
        other = below(dice, last + 1)
        items[last], items[other] = items[other], items[last]
