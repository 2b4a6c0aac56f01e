"""Quick lower bounds: each order alone, each pool of resources alone, and prices for machines."""

from itertools import islice, takewhile

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.budget import Budget
from planner.engine.jit import Floats, Ints
from planner.schedule import features as has
from planner.schedule.arcs import needed_by
from planner.schedule.bounds.loads import loads
from planner.schedule.bounds.lots import Lots
from planner.schedule.bounds.prices import priced_bounds
from planner.schedule.objective.forms import worth
from planner.schedule.shop import SUM, WORST, Shop
from planner.schedule.timetable import Timetable, in_units

#: A feature that only forbids plans can be added here as it is: leaving it out keeps a bound true.
SUPPORTS = (
    has.WORKSHOP | has.ANY_TERMS | {has.SUPPLIES, has.DUE_IN, has.LEAST_LAGS, has.LONGEST_LAGS}
)


#: Prices get this share of the budget, in which an iteration counts as so many seconds.
_SHARE, _ITERATION_SECONDS, _LEAST_SECONDS = 0.03, 5e-6, 0.005
#: About how long a round of prices takes, and how many are too few to help or more than enough.
_ROUND_SECONDS, _STEP_SECONDS = 40e-6, 0.4e-6
_LEAST_ROUNDS, _ROUNDS_PER_ORDER = 30, 20


def raise_bounds(shop: Shop, attempt: Attempt[Timetable]) -> None:
    """Gives the attempt a bound on the objective, and one on the tie-break, if it has none yet."""
    if attempt.best.bound > -np.inf or not has.fits(shop, SUPPORTS):
        return
    bounds, least = Bounds(shop), np.zeros(len(shop.terms))
    for term, form in enumerate(shop.terms["form"]):
        target, weight = shop.targets[term], shop.weights[term]
        if form == SUM and weight.any():
            priced = bounds.priced_overrun(target, weight, attempt.budget)
            least[term] = max(bounds.total_overrun(target, weight), priced)
        elif form == WORST:
            least[term] = bounds.worst_overrun(target)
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

    def priced_overrun(self, target: Ints, weight: Floats, budget: Budget) -> float:
        """It takes no iterations, but goes by them if they are limited, so that runs repeat."""
        left, shop = budget.iterations_left, self._shop
        seconds = _SHARE * (budget.seconds_left if left is None else left * _ITERATION_SECONDS)
        rounds = max(seconds, _LEAST_SECONDS) / (_ROUND_SECONDS + _STEP_SECONDS * len(shop.steps))
        machines = [load for load in self.loads if load.holds]
        if rounds < _LEAST_ROUNDS or not machines:
            return 0.0
        rounds, share = min(rounds, _ROUNDS_PER_ORDER * len(shop.orders)), budget.share(_SHARE)
        found = islice(priced_bounds(shop, self.lots, machines, target, weight), int(rounds))
        return max(takewhile(lambda _: not share.spent, found), default=0.0)
