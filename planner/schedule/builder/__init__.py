"""Times a list of decisions under all the shop's rules.

A step is *committed* by joining its machine's queue. *Actors* then do whatever has become possible:
one for each step moves its batches in, one for each order delivers them, and one for each machine
works through its queue. Whatever needs a vehicle or an operator waits on an agenda for its turn, so
that these are given out in order of time, and batches may then wait at a desk for the next free
vehicle. A list that deadlocks simply leaves orders incomplete.
"""

from planner.engine.attempt import Attempt
from planner.schedule import features as has
from planner.schedule.builder.engine import build
from planner.schedule.builder.state import Decisions, new_state
from planner.schedule.shop import Shop
from planner.schedule.timetable import Timetable, score

SUPPORTS = has.WORKSHOP | has.ANY_TERMS | {has.SUPPLIES, has.DUE_IN, has.LEAST_LAGS}


def timetable_of(shop: Shop, decisions: Decisions) -> Timetable | None:
    """The timetable that the decisions lead to, or None if they leave an order incomplete."""
    tasks = 8 * len(shop.operations) if len(shop.vehicles) + len(shop.operators) else 0
    while True:
        state = new_state(shop, tasks)
        if not build(shop, decisions, state):
            return None
        if state.tally[0].tasks <= tasks:
            break
        tasks = state.tally[0].tasks
    return Timetable(
        option=decisions.option.copy(),
        **{name: state.batches[name].copy() for name in ("arrive", "start", "end", "leave")},
        completion=state.completion,
        tasks=state.tasks[: state.tally[0].tasks],
        sequence=decisions.sequence.copy(),
    )


def offer_decisions(
    shop: Shop, attempt: Attempt[Timetable], decisions: Decisions | None
) -> tuple[float, float] | None:
    """Offers the plan that the decisions lead to, if they lead to a valid one, and scores it."""
    timetable = None if decisions is None else timetable_of(shop, decisions)
    if timetable is None or (timetable.start > shop.operations["latest"]).any():
        return None
    standing = score(shop, timetable)
    attempt.best.offer(timetable, *standing)
    return standing
