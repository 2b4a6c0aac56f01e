"""The objective or the tie-break as a whole number, for the methods that prove plans."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from planner.engine.jit import Ints
from planner.schedule.objective.forms import fraction, measures, shares, worth
from planner.schedule.records import NEVER
from planner.schedule.shop import MOVED, SUM, WORST, Shop

# CP-SAT reports its bound as a float, which holds whole numbers exactly up to here.
_LARGEST = 2**52


class Part(NamedTuple):
    """A term. Only in a sum do the orders' weights differ."""

    form: int
    targets: list[int]
    weights: list[int]

    def overruns(self, completion: Ints) -> list[int]:
        """Each order's, weighted."""
        orders = zip(completion.tolist(), self.targets, self.weights, strict=True)
        return [weight * max(0, time - target) for time, target, weight in orders]


class Cost:
    """It is zero if no step moves and every order completes at its `earliest`.

    Weights that have to be rounded are rounded down, so a bound on the cost stays true.
    """

    def __init__(self, shop: Shop, earliest: Ints, horizon: int, tie: bool = False) -> None:
        least = measures(shop, earliest, 0)
        self._earliest, self._base = earliest, worth(shop, least, tie)
        parts = []
        for number in np.flatnonzero(share := shares(shop, tie)):
            term, targets = shop.terms[number], shop.targets[number]
            own = shop.weights[number] if term.form == SUM else np.ones(len(targets))
            factor = fraction(share[number]) * fraction(term.weight)
            targets = np.maximum(earliest, targets + int(least[number]) * (term.form == WORST))
            parts.append((int(term.form), targets.tolist(), [factor * fraction(w) for w in own]))
        weights = [weight for *_, own in parts for weight in own]
        worst = sum(weights) * max(len(shop.steps), horizon - int(earliest.min()))
        self._scale = Fraction(math.lcm(*(weight.denominator for weight in weights)))
        if worst * self._scale > _LARGEST:
            self._scale = Fraction(_LARGEST) / worst
        self.parts = [
            Part(form, targets, [math.floor(weight * self._scale) for weight in own])
            for form, targets, own in parts
        ]

    def of(self, completion: Ints, moved: int) -> int:
        return sum(
            part.weights[0] * moved
            if part.form == MOVED
            else (sum if part.form == SUM else max)(part.overruns(completion))
            for part in self.parts
        )

    def value(self, cost: float) -> float:
        """The objective in ticks, or the tie-break."""
        return self._base + float(Fraction(cost) / self._scale)

    def below(self, value: float) -> int:
        """A cost that is no more than that of any plan with this value or worse."""
        above = max(0, value - 1e-12 * abs(value) - self._base)
        return math.floor(above * float(self._scale) + 1e-6)

    def deadlines(self, cost: int, horizon: int) -> Ints:
        """The latest that each order can complete in a plan of this cost."""
        latest = [horizon] * len(self._earliest)
        for _, targets, weights in self.parts:
            for order in np.flatnonzero(weights):
                latest[order] = min(latest[order], targets[order] + cost // weights[order])
        return np.array(latest)

    def after(self, time: int) -> int:
        """The least cost of a plan in which an order that counts completes after a time."""
        late = np.full(len(self._earliest), time + 1)
        costs = map(sum, zip(*(part.overruns(late) for part in self.parts), strict=True))
        counts = self.deadlines(0, NEVER) < NEVER
        return min((cost for cost, kept in zip(costs, counts, strict=True) if kept), default=0)
