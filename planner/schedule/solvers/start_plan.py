"""Carries a start plan forward: the same machines in the same order, at today's times."""

import numpy as np

from planner.engine.jit import Ints
from planner.schedule.builder import timetable_of
from planner.schedule.builder.state import Decisions, new_decisions
from planner.schedule.features import fits
from planner.schedule.records import NEVER, NONE
from planner.schedule.shop import Shop
from planner.schedule.solvers.rules import SUPPORTS, dispatched, rule_named


def held_first(shop: Shop) -> tuple[Decisions, int]:
    """Decisions that begin with the resumed and the frozen steps, and how many those are."""
    held = shop.steps["held"]
    decisions = new_decisions(shop)
    decisions.sequence[:] = np.argsort(np.where(held, held, NEVER), kind="stable")
    decisions.not_before[:] = shop.freeze
    return decisions, int(np.count_nonzero(held))


def has_start_plan(shop: Shop) -> bool:
    return bool((shop.steps["planned_start"] != NEVER).any())


def carried_forward(shop: Shop) -> Decisions | None:
    """The start plan's sequence, with new work after it. None if there is none, or it deadlocks."""
    if (shop.steps["planned_option"] == NONE).all() or not fits(shop, SUPPORTS):
        return None
    decisions, held = held_first(shop)
    turn = _planned_turns(shop)
    rest = decisions.sequence[held:]
    rest[:] = rest[np.argsort(turn[rest], kind="stable")]
    known = rest[turn[rest] < NEVER]
    decisions.option[known] = shop.steps["planned_option"][known]
    return dispatched(shop, rule_named(shop, "efta"), decisions, held + len(known))


def _planned_turns(shop: Shop) -> Ints:
    """Planned starts that never fall along an arc. From an unplanned step on, NEVER."""
    steps = shop.steps
    turn = np.where(steps["planned_option"] == NONE, NEVER, steps["planned_start"])
    turn[steps["held"] > 0] = -NEVER
    for earlier, later in shop.arcs[["earlier", "later"]].tolist():
        turn[later] = max(turn[later], turn[earlier])
    return turn


def settle_frozen(shop: Shop) -> bool:
    """Lets each frozen operation be as late as the work before it forces it to be, and no later."""
    decisions = carried_forward(shop)
    timetable = None if decisions is None else timetable_of(shop, decisions)
    if timetable is None:
        return not (shop.operations["latest"] < NEVER).any()
    frozen = shop.operations["latest"] < NEVER
    shop.operations["latest"][frozen] = timetable.start[frozen]
    return True
