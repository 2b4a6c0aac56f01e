"""The dispatching rules of Yasuda (1983), with the usual due-date rules beside them."""

from copy import deepcopy

import numpy as np

from planner.engine.dice import new_dice
from planner.engine.jit import Floats, Ints
from planner.schedule import builder
from planner.schedule.arcs import needed_by
from planner.schedule.builder.state import Decisions, Weights, new_state
from planner.schedule.shop import SUM, WORST, Shop
from planner.schedule.solvers.rules.choice import (
    ATC,
    EDD,
    EFTA,
    MACHINE_RULES,
    Rule,
    remaining_work,
)
from planner.schedule.solvers.rules.dispatch import Dispatcher, dispatch
from planner.schedule.solvers.rules.guard import needs_guard, new_guard
from planner.schedule.solvers.rules.waiting import new_waiting

#: The builder does the timing, and the guard finds out from it what cannot be done.
SUPPORTS = builder.SUPPORTS

VEHICLE_RULES = {
    "sota": Weights(loaded=1.0),
    "esta": Weights(pickup_start=1.0),
    "efta": Weights(dropoff_end=1.0),
}


def rule_named(shop: Shop, name: str) -> Rule:
    return _rule(shop, MACHINE_RULES.index(name), shop.orders["due"], shop.orders["weight"])


def suited_rule(shop: Shop) -> Rule:
    """A rule for the objective's first term. Where every order has one target, it is `efta`."""
    form, targets, weights = shop.terms[0].form, shop.targets[0], shop.weights[0]
    if form == SUM and weights.any():
        return _rule(shop, ATC, targets, weights)._replace(reach=0.0, remaining_weight=1.0)
    return _rule(shop, EDD if form == WORST and np.ptp(targets) else EFTA, targets, weights)


def _rule(shop: Shop, kind: int, due: Ints, weight: Floats) -> Rule:
    remaining = remaining_work(shop)
    return Rule(
        kind,
        remaining,
        needed_by(shop, due, remaining.astype(np.int64)),
        weight.copy(),
        np.zeros(len(shop.options)),
    )


def dispatched(shop: Shop, rule: Rule, decisions: Decisions, given: int = 0) -> Decisions | None:
    """The decisions with all but the first `given` steps made by a rule, or None if it sticks."""
    decisions, steps = deepcopy(decisions), len(shop.steps)
    guard = new_guard(shop, new_dice(np.random.default_rng(0)))
    dispatcher = Dispatcher(
        decisions, new_state(shop), new_waiting(shop), guard, needs_guard(shop), given
    )
    return decisions if dispatch(shop, dispatcher, rule, 0, steps) == steps else None
