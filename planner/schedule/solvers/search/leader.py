"""The best decisions that a search has found, as the builder judges them under all the rules."""

import math
import threading
from copy import deepcopy

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.budget import Budget
from planner.engine.jit import Ints
from planner.engine.population import Standing
from planner.schedule.builder import offer_decisions
from planner.schedule.builder.state import Decisions, Weights
from planner.schedule.objective.forms import measures, worth
from planner.schedule.shop import Shop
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


class Leader:
    """Threads may share it."""

    def __init__(self, shop: Shop, network: Network, attempt: Attempt[Timetable]) -> None:
        self._shop, self._network, self._attempt = shop, network, attempt
        self.blank = held_first(shop)[0]._replace(weights=THRIFTY_MOVERS)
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
        option = self.blank.option if option is None else option
        return self.consider(self.blank._replace(sequence=sequence, option=option))

    def judge(self, found: Found) -> Standing:
        """Has the builder time a plan of the network."""
        decisions = self.blank._replace(sequence=found.sequence, option=found.draft.option)
        if found.stepwise:
            return self.consider(
                decisions._replace(stepwise=True, weights=Weights(operator_idle=1e-6))
            )
        if not self._network.exact:
            self._hope = min(self._hope, self._values(found.completion))
        return self.consider(decisions)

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

    def _values(self, completion: Ints) -> tuple[float, float]:
        measured = measures(self._shop, completion, 0)
        return worth(self._shop, measured), worth(self._shop, measured, tie=True)
