"""A lower bound for a line that is too long to prove."""

from collections.abc import Callable

import numpy as np

from planner.engine.jit import Floats
from planner.layout.line.row import Row

# Eigenvalues cannot be interrupted, and take too long past this many futures times size cubed.
_MOST_SPECTRAL_WORK = 1e8


def lower_bound(row: Row) -> float:
    bounds = [_stars]
    if len(row.widths) > 1 and row.rate.size * len(row.widths) <= _MOST_SPECTRAL_WORK:
        bounds.append(_spectral)
    carrying = np.max(
        [[_least_carrying(row.widths, rate, bound) for rate in row.rate] for bound in bounds],
        axis=0,
    )
    return float((carrying - row.allowance).max() + row.fixed.min(axis=1).sum())


def _least_carrying(
    widths: Floats, rate: Floats, symmetric_bound: Callable[[Floats, Floats], float]
) -> float:
    """A pair pays its mean rate for its distance, plus a drift that depends on places alone."""
    drift = (rate.sum(axis=0) - rate.sum(axis=1)) / 2
    with_drift = symmetric_bound(widths, (rate + rate.T) / 2) + _queued(widths, drift[None])[0]
    return max(float(with_drift), symmetric_bound(widths, np.minimum(rate, rate.T)))


def _spectral(widths: Floats, rate: Floats) -> float:
    """A cut's rate is at least the second eigenvalue times its sides' widths over the whole."""
    laplacian = (np.diag(rate.sum(axis=1)) - rate) / np.sqrt(np.outer(widths, widths))
    eigenvalues = np.linalg.eigvalsh(laplacian)
    # The margin covers the rounding in the eigenvalues.
    second = eigenvalues[1] - 1e-9 * eigenvalues[-1]
    return float(second * (widths.sum() ** 3 - (widths**3).sum()) / (6 * widths.sum()))


def _stars(widths: Floats, rate: Floats) -> float:
    """Each facility with its partners in the best order on its two sides.

    Two sides at best halve the distances of one (Eastman, Even and Isaacs).
    """
    beyond_edge = np.maximum(_queued(widths, rate) / 2, rate @ widths / 2)
    return float((beyond_edge + rate.sum(axis=1) * widths / 2).sum() / 2)


def _queued(widths: Floats, weights: Floats) -> Floats:
    """For each row of weights, the least weighted sum of the centres (Smith's rule)."""
    order = np.argsort(-weights / widths)
    centres = np.cumsum(widths[order], axis=1) - widths[order] / 2
    sums: Floats = (np.take_along_axis(weights, order, axis=1) * centres).sum(axis=1)
    return sums
