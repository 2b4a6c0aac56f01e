"""Keeps a table's row order from one revision to the next, while storing as few rows as it can.

Each stored row has a sort key. A row that stays keeps its key, and new rows get keys in between.
"""

from bisect import bisect_left
from collections.abc import Hashable, Sequence
from typing import NamedTuple

# Keys closer than this would soon be equal as floats.
_LEAST_STEP = 1e-6


class Edit(NamedTuple):
    """The indexes of the stored rows that go, and the sort key of each new row by its index."""

    removed: list[int]
    added: dict[int, float]


def edit_between(
    stored: Sequence[Hashable], keys: Sequence[float], wanted: Sequence[Hashable]
) -> Edit:
    """What turns the stored rows, which are in the order of their keys, into the wanted ones."""
    kept = set()
    added: dict[int, float] = {}
    first, low = 0, None
    for index, match in _longest_rise(_matches(stored, wanted)):
        high = keys[match]
        if index > first:
            step = 1.0 if low is None else (high - low) / (index - first + 1)
            # With no room before it, a row that could have stayed is stored again.
            if step < _LEAST_STEP:
                continue
            added.update((new, high - step * (index - new)) for new in range(first, index))
        kept.add(match)
        first, low = index + 1, high
    added.update((new, (low or 0.0) + new - first + 1) for new in range(first, len(wanted)))
    return Edit([index for index in range(len(stored)) if index not in kept], added)


def _matches(stored: Sequence[Hashable], wanted: Sequence[Hashable]) -> list[tuple[int, int]]:
    """Pairs each wanted row's index with that of an equal stored row. Repeats pair up in order."""
    places: dict[Hashable, list[int]] = {}
    for index in reversed(range(len(stored))):
        places.setdefault(stored[index], []).append(index)
    return [(index, free.pop()) for index, row in enumerate(wanted) if (free := places.get(row))]


def _longest_rise(pairs: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """The most pairs whose stored rows are still in order, by patience sorting."""
    tops: list[int] = []
    piles = []
    for _, match in pairs:
        pile = bisect_left(tops, match)
        tops[pile : pile + 1] = [match]
        piles.append(pile)
    rise: list[tuple[int, int]] = []
    for pair, pile in zip(reversed(pairs), reversed(piles), strict=True):
        if pile == len(tops) - len(rise) - 1:
            rise.append(pair)
    return rise[::-1]
