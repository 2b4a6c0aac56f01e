"""What a tabu search remembers: what it may not undo yet, and the best move and plan so far."""

from typing import NamedTuple

import numpy as np

from planner.engine.dice import Dice, below, new_dice
from planner.engine.jit import Ints, inlined
from planner.schedule.records import NEVER, Records, record
from planner.schedule.solvers.search.network import EARLIER, Links, Network, signed

#: A move's score counts in these fractions of a tick, which leaves room for costs and ties.
FINE = 256
#: Added to the score of a tabu move, which is then made only if there is no other.
TABU = NEVER * FINE

STATE = record(
    "clock",
    "best",  # the length and cost of the best plan of this run
    "best_cost",
    "improved",  # the clock when that length was reached
    "tenure",  # the least number of steps for which a slide may not be undone
    "stay",  # and for which a transferred operation may not be transferred again
    "resume",  # how far along the critical path the last step tried transfers
    "score",  # the best move of this step
    "moved",
    "option",
    "target",  # the last operation that a slide passes, or the node that a transfer follows
)


class Memory(NamedTuple):
    state: Records
    #: The clock until which an arc may not be made (hashed), or an operation transferred.
    arc_until: Ints
    stay_until: Ints
    #: What each option costs besides its path, in fine units.
    cost: Ints
    best_order: Links
    best_option: Links
    #: A longest path from its end back, and where each of its runs on one machine ends.
    critical: Links
    block_end: Links
    #: For each machine, how far the search for a place on it has come.
    cursor: Links
    dice: Dice


def new_memory(network: Network, generator: np.random.Generator) -> Memory:
    count = len(network.first_option) - 1
    return Memory(
        # The second record keeps two threads' states out of one cache line.
        state=np.zeros(2, STATE),
        arc_until=np.zeros(1 << max(12, count.bit_length() + 2), np.int64),
        stay_until=np.zeros(count, np.int64),
        cost=np.zeros(len(network.time), np.int64),
        best_order=np.zeros(count, np.uint32),
        best_option=np.zeros(count, np.uint32),
        critical=np.zeros(count, np.uint32),
        block_end=np.zeros(count, np.uint32),
        cursor=np.zeros(network.lanes, np.uint32),
        dice=new_dice(generator),
    )


@inlined
def arc(memory: Memory, side: int, operation: int, other: int) -> int:
    """The slot for the arc that has `other` on this side of `operation`."""
    earlier, later = (other, operation) if side == EARLIER else (operation, other)
    mixed = (signed(earlier) * 0x9E3779B1 + signed(later)) * 0x85EBCA6B >> 24
    return int(mixed & (len(memory.arc_until) - 1))


@inlined
def consider(
    memory: Memory, estimate: int, cost: int, until: int, moved: int, option: int, target: int
) -> None:
    """Keeps a move if it is the best of this step. A new record overrules the tabu."""
    state = memory.state[0]
    score = estimate * FINE + cost + below(memory.dice, FINE // 2)
    if until > state.clock and estimate >= state.best:
        score = TABU + below(memory.dice, FINE)
    if score < state.score:
        state.score, state.moved, state.option, state.target = score, moved, option, target
