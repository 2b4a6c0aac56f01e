"""A search over the settings of a dispatching rule, and of how the builder hands out movers.

It gives every shop its first plans. A shop that the network misjudges, and that is too large to be
annealed on the builder, gains most here: one setting changes the whole plan.
"""

import math

import numpy as np

from planner.engine.budget import Budget
from planner.engine.jit import Floats
from planner.engine.population import Standing
from planner.schedule.builder.state import Weights
from planner.schedule.features import SUM_COUNTS, TIMED_TIES
from planner.schedule.shop import Shop
from planner.schedule.solvers.rules import dispatched, suited_rule
from planner.schedule.solvers.rules.choice import Rule
from planner.schedule.solvers.search.leader import THRIFTY_MOVERS, Leader
from planner.schedule.solvers.search.scarcity import Scarcity

#: So many settings are drawn at random. After those, each is a small change to the best.
_DRAWN, _CHANGE = 20, 0.15
_MOST_STUCK = 5
#: The movers' weights that it changes, and the factor from their least value to their most.
_RANGE = 100.0
_MOVERS = ("empty", "operator_idle", "slack", "detour")
_SETTINGS = 6 + len(_MOVERS)


class Policies:
    """A setting is a point in the unit cube. Threads may share the search."""

    def __init__(self, shop: Shop, leader: Leader, scarcity: Scarcity) -> None:
        self._shop, self._leader, self._scarcity = shop, leader, scarcity
        self._rule, self._held = suited_rule(shop), int(np.count_nonzero(shop.steps["held"]))
        self._best: tuple[Standing, Floats] = (math.inf,), np.full(_SETTINGS, 0.5)
        self._tried = 0

    def search(
        self, budget: Budget, generator: np.random.Generator, most: float = math.inf
    ) -> None:
        """It goes over budget only for a first plan."""
        leader = self._leader
        while self._tried < (most if leader.decisions else _MOST_STUCK):
            if not budget.take(len(self._shop.steps)) and leader.decisions:
                return
            point = self._best[1] + generator.normal(0, _CHANGE, _SETTINGS) * (
                generator.random(_SETTINGS) < 0.4
            )
            point = generator.random(_SETTINGS) if self._tried < _DRAWN else point.clip(0, 1)
            rule, weights = self._policy(point) if self._tried else (self._rule, THRIFTY_MOVERS)
            self._tried += 1
            standing = leader.consider(
                dispatched(self._shop, rule, leader.blank._replace(weights=weights), self._held)
            )
            if self._tried > 1:
                self._best = min(self._best, (standing, point), key=lambda tried: tried[0])

    def _policy(self, point: Floats) -> tuple[Rule, Weights]:
        reach, look_ahead, work, trip, remaining, crew, *movers = point.tolist()
        # The makespan gains from starting long orders early, and flow time from short ones.
        favour = (
            1.0 if TIMED_TIES.is_in(self._shop) else -0.5 if SUM_COUNTS.is_in(self._shop) else 0.5
        )
        rule = self._rule._replace(
            price=5 * crew**2 * self._scarcity.attended[: len(self._shop.options)],
            reach=reach**2,
            look_ahead=0.5 * 40**look_ahead,
            work_weight=3 * work**2,
            trip_weight=20 * trip**2,
            remaining_weight=favour * remaining,
        )
        changed = {
            name: getattr(THRIFTY_MOVERS, name) * _RANGE ** (at - 0.3)
            for name, at in zip(_MOVERS, movers, strict=True)
        }
        return rule, THRIFTY_MOVERS._replace(**changed)
