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


def filled(layout: Ints, locations: int) -> Ints:
    """The layout, followed by the locations that it leaves spare."""
    return np.append(layout, np.setdiff1d(np.arange(locations), layout))


def without_pinned(problem: Quadratic, pinned: Ints) -> Quadratic:
    """What is left to decide once the pinned stand. Its layouts cost what the whole ones do."""
    flow, distance, fixed = problem
    placed, free = np.flatnonzero(pinned != NOWHERE), np.flatnonzero(pinned == NOWHERE)
    taken, vacant = pinned[placed], np.setdiff1d(np.arange(len(distance)), pinned)
    price = fixed[np.ix_(free, vacant)]
    price += flow[np.ix_(free, placed)] @ distance[np.ix_(vacant, taken)].T
    price += flow[np.ix_(placed, free)].T @ distance[np.ix_(taken, vacant)]
    price[:1] += cost_of(Quadratic(flow[np.ix_(placed, placed)], distance, fixed[placed]), taken)
    return Quadratic(flow[np.ix_(free, free)], distance[np.ix_(vacant, vacant)], price)


def symmetrised(problem: Quadratic) -> Quadratic:
    """The same problem with both matrices symmetric, if either is."""
    flow, distance, fixed = problem
    if np.array_equal(distance, distance.T) or np.array_equal(flow, flow.T):
        return Quadratic((flow + flow.T) / 2, (distance + distance.T) / 2, fixed)
    return problem
