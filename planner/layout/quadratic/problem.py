"""Facilities, locations and what it costs to put the one at the other."""

from typing import NamedTuple

import numpy as np

from planner.engine.jit import Floats, Ints

#: In a layout, which gives each facility's location, this marks a facility that has none.
NOWHERE = -1


class Quadratic(NamedTuple):
    """There are at least as many locations as facilities, and both diagonals are zero."""

    #: [from facility, to facility]
    flow: Floats
    #: [from location, to location]
    distance: Floats
    #: [facility, location]: paid for standing there, and infinite where it may not stand.
    fixed: Floats


def quadratic(flow: Floats, distance: Floats, fixed: Floats | None = None) -> Quadratic:
    """Builds a problem. A flow from a facility to itself becomes a fixed cost."""
    own = np.outer(np.diag(flow), np.diag(distance)).astype(float)
    flow, distance = np.array(flow, float, order="C"), np.array(distance, float, order="C")
    np.fill_diagonal(flow, 0)
    np.fill_diagonal(distance, 0)
    return Quadratic(flow, distance, own if fixed is None else own + fixed)


def cost_of(problem: Quadratic, layout: Ints) -> float:
    carrying = (problem.flow * problem.distance[layout][:, layout]).sum()
    return float(carrying + problem.fixed[np.arange(len(layout)), layout].sum())
