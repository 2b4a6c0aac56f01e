"""Quick lower bounds: each order alone in the shop, and each pool of resources alone."""

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.jit import Floats, Ints
from planner.schedule.arcs import needed_by
from planner.schedule.bounds.loads import loads
from planner.schedule.bounds.lots import Lots
from planner.schedule.features import (
    LEAST_LAGS,
    LONGEST_LAGS,
    MIXED_TERMS,
    MOVES_COUNT,
    SUPPLIES,
    WORKSHOP,
    fits,
)
from planner.schedule.objective.forms import worth
from planner.schedule.shop import SUM, WORST, Shop
from planner.schedule.timetable import Timetable, in_units

#: A feature that only forbids plans can be added here as it is: leaving it out keeps a bound true.
SUPPORTS = WORKSHOP | {SUPPLIES, LEAST_LAGS, LONGEST_LAGS, MIXED_TERMS, MOVES_COUNT}


def raise_bounds(shop: Shop, attempt: Attempt[Timetable]) -> None:
    """Gives the attempt a bound on the objective, and one on the tie-break."""
    if not fits(shop, SUPPORTS):
        return
    bounds, least = Bounds(shop), np.zeros(len(shop.terms))
    for term, form in enumerate(shop.terms["form"]):
        if form == SUM:
            least[term] = bounds.total_overrun(shop.targets[term], shop.weights[term])
        elif form == WORST:
            least[term] = bounds.worst_overrun(shop.targets[term])
    attempt.best.raise_bound(in_units(shop, worth(shop, least)), worth(shop, least, tie=True))


class Bounds:
    """No plan measures less than these say, in ticks."""

    def __init__(self, shop: Shop) -> None:
        self._shop, self.lots = shop, Lots(shop)
        self.loads = loads(shop, self.lots)

    def worst_overrun(self, target: Ints) -> int:
        target = needed_by(self._shop, target, self.lots.rest)
        alone = int((self.lots.done - target).max())
        return max([alone, *(load.overrun(target) for load in self.loads)])

    def total_overrun(self, target: Ints, weight: Floats) -> float:
        done, queueing = self.lots.done, 0.0
        alone = np.maximum(done - target, 0)
        for load in self.loads:
            queue = load.only(weight[load.jobs["order"]] > 0)
            if len(orders := np.unique(queue.jobs["order"])):
                together = max(queue.total_overrun(target, done), queue.overrun(target))
                # Whichever orders the queue delays, they weigh at least as much as the lightest.
                queueing = max(queueing, weight[orders].min() * (together - alone[orders].sum()))
        return float((weight * alone).sum() + queueing)
