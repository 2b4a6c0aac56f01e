"""The best decisions that a search has found, as the builder judges them under all the rules."""

import math
import threading
from collections.abc import Iterator
from copy import deepcopy
from itertools import islice

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.budget import Budget
from planner.engine.jit import Ints
from planner.engine.population import Standing
from planner.schedule.builder import offer_decisions
from planner.schedule.builder.state import Decisions, Weights
from planner.schedule.features import SUM_COUNTS, TIMED_TIES
from planner.schedule.objective.forms import measures, worth
from planner.schedule.shop import Shop
from planner.schedule.solvers.rules import dispatched, suited_rule
from planner.schedule.solvers.rules.choice import Rule
from planner.schedule.solvers.search.drafts import Draft, Found, sequence_of
from planner.schedule.solvers.search.network import Network
from planner.schedule.solvers.start_plan import carried_forward, held_first
from planner.schedule.timetable import Timetable

#: Of two vehicles or operators that are about as quick, the one that wastes less is better.
THRIFTY_MOVERS = Weights(
    dropoff_end=1.0,
    loaded=0.2,
    empty=0.2,
    vehicle_idle=0.01,
    walk=0.2,
    operator_idle=0.01,
    slack=0.6,
    detour=15.0,
)

_MOST_RULES, _MOST_STUCK_RULES = 200, 5


class Leader:
    """Threads may share it."""

    def __init__(self, shop: Shop, network: Network, attempt: Attempt[Timetable]) -> None:
        self._shop, self._network, self._attempt = shop, network, attempt
        blank, self._held = held_first(shop)
        self._blank = blank._replace(weights=THRIFTY_MOVERS)
        self.decisions: Decisions | None = None
        self._standing: Standing = (math.inf,)
        #: A budget to stop once the objective is proved, as the search then has another aim.
        self.until_proved = Budget()
        #: The best objective and tie-break that the network has promised.
        self._hope = math.inf, math.inf
        self._lock = threading.Lock()

    def consider(self, decisions: Decisions | None) -> Standing:
        """Offers the plan that the decisions lead to, and gives its standing."""
        standing = offer_decisions(self._shop, self._attempt, decisions)
        if standing is None:
            return (math.inf,)
        with self._lock:
            if standing <= self._standing:
                self._standing, self.decisions = standing, deepcopy(decisions)
        if self._attempt.best.proved:
            self.until_proved.stop()
        return standing

    def try_sequence(self, sequence: Ints, option: Ints | None = None) -> Standing:
        option = self._blank.option if option is None else option
        return self.consider(self._blank._replace(sequence=sequence, option=option))

    def judge(self, found: Found) -> Standing:
        if not self._network.exact:
            self._hope = min(self._hope, self._values(found.completion))
        return self.try_sequence(found.sequence, found.draft.option)

    def shortfall(self, level: int) -> float:
        """By what share the best plan is worse than the network has promised."""
        if (known := self._attempt.best.solution) is None:
            return math.inf
        return (self._values(known.completion)[level] + 1) / (abs(self._hope[level]) + 1) - 1

    def draft(self) -> Draft:
        """The best plan so far, whoever found it."""
        known, first = self._attempt.best.solution, self._shop.steps["first_operation"]
        assert known is not None
        turn = np.argsort(known.steps_in_order(self._shop)) / (4 * len(first))
        return Draft((known.start[first] + known.end[first]) / 2 + turn, known.option)

    def adopt(self) -> None:
        """Takes up the start plan, and what other methods have found."""
        if old := carried_forward(self._shop):
            self.consider(old)
            self.consider(old._replace(weights=THRIFTY_MOVERS))
        if self._attempt.best.solution is not None:
            draft = self.draft()
            self.try_sequence(sequence_of(self._network, draft), draft.option)

    def try_rules(self, budget: Budget, generator: np.random.Generator) -> None:
        """Tries variations of the dispatching rules, and goes over budget only for a first plan."""
        for number, rule in enumerate(islice(_rules(self._shop, generator), _MOST_RULES)):
            if self.decisions is None and number == _MOST_STUCK_RULES:
                return
            if not budget.take(len(self._shop.steps)) and self.decisions is not None:
                return
            self.consider(dispatched(self._shop, rule, self._blank, self._held))

    def _values(self, completion: Ints) -> tuple[float, float]:
        measured = measures(self._shop, completion, 0)
        return worth(self._shop, measured), worth(self._shop, measured, tie=True)


def _rules(shop: Shop, generator: np.random.Generator) -> Iterator[Rule]:
    """The rule that suits the objective, and then random variations of it."""
    yield (rule := suited_rule(shop))
    # The makespan gains from starting long orders early, and flow time from short ones.
    favour = 1.0 if TIMED_TIES.is_in(shop) else -0.5 if SUM_COUNTS.is_in(shop) else 0.5
    while True:
        reach, look_ahead, work, trip, remaining = generator.random(5).tolist()
        yield rule._replace(
            reach=reach**2,
            look_ahead=0.5 * 40**look_ahead,
            work_weight=3 * work**2,
            trip_weight=20 * trip**2,
            remaining_weight=favour * remaining,
        )
