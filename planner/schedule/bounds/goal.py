"""All four objectives in one form, in whole numbers: overruns of targets, summed or at worst."""

import math
from fractions import Fraction

import numpy as np

from planner.engine.jit import Ints
from planner.schedule.records import NEVER
from planner.schedule.shop import FLOW_TIME, MAKESPAN, TARDINESS, Shop
from planner.schedule.timetable import in_units

# CP-SAT reports its bound as a float, which holds whole numbers exactly up to here.
_LARGEST = 2**52


def head_start(shop: Shop) -> int:
    """How long before its release an order could complete, if it is reported begun already."""
    ready = shop.operations["ready"][shop.steps["first_operation"][shop.orders["first_step"]]]
    return max(0, int((shop.orders["release"] - ready).max()))


class Goal:
    """A cost is the objective in ticks, shifted so that no share is negative, times `scale`.

    Weights that have to be rounded are rounded down, so a bound on the cost stays true.
    """

    def __init__(self, shop: Shop, horizon: int) -> None:
        orders = shop.orders
        self._shop = shop
        self.is_sum = shop.objective in (TARDINESS, FLOW_TIME)
        self.scale = Fraction(len(orders) if shop.objective == FLOW_TIME else 1)
        self._shift = 0 if shop.objective == TARDINESS else head_start(shop)
        self.targets: list[int] = (orders["release"] - self._shift).tolist()
        self.weights = [1] * len(orders)
        if shop.objective == MAKESPAN:
            self.targets = [min(self.targets)] * len(orders)
        elif shop.objective == TARDINESS:
            self.targets = orders["due"].tolist()
            weights = np.where(orders["due"] < NEVER, orders["weight"], 0.0).tolist()
            exact = [Fraction(weight).limit_denominator(10**9) for weight in weights]
            worst = sum(exact) * max(1, horizon - min(self.targets))
            self.scale = Fraction(math.lcm(*(weight.denominator for weight in exact)))
            if worst * self.scale > _LARGEST:
                self.scale = Fraction(_LARGEST) / worst
            self.weights = [math.floor(weight * self.scale) for weight in exact]

    def cost(self, completion: Ints) -> int:
        shares = self._shares(completion)
        return sum(shares) if self.is_sum else max(shares)

    def objective(self, cost: float) -> float:
        return in_units(self._shop, float(Fraction(cost) / self.scale - self._shift))

    def cost_below(self, objective: float) -> int:
        """A cost that is no more than that of any plan with this objective or worse."""
        cost = (objective * self._shop.unit / self._shop.tick + self._shift) * float(self.scale)
        return math.floor(max(0, cost) * (1 - 1e-12) + 1e-6)

    def deadlines(self, earliest: Ints, cost: int) -> list[int]:
        """The latest that each order can complete in a plan of this cost."""
        if not self.is_sum:
            return [target + cost for target in self.targets]
        shares = self._shares(earliest)
        slack = cost - sum(shares)
        return [
            target + (share + slack) // weight if weight else NEVER
            for target, weight, share in zip(self.targets, self.weights, shares, strict=True)
        ]

    def cost_after(self, earliest: Ints, time: int) -> int:
        """The least cost of a plan in which an order that counts completes after a time."""
        alone, late = self._shares(earliest), self._shares(np.maximum(earliest, time + 1))
        if not self.is_sum:
            return min(late)
        extra = (b - a for a, b, weight in zip(alone, late, self.weights, strict=True) if weight)
        return sum(alone) + min(extra, default=0)

    def _shares(self, completion: Ints) -> list[int]:
        terms = zip(completion.tolist(), self.targets, self.weights, strict=True)
        return [weight * max(0, time - target) for time, target, weight in terms]
