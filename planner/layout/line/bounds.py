"""A lower bound for a line that is too long to prove."""

import numpy as np

from planner.engine.jit import Floats
from planner.layout.line.row import Row


def lower_bound(row: Row) -> float:
    carrying = np.array([_least_carrying(row.widths, rate) for rate in row.rate])
    return float((carrying - row.allowance).max() + row.fixed.min(axis=1).sum())


def _least_carrying(widths: Floats, rate: Floats) -> float:
    """A pair pays its mean rate for its distance, plus a drift that depends on places alone."""
    drift = (rate.sum(axis=0) - rate.sum(axis=1)) / 2
    with_drift = _stars(widths, (rate + rate.T) / 2) + _queued(widths, drift[None])[0]
    return max(float(with_drift), _stars(widths, np.minimum(rate, rate.T)))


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
