"""The search's settings."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from planner.engine.jit import Floats
from planner.schedule.rules import rule_named
from planner.schedule.rules.choice import ATC, Rule
from planner.schedule.search.goal import Goal, goal_of
from planner.schedule.search.sketch import Sketch
from planner.schedule.shop import TARDINESS, Shop


@dataclass(frozen=True)
class Stage:
    goal: Goal
    chances: Floats
    prices: Floats
    hot: float
    cold: float

    def temperature(self, used: float) -> float:
        return float(self.hot * (self.cold / self.hot) ** used)


def rules_to_try(shop: Shop, generator: np.random.Generator) -> Iterator[Rule]:
    rule = rule_named(shop, "atc" if shop.objective == TARDINESS else "efta")
    yield rule._replace(reach=0.0 if rule.kind == ATC else 1.0)
    for _ in range(100):
        yield rule._replace(reach=generator.random() ** 2, work_weight=generator.random())


def movers_weights() -> Floats:
    return np.array([1, 0, 0, 0.3, 0.01, 0.3, 0.01])


def _unit(shop: Shop, sketch: Sketch) -> float:
    return max(
        1.0, float((sketch.lots["first"] + sketch.lots["rest"] + shop.options["setup"]).mean())
    )


def sketching(shop: Shop, sketch: Sketch, generator: np.random.Generator) -> Stage:
    unit = _unit(shop, sketch) * (10 if shop.objective == TARDINESS else 1)
    chances = np.array([0.5, 0.5, 0.3, 0.4, 0.1, 0.1, 0.1, 0])
    return Stage(goal_of(shop, 0.02), chances, np.zeros(4), 0.1 * unit, 0.005 * unit)


def refining(shop: Shop, sketch: Sketch, generator: np.random.Generator) -> Stage:
    unit = _unit(shop, sketch)
    chances = np.array([0.7, 0.5, 0.3, 0.3, 0.05, 0.1, 0.1, 0.4])
    return Stage(goal_of(shop, 0.02), chances, np.zeros(4), 0.03 * unit, 0.003 * unit)
