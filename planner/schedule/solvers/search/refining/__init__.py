"""Annealing on the builder, which knows every rule, and so also tunes who gets each mover first."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, replace

import numpy as np

from planner.engine.budget import Budget
from planner.engine.cooling import between, cooling
from planner.engine.dice import new_dice
from planner.schedule.builder.state import Decisions, new_state
from planner.schedule.shop import Shop
from planner.schedule.solvers.search.aim import Aim
from planner.schedule.solvers.search.network import Network
from planner.schedule.solvers.search.refining.lineup import new_lineup
from planner.schedule.solvers.search.refining.moves import Chances
from planner.schedule.solvers.search.refining.walk import Chain, Costs, anneal_plan
from planner.schedule.solvers.search.scarcity import Scarcity

#: The moves in a chain that has time to settle, for each operation.
_MOVES = 6_000
_SLICE_SECONDS = 0.02


@dataclass(frozen=True)
class _Settings:
    hot: float
    cold: float
    chances: Chances
    #: The weight of the mean completion, and of the prices of scarce time.
    slope: float = 0.0
    thrift: float = 0.0
    #: Whether the chain hands out movers in the order of its list. None keeps its start's way.
    stepwise: bool | None = None


class Refiner:
    def __init__(self, shop: Shop, network: Network, scarcity: Scarcity) -> None:
        self._shop, self._network, self._scarcity = shop, network, scarcity
        self._movers = len(shop.vehicles) + len(shop.operators)
        self._moves = _MOVES * len(shop.operations)
        # It sizes slices and temperatures, and never stops anything.
        self._move_seconds = 1e-6 * (2 + len(shop.operations) * (0.2 + 0.01 * self._movers))

    def room(self, budget: Budget) -> float:
        """The share of a whole chain, up to 1, that a budget has room for."""
        left = budget.iterations_left
        moves = budget.seconds_left / self._move_seconds if left is None else left
        return min(1.0, max(moves, 1) / self._moves)

    def run_chain(
        self,
        start: Decisions,
        aim: Aim,
        budget: Budget,
        generator: np.random.Generator,
        report: Callable[[Decisions], object],
    ) -> None:
        shop, settings = self._shop, self._settings(aim, budget, generator)
        if settings.stepwise is not None:
            start = start._replace(stepwise=settings.stepwise)
        prices, vehicle = self._scarcity.prices(settings.thrift, generator)
        decisions = deepcopy(start)
        chain = Chain(
            decisions=decisions,
            best=deepcopy(start),
            standing=np.full(shop.terms["level"].max() + 1, np.inf),
            lineup=new_lineup(shop, decisions.sequence, decisions.option),
            costs=Costs(
                aim.emphasis,
                settings.slope / len(shop.orders),
                prices.option + prices.setup * self._scarcity.setup,
                vehicle,
            ),
            chances=settings.chances,
            cost=np.zeros(1),
            dice=new_dice(generator),
        )
        state = new_state(shop)
        anneal_plan(shop, self._network, chain, state, 0, 1.0)
        for progress, moves in cooling(
            budget, self._moves, 1 + int(_SLICE_SECONDS / self._move_seconds)
        ):
            heat = between(settings.hot, settings.cold, progress)
            if anneal_plan(shop, self._network, chain, state, moves, heat):
                report(chain.best)

    def _settings(self, aim: Aim, budget: Budget, generator: np.random.Generator) -> _Settings:
        shop = self._shop
        if aim.is_restoring:
            return _Settings(1.0, 0.1, Chances(critical=0.0, put_back=0.7))
        room = self.room(budget)
        # A chain with too little time to settle again starts cooler.
        unit = 1.5 * self._network.lot_time * room**0.4
        chances = Chances(retune=0.4 * bool(self._movers))
        settings = _Settings(0.2 * unit, 0.03 * unit, chances, slope=0.3, thrift=0.2)
        if room > 0.3:
            # With time to settle, a chain does better on the bare objective.
            settings = replace(settings, slope=0.05, thrift=0.0, stepwise=False)
            whole_lots = len(shop.operations) == len(shop.steps)
            if self._movers and generator.random() < (0.8 if whole_lots else 0.3):
                settings = replace(
                    settings, chances=Chances(shuffle=0.7, retune=0.15), stepwise=True
                )
        if aim.is_sum:
            # A move changes many orders' shares of a sum, and pays to reach further.
            settings = replace(
                settings,
                hot=20 * settings.hot,
                cold=4 * settings.cold,
                chances=settings.chances._replace(further=0.75),
                slope=0.005 * len(shop.orders),
            )
        return settings
