"""Lower bounds that hold for every layout of a floor."""

import math
from collections.abc import Sequence

import numpy as np

from planner.engine.jit import Floats, Ints
from planner.layout.floor.arrays import Piece
from planner.layout.floor.geometry import Outline


def references_differ(pieces: Sequence[Piece]) -> bool:
    """Whether every piece covers its reference block, so that no two can share one."""
    return all(_depth_inside(form.outline) > 0 for piece in pieces for form in piece.forms)


def least_distances(pieces: Sequence[Piece], euclidean: bool) -> Floats:
    """How near each two reference blocks can come.

    Each piece covers a diamond around its reference block, and two diamonds may not meet.
    """
    depths = np.array([min(_depth_inside(form.outline) for form in p.forms) for p in pieces])
    steps = (np.add.outer(depths, depths) - 1) * np.outer(depths > 0, depths > 0)
    return _as_distance(steps, euclidean)


def lower_bound(pieces: Sequence[Piece], weights: Floats, euclidean: bool) -> float:
    """The cheapest placing costs, and each piece's flows as short as its neighbours allow."""
    placing = sum(_least_standing_cost(piece) for piece in pieces)
    in_pairs = (weights * least_distances(pieces, euclidean)).sum(axis=1)
    heaviest_first = -np.sort(-weights, axis=1)[:, :-1]
    in_rank = heaviest_first @ _as_distance(_steps_by_rank(pieces), euclidean)
    return placing + float(np.maximum(in_pairs, in_rank).sum()) / 2


def _least_standing_cost(piece: Piece) -> float:
    if piece.today is None:
        return min(form.cost for form in piece.forms)
    return min(
        form.cost + (0 if form.turn == 0 and form.allows(piece.today) else piece.move_cost)
        for form in piece.forms
    )


def _steps_by_rank(pieces: Sequence[Piece]) -> Ints:
    """How far a piece's nearest, second nearest and later neighbours are at least.

    A piece and its neighbours within some steps all lie in one diamond, which must hold them.
    """
    reach = max(
        max(-area.left, area.right) + max(-area.top, area.bottom)
        for piece in pieces
        for form in piece.forms
        for area in form.outline.rectangles
    )
    covered = np.cumsum(sorted(piece.area for piece in pieces))[1:]
    radius = np.ceil((np.sqrt(2 * covered - 1) - 1) / 2 - 1e-9).astype(np.int64)
    steps: Ints = np.maximum(radius - reach, 0)
    return steps


def _as_distance(steps: Ints, euclidean: bool) -> Floats:
    """The least distance of two blocks that are so many steps apart."""
    if euclidean:
        return np.maximum(steps / math.sqrt(2), np.minimum(steps, 1))
    return steps.astype(np.float64)


def _depth_inside(outline: Outline) -> int:
    """The steps from the reference block to the nearest block that is not covered."""
    covered = set(outline.blocks)
    steps = 0
    while all(
        (x, side * (steps - abs(x))) in covered
        for x in range(-steps, steps + 1)
        for side in (-1, 1)
    ):
        steps += 1
    return steps
