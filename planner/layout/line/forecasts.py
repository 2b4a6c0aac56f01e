"""A line under forecasts: each one's best layout, and the regret of a layout against them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from planner.engine.attempt import Attempt, Best, reaches
from planner.engine.jit import Floats, Ints
from planner.layout.flows import Flows
from planner.layout.line.methods import EASY_SETS, auto
from planner.layout.line.problem import LineProblem, rates
from planner.layout.line.row import carrying_costs
from planner.model.notes import row_keys, warning
from planner.model.plan import Plan, Regret
from planner.model.plant import Plant
from planner.model.request import Basis


class UncertainLineProblem(LineProblem):
    """Its layouts have a regret only once `solve_forecasts` has been called."""

    def __init__(self, plant: Plant, flows: Flows, basis: Basis, objective: str) -> None:
        super().__init__(plant, flows.expected, basis)
        self.objective = objective
        self.forecasts = list(flows.forecasts)
        #: Each forecast's best layout, and whether it is proved to be.
        self._champions: list[Ints] = []
        self._proved: list[bool] = []
        self._lowest = np.zeros(len(self.forecasts))
        self._chances = np.array(list(flows.forecasts.values()))
        self._flows = np.array([flows.in_forecast(name) for name in self.forecasts])
        self._rates = rates(plant, self._flows)
        self._basis = basis
        self.reversible &= np.array_equal(self._rates, self._rates.mT)

    def solve_forecasts(self, attempt: Attempt[Ints], fraction: float) -> None:
        """Finds and offers each forecast's best layout, with this fraction of the budget."""
        # Short lines take what they need: a small share could go on loading the kernels alone.
        short = len(self._flows) << len(self.names) <= EASY_SETS
        allotted = attempt.budget.share(1 if short else fraction)
        found = []
        for number, flow in enumerate(self._flows):
            budget = allotted.share(1 if short else 1 / (len(self._flows) - number))
            best: Best[Ints] = Best(budget)
            alone = Attempt(budget, best, attempt.threads, attempt.seed)
            auto(LineProblem(self.plant, flow, self._basis), alone)
            assert best.solution is not None
            found.append(best.solution)
            self._proved.append(best.proved)
        self._crown(found)
        attempt.best.magnitude = float(self._lowest.max())
        for champion in self._champions:
            self.offer(attempt, champion)

    def _crown(self, found: list[Ints]) -> None:
        # Without proofs, the best layout known for one forecast may have been found for another.
        table = np.array([self._costs(layout) for layout in found])
        self._lowest = table.min(axis=0)
        self._champions = [
            found[forecast if proved else table[:, forecast].argmin()]
            for forecast, proved in enumerate(self._proved)
        ]
        if self.objective == "regret":
            # The chances may miss 1 by a rounding, so what all forecasts share is weighed too.
            self.row = self.row._replace(
                rate=np.tensordot(self._chances, self._rates, 1)[None],
                allowance=np.array([self._chances @ self._lowest]),
                fixed=self._chances.sum() * self.fixed,
            )
        elif self.objective == "worst-regret":
            self.row = self.row._replace(rate=self._rates, allowance=self._lowest)

    def value(self, layout: Ints, chosen: Ints | None = None) -> float:
        if self.objective == "cost":
            return self.cost(layout)
        return self._regrets(layout, chosen)[self.objective]

    def raise_bound(self, attempt: Attempt[Ints], bound: float) -> None:
        # Against layouts that may not be the best, a tree's least regret proves nothing.
        if self.objective == "cost" or all(self._proved):
            super().raise_bound(attempt, bound)

    def bound_regret(self, attempt: Attempt[Ints]) -> None:
        """No regret is below 0, but one of 0 is only optimal if it is exact."""
        best = attempt.best
        if self.objective != "cost" and (all(self._proved) or not reaches(0, best.value)):
            best.raise_bound(0)

    def describe(self, layout: Ints) -> Plan:
        plan = super().describe(layout)
        regrets = self._regrets(layout)
        metrics = {name.replace("-", "_"): regret for name, regret in regrets.items()}
        notes = plan.note_data
        if open_ := [
            name for name, done in zip(self.forecasts, self._proved, strict=True) if not done
        ]:
            notes += (warning("cut_short.regrets", *row_keys("forecasts", "forecast", open_)),)
        return replace(
            plan,
            metrics=plan.metrics | metrics,
            note_data=notes,
            regrets=tuple(self._table(layout)),
        )

    def _costs(self, layout: Ints) -> Floats:
        return carrying_costs(self.widths, self._rates, layout) + self.moving_cost(layout)

    def _regrets(self, layout: Ints, chosen: Ints | None = None) -> dict[str, float]:
        """A layout that beats a forecast's best is that forecast's best, and has no regret."""
        lowest = self._lowest if chosen is None else np.minimum(self._lowest, self._costs(chosen))
        regrets = np.maximum(self._costs(layout) - lowest, 0)
        return {"regret": float(self._chances @ regrets), "worst-regret": float(regrets.max())}

    def _table(self, chosen: Ints) -> Iterator[Regret]:
        chosen_costs = self._costs(chosen)
        lowest = np.minimum(self._lowest, chosen_costs)
        champions = [
            chosen if beaten and not proved else champion
            for champion, beaten, proved in zip(
                self._champions, lowest < self._lowest, self._proved, strict=True
            )
        ]
        for best_for, layout in zip([*self.forecasts, None], [*champions, chosen], strict=True):
            names = tuple(self.names[facility] for facility in np.argsort(layout))
            costs = self._costs(layout)
            for forecast, cost, least, exact in zip(
                self.forecasts, costs, lowest, self._proved, strict=True
            ):
                yield Regret(
                    best_for, names, forecast, float(cost), float(max(0, cost - least)), exact
                )
