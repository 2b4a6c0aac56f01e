"""The exact method: a dynamic programme over the sets of facilities that can end the line.

The cost of each distance unit at a cut depends only on which facilities are behind it. A set is a
bit mask, and its two halves index small tables.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from planner.engine.budget import Budget
from planner.engine.jit import Floats, inner, lean
from planner.layout.line.row import Row
from planner.layout.tree import Tree, TreeSearch, add_child, next_node, node_depth

#: The table of all futures' sets takes 512 MB at this size.
MOST_SETS = 2**26

_LOW_BITS = 13
_BLOCK = 2**_LOW_BITS
_BLOCKS_IN_A_SLICE = 32


class _Sets(NamedTuple):
    #: [future, half of a set, facility]: the facility's rates to and from the members.
    low_ties: Floats
    high_ties: Floats
    #: [future, facility]: its rates if all the others stand before it.
    inward: Floats
    #: [future, set]: the least that the set's stretch costs at the end of the line.
    rest: Floats
    #: [depth, future]: the cost of the stretch that the tree has filled.
    front: Floats


def count_sets(row: Row) -> int:
    return len(row.rate) << len(row.widths)


def subset_tree(row: Row, budget: Budget) -> TreeSearch | None:
    """A tree whose bounds are exact in each future, unless the budget ends before its table does.

    An iteration is a block of sets.
    """
    futures, size, _ = row.rate.shape
    ties = row.rate + row.rate.mT
    sets = _Sets(
        _sums(ties[:, :_LOW_BITS]),
        _sums(ties[:, _LOW_BITS:]),
        row.rate.sum(axis=1),
        np.zeros((futures, 2**size)),
        np.zeros((size + 1, futures)),
    )
    for future in range(futures):
        done = 0
        while done < 2**size:
            blocks = budget.take(min(_BLOCKS_IN_A_SLICE, -((done - 2**size) // _BLOCK)))
            if not blocks:
                return None
            _fill(row, sets, future, max(1, done), min(2**size, done + blocks * _BLOCK))
            done += blocks * _BLOCK
    return TreeSearch(partial(_explore, row, sets), size, size, 100 + 5 * futures * size**2)


def _sums(rows: Floats) -> Floats:
    """[future, mask, column]: the sum of the rows that the mask holds."""
    sums = np.zeros((len(rows), 1, rows.shape[2]))
    for bit in range(rows.shape[1]):
        sums = np.concatenate([sums, sums + rows[:, bit : bit + 1]], axis=1)
    return sums


@lean
def _fill(row: Row, sets: _Sets, future: int, first: int, end: int) -> None:
    rest = sets.rest[future]
    for behind in range(first, end):
        cut, count = _cut(sets, future, behind)
        least, members = np.inf, behind
        while members:
            facility = trailing_zeros(members)
            members &= members - 1
            cost = _leading(row, sets, future, behind, facility, cut, count)
            least = min(least, cost + rest[np.uintp(behind ^ (1 << facility))])
        rest[behind] = least


@inner
def _tie(sets: _Sets, future: int, behind: int, facility: int) -> float:
    low, high, column = (
        np.uintp(behind & (_BLOCK - 1)),
        np.uintp(behind >> _LOW_BITS),
        np.uintp(facility),
    )
    return float(sets.low_ties[future, low, column] + sets.high_ties[future, high, column])


@inner
def _cut(sets: _Sets, future: int, behind: int) -> tuple[float, int]:
    """The rate across the cut in front of a set, and the set's size."""
    cut, count, members = 0.0, 0, behind
    while members:
        facility = trailing_zeros(members)
        members &= members - 1
        cut += sets.inward[future, np.uintp(facility)] - _tie(sets, future, behind, facility) / 2
        count += 1
    return cut, count


@inner
def _leading(
    row: Row, sets: _Sets, future: int, behind: int, facility: int, cut: float, count: int
) -> float:
    """The cost of a facility's own stretch, if it leads the set: half at each of its two cuts."""
    member = np.uintp(facility)
    rise = _tie(sets, future, behind, facility) - sets.inward[future, member]
    rank = np.uintp(len(row.widths) - count)
    return float(row.widths[member] * (cut + rise / 2) + row.fixed[member, rank])


@lean
def _explore(row: Row, sets: _Sets, tree: Tree) -> None:
    while next_node(tree):
        depth = node_depth(tree)
        behind = (1 << len(row.widths)) - 1
        for rank in range(depth):
            if rank == depth - 1:
                _extend(row, sets, behind, tree.path[rank], rank)
            behind ^= 1 << tree.path[rank]
        for facility in range(len(row.widths)):
            if behind >> facility & 1:
                add_child(tree, facility, _extend(row, sets, behind, facility, depth))


@inner
def _extend(row: Row, sets: _Sets, behind: int, facility: int, rank: int) -> float:
    """Puts the facility at the next rank, and returns the bound on what can follow."""
    bound = -np.inf
    for future in range(len(row.rate)):
        cut, count = _cut(sets, future, behind)
        front = sets.front[rank, future] + _leading(row, sets, future, behind, facility, cut, count)
        sets.front[rank + 1, future] = front
        rest = sets.rest[future, behind ^ (1 << facility)]
        bound = max(bound, front + rest - row.allowance[future])
    return bound
