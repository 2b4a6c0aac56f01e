"""The methods of `loop`."""

from functools import partial

from planner.engine.attempt import Attempt
from planner.engine.jit import Ints
from planner.layout.loop import insertion
from planner.layout.loop.classic import TwoLevels
from planner.layout.loop.problem import Loop
from planner.layout.loop.tree import layout_tree, lower_bound
from planner.layout.options import enumerating
from planner.layout.proving import MOST_TREE_SLOTS, prove_or_search, run_tree
from planner.layout.sequences import Sequences

# In free locations and free facilities: where a proof is quick, and where it is worth trying.
_EASY_PROOF = 8
_HOPEFUL_PROOF = 20


def auto(loop: Loop, attempt: Attempt[Ints]) -> None:
    loop.offer_starts(attempt)
    if enumerating(attempt.options):
        _prove(loop, attempt)
        return
    easy = len(loop.free_slots) <= _EASY_PROOF and len(loop.slots) <= MOST_TREE_SLOTS
    if not easy:
        loop.raise_bound(attempt, lower_bound(loop.ring))
    hopeful = len(loop.free_facilities) <= _HOPEFUL_PROOF and len(loop.slots) <= MOST_TREE_SLOTS
    prove_or_search(
        attempt, partial(search, loop), partial(_prove, loop) if hopeful else None, easy
    )


def search(loop: Loop, attempt: Attempt[Ints]) -> None:
    ring, size = loop.ring, len(loop.slots)
    Sequences(
        loop,
        lambda descent: partial(insertion.advance, ring, insertion.new_walk(ring, descent)),
        50 + 8 * size + 10 * len(ring.network.facility) / size,
    ).search(attempt)


def branch_and_bound(loop: Loop, attempt: Attempt[Ints]) -> None:
    """What fits does not depend on the routes, so a count needs no outer level."""
    levels = None if enumerating(attempt.options) else TwoLevels(loop, attempt)
    loop.offer_starts(attempt)
    if levels is None:
        _prove(loop, attempt)
    else:
        levels.run()
        loop.offer_neighbours(attempt)


def _prove(loop: Loop, attempt: Attempt[Ints]) -> None:
    run_tree(
        loop, attempt, *layout_tree(loop.ring, loop.turnable and not enumerating(attempt.options))
    )
