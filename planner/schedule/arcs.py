"""Which steps wait for which. `shop.ARC` says what an arc means."""

import numpy as np

from planner.engine.jit import Ints
from planner.schedule.records import NEVER, Records
from planner.schedule.shop import ARC, Shop


def route_arcs(steps: Records) -> Records:
    """An arc from each step to its order's next."""
    later = np.flatnonzero(np.diff(steps["order"]) == 0) + 1
    arcs = np.zeros(len(later), ARC)
    arcs["earlier"], arcs["later"], arcs["longest"], arcs["carries"] = later - 1, later, NEVER, 1
    return arcs


def with_arcs(shop: Shop, arcs: Records) -> Shop:
    """The shop with these arcs, which may come in any order, in place of its own."""
    assert (arcs["earlier"] < arcs["later"]).all()
    arcs, steps = arcs[np.lexsort((-arcs["carries"], arcs["later"]))], shop.steps.copy()
    edges = np.searchsorted(arcs["later"], np.arange(len(steps) + 1))
    steps["first_arc"], steps["end_arc"] = edges[:-1], edges[1:]
    return shop._replace(arcs=arcs, steps=steps)


def supplies(shop: Shop) -> Records:
    """The arcs between orders, sorted by `earlier`."""
    return np.sort(shop.arcs[shop.arcs["carries"] == 0], order="earlier")


def route_lags(shop: Shop) -> Ints:
    """By step: the least lag on its route's arc, or 0."""
    lags, carrying = np.zeros(len(shop.steps), np.int64), shop.arcs[shop.arcs["carries"] == 1]
    lags[carrying["later"]] = carrying["least"]
    return lags


def needed_by(shop: Shop, targets: Ints, rest: Ints) -> Ints:
    """The orders' targets, made early enough for the orders that they supply to meet theirs.

    `rest` is the time from each step's start to the completion of its order.
    """
    targets, order = targets.copy(), shop.steps["order"]
    for earlier, later, least, *_ in supplies(shop)[::-1].tolist():
        if targets[order[later]] < NEVER:
            latest = targets[order[later]] - rest[later] - least
            targets[order[earlier]] = min(targets[order[earlier]], latest)
    return targets
