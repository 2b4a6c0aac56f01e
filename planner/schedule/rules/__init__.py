"""The dispatching rules of Yasuda (1983), with the usual due-date rules beside them."""

import numpy as np

from planner.engine.dice import new_dice
from planner.schedule.builder.state import (
    DROPOFF_END,
    LOADED_TIME,
    PICKUP_START,
    Decisions,
    copy_of,
    new_state,
)
from planner.schedule.rules.choice import MACHINE_RULES, Rule, remaining_work
from planner.schedule.rules.dispatch import Dispatcher, dispatch
from planner.schedule.rules.guard import needs_guard, new_guard
from planner.schedule.rules.waiting import new_waiting
from planner.schedule.shop import Shop

#: What each vehicle rule makes least.
VEHICLE_RULES = {"sota": LOADED_TIME, "esta": PICKUP_START, "efta": DROPOFF_END}


def rule_named(shop: Shop, name: str) -> Rule:
    return Rule(MACHINE_RULES.index(name), remaining_work(shop))


def dispatched(shop: Shop, rule: Rule, decisions: Decisions, given: int = 0) -> Decisions | None:
    """The decisions with all but the first `given` steps made by a rule, or None if it got stuck."""
    decisions, steps = copy_of(decisions), len(shop.steps)
    guard = new_guard(shop, new_dice(np.random.default_rng(0)))
    dispatcher = Dispatcher(
        decisions, new_state(shop), new_waiting(shop), guard, needs_guard(shop), given
    )
    return decisions if dispatch(shop, dispatcher, rule, 0, steps) == steps else None
