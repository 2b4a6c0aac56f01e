"""A lower bound on the cost of laying out given cells."""

import numpy as np

from planner.engine.jit import Floats, Ints
from planner.layout.cells.problem import Grouping


def lower_bound(grouping: Grouping) -> float:
    """The better of two bounds on the flows between cells, and the flows inside them by rank."""
    weights, together = grouping.weights, grouping.together
    inside = _by_rank(np.where(together, weights, 0))
    across = np.where(together, 0, weights)
    # Modules that are d apart have at least d - 1 whole modules between them.
    total = grouping.cell_weights.sum() / 2
    by_modules = (_by_rank(grouping.cell_weights) - total) * grouping.side + total
    return max(_by_rank(weights), inside + max(by_modules, _by_rank(across)))


def _by_rank(weights: Floats) -> float:
    """Each row's heaviest flows go to the 4 blocks at distance 1, then the 8 at distance 2, ..."""
    rings = np.arange(1, len(weights) + 1)
    distances: Ints = np.searchsorted(np.cumsum(4 * rings), rings) + 1
    return float((-np.sort(-weights, axis=1) @ distances).sum() / 2)
