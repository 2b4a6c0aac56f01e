"""The search's settings, scaled to the shop and to the budget."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from planner.engine.budget import Budget
from planner.schedule.builder.state import Weights
from planner.schedule.features import OWN_TARGETS, SUM_COUNTS, TIMED_TIES, features_of
from planner.schedule.shop import Shop
from planner.schedule.solvers.rules import rule_named
from planner.schedule.solvers.rules.choice import Rule
from planner.schedule.solvers.search.goal import Goal
from planner.schedule.solvers.search.moves import Chances
from planner.schedule.solvers.search.sketch import Prices, Sketch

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

# The moves in a chain that has time to settle, for each step or operation.
_SKETCH_MOVES = 8_000
_BUILDER_MOVES = 6_000
# The cost of a moved step is below any difference in the objective.
_MOVED = 0.001


@dataclass(frozen=True)
class Cooling:
    """How one chain runs."""

    on_sketch: bool
    moves: int
    #: About how long a move takes. It sizes slices and temperatures, and never stops anything.
    move_seconds: float
    hot: float
    cold: float
    goal: Goal
    chances: Chances
    prices: Prices
    #: Whether the chain hands out movers in the order of its list. None keeps its start's way.
    stepwise: bool | None = None

    def temperature(self, progress: float) -> float:
        return float(self.hot * (self.cold / self.hot) ** progress)

    def room(self, budget: Budget) -> float:
        """The share of the chain, up to 1, that the budget has room for."""
        left = budget.iterations_left
        moves = budget.seconds_left / self.move_seconds if left is None else left
        return min(1.0, max(moves, 1) / self.moves)


class Tuner:
    """Each stage's method takes the budget, a generator and the objective reached so far."""

    def __init__(self, shop: Shop, sketch: Sketch) -> None:
        self._shop, self._sketch = shop, sketch
        self._features = features = features_of(shop)
        self._is_sum, self._is_tardiness = SUM_COUNTS in features, TIMED_TIES in features
        self._movers = len(shop.vehicles) + len(shop.operators)
        lot_times = sketch.lots["first"] + sketch.lots["rest"] + shop.options["setup"]
        self._lot_time = max(1.0, float(lot_times.mean()))

    def rules(self, generator: np.random.Generator) -> Iterator[Rule]:
        """The rule that suits the objective, and then random variations of it."""
        rule = rule_named(self._shop, "atc" if self._is_tardiness else "efta")
        yield rule._replace(reach=0.0) if self._is_tardiness else rule
        # The makespan gains from starting long orders early, and flow time from short ones.
        favour = 1.0 if self._is_tardiness else -0.5 if self._is_sum else 0.5
        while True:
            reach, look_ahead, work, trip, remaining = generator.random(5).tolist()
            yield rule._replace(
                reach=reach**2,
                look_ahead=0.5 * 40**look_ahead,
                work_weight=3 * work**2,
                trip_weight=20 * trip**2,
                remaining_weight=favour * remaining,
            )

    def sketching(self, budget: Budget, generator: np.random.Generator, value: float) -> Cooling:
        steps = len(self._shop.steps)
        cooling = Cooling(
            on_sketch=True,
            moves=_SKETCH_MOVES * steps,
            move_seconds=1e-6 * (1 + 0.15 * steps**0.5 + steps / 500),
            hot=0.1,
            cold=0.01,
            goal=self._goal(slope=0.3),
            chances=Chances(follow=0.15),
            prices=self._prices(generator, 0.5),
        )
        return self._scaled(cooling, budget, value)

    def refining(self, budget: Budget, generator: np.random.Generator, value: float) -> Cooling:
        shop = self._shop
        cooling = Cooling(
            on_sketch=False,
            moves=_BUILDER_MOVES * len(shop.operations),
            move_seconds=1e-6 * (2 + len(shop.operations) * (0.2 + 0.01 * self._movers)),
            hot=0.2,
            cold=0.03,
            goal=self._goal(slope=0.3),
            chances=Chances(retune=0.4 * bool(self._movers)),
            prices=self._prices(generator, 0.2),
        )
        if cooling.room(budget) > 0.3:
            # With time to settle, a chain does better on the bare objective.
            cooling = replace(cooling, goal=self._goal(slope=0.05), prices=Prices(), stepwise=False)
            if (
                self._movers
                and generator.random() < (0.3, 0.8)[len(shop.operations) == len(shop.steps)]
            ):
                cooling = replace(cooling, chances=Chances(shuffle=0.7, retune=0.15), stepwise=True)
        return self._scaled(cooling, budget, value)

    def restoring(self, budget: Budget, generator: np.random.Generator, value: float) -> Cooling:
        """Puts steps back where the start plan has them, wherever that costs nothing."""
        stage = self.sketching if self._sketch.exact else self.refining
        return replace(
            stage(budget, generator, value),
            hot=_MOVED,
            cold=_MOVED / 10,
            goal=self._goal(slope=0.0, moved=_MOVED),
            chances=Chances(critical=0.0, put_back=0.7),
            prices=Prices(),
            stepwise=None,
        )

    def _scaled(self, cooling: Cooling, budget: Budget, value: float) -> Cooling:
        """Puts the temperatures, given in lot times for a makespan, into the objective's terms."""
        shop = self._shop
        # A chain with too little time to settle again starts cooler.
        hot = cold = self._lot_time * cooling.room(budget) ** 0.4
        if self._is_tardiness and value == 0:
            hot, cold = cooling.goal.latest * hot, cooling.goal.latest * cold
        elif self._is_sum:
            # A move changes many orders' shares of a sum, and pays to reach further.
            weight = shop.orders["weight"].mean() if self._is_tardiness else 1.0
            hot, cold = 20 * hot * max(weight, 1e-6), 4 * cold * max(weight, 1e-6)
            cooling = replace(cooling, chances=cooling.chances._replace(further=0.75))
        return replace(cooling, hot=cooling.hot * hot, cold=cooling.cold * cold)

    def _goal(self, slope: float, moved: float = 0.0) -> Goal:
        """`slope` is the weight of the mean completion beside a makespan."""
        if self._is_tardiness:
            return Goal(0.005 * bool(slope), 0.05, moved)
        if self._is_sum:
            return Goal(0.0, 0.0, moved)
        return Goal(slope / len(self._shop.orders), 1.0, moved, OWN_TARGETS not in self._features)

    def _prices(self, generator: np.random.Generator, level: float) -> Prices:
        """A tick of a shared resource delays the plan by up to one tick over their number."""
        shop = self._shop
        if self._sketch.exact and self._is_sum:
            return Prices()
        machine, vehicle, operator, margin = (level * generator.uniform(0.3, 1.7, 4)).tolist()
        return Prices(
            machine=machine / len(np.unique(shop.options["facility"])),
            vehicle=vehicle / len(shop.vehicles) if len(shop.vehicles) else 0.0,
            operator=operator / max(1, len(shop.operators)),
            trip_margin=0.1 * margin * self._lot_time * bool(len(shop.vehicles)),
        )
