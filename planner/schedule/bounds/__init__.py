"""Quick lower bounds: each order alone in the shop, and each pool of resources alone."""

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.jit import Floats, Ints
from planner.schedule.bounds.goal import head_start
from planner.schedule.bounds.lots import Lots
from planner.schedule.bounds.pools import Pool, pools
from planner.schedule.records import NEVER
from planner.schedule.shop import FLOW_TIME, MAKESPAN, MAX_FLOW_TIME, TARDINESS, Shop
from planner.schedule.timetable import Timetable, in_units


def raise_bounds(shop: Shop, attempt: Attempt[Timetable]) -> None:
    """Gives the attempt a bound on the objective, and on the makespan if that breaks ties."""
    value, makespan = lower_bounds(shop)
    attempt.best.raise_bound(in_units(shop, value), makespan if shop.objective == TARDINESS else 0)


def lower_bounds(shop: Shop) -> tuple[float, int]:
    """No plan has a lower objective, or a shorter makespan. Both are in ticks."""
    orders = shop.orders
    lots = Lots(shop)
    shared = list(pools(shop, lots))

    def worst_overrun(target: Ints) -> int:
        return max([int((lots.done - target).max()), *(pool.overrun(target) for pool in shared)])

    makespan = worst_overrun(np.full(len(orders), orders["release"].min()))
    if shop.objective == MAKESPAN:
        return makespan, makespan
    if shop.objective == MAX_FLOW_TIME:
        return worst_overrun(orders["release"]), makespan
    if shop.objective == FLOW_TIME:
        shift = head_start(shop)
        total = _total_overrun(lots, shared, orders["release"] - shift, np.ones(len(orders)))
        return total / len(orders) - shift, makespan
    weight = np.where(orders["due"] < NEVER, orders["weight"], 0.0)
    return _total_overrun(lots, shared, orders["due"], weight), makespan


def _total_overrun(lots: Lots, shared: list[Pool], target: Ints, weight: Floats) -> float:
    """The least weighted sum of the times by which orders complete after their targets."""
    alone = np.maximum(lots.done - target, 0)
    queueing = 0.0
    for pool in shared:
        counted = pool.only(weight[pool.jobs["order"]] > 0)
        if len(counted.jobs):
            orders = np.unique(counted.jobs["order"])
            together = max(counted.total_overrun(target, lots.done), counted.overrun(target))
            # Whichever orders the queue delays, they weigh at least as much as the lightest.
            queueing = max(queueing, weight[orders].min() * (together - alone[orders].sum()))
    return float((weight * alone).sum() + queueing)
