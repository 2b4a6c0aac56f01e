"""Does one activity, in pieces if it meets closed time, and with operators if it is attended."""

from typing import Any, NamedTuple

from planner.engine.jit import inlined
from planner.schedule.builder.state import OPEN, Decisions, State
from planner.schedule.hours import earliest_start, next_closing
from planner.schedule.records import NEVER, NONE
from planner.schedule.shop import Shop


class Activity(NamedTuple):
    work: int  # the operation or trip
    kind: int
    vehicle: int
    origin: int  # where an operator joins it
    to: int  # and where they are afterwards
    duration: int
    operator: int  # who is booked for it, or NONE


@inlined
def booking(
    shop: Shop, decisions: Decisions, step: int, work: int, kind: int
) -> tuple[int, int, int]:
    """How early an activity may have a vehicle or operator, and which of each it is booked."""
    if shop.freeze == 0:
        return 0, NONE, NONE
    lot, booked = shop.steps[step], shop.bookings[work, kind]
    if booked.start != NEVER and decisions.option[step] == lot.planned_option:
        return booked.start, booked.vehicle, booked.operator
    return 0 if lot.held else decisions.not_before[lot.order], NONE, NONE


@inlined
def perform(
    shop: Shop, decisions: Decisions, state: State, resource: Any, activity: Activity, ready: int
) -> tuple[int, int]:
    """When an activity that takes time begins and ends, on a facility or vehicle."""
    begin, left, operator = OPEN, activity.duration, NONE
    while left and ready < NEVER:
        if resource.attended >> activity.kind & 1:
            operator, start = _first_operator(
                shop, decisions, state, resource, activity, ready, operator
            )
        else:
            start = earliest_start(shop.hours, resource.calendar, ready)
        if start >= NEVER:
            break
        ready = min(start + left, next_closing(shop.hours, resource.calendar, start))
        if operator != NONE:
            ready = min(ready, next_closing(shop.hours, shop.operators[operator].calendar, start))
            state.operators[operator].at, state.operators[operator].free = activity.to, ready
        if max(operator, activity.vehicle) != NONE:
            _record(state, activity, operator, start, ready)
        begin, left = min(begin, start), left - (ready - start)
    return (NEVER, NEVER) if left else (begin, ready)


@inlined
def _first_operator(
    shop: Shop,
    decisions: Decisions,
    state: State,
    resource: Any,
    activity: Activity,
    ready: int,
    present: int,
) -> tuple[int, int]:
    """Who can start first, and when. The one who did the piece before has no way to walk."""
    chosen, chosen_start, least = NONE, NEVER, float(OPEN)
    for skill in range(resource.first_skill, resource.end_skill):
        operator = shop.skills[skill]
        person, walk = state.operators[operator], 0
        if person.at != NONE and operator != present:
            walk = shop.walk[person.at, activity.origin, operator]
        start = max(ready, person.free + walk)
        start = _both_open(shop, resource.calendar, shop.operators[operator].calendar, start)
        if operator == activity.operator and start == ready:
            return operator, start
        cost = start + decisions.weights.walk * walk
        cost += decisions.weights.operator_idle * (start - person.free)
        if cost < least:
            chosen, chosen_start, least = operator, start, cost
    return chosen, chosen_start


@inlined
def _both_open(shop: Shop, first: int, second: int, time: int) -> int:
    while True:
        opens = earliest_start(shop.hours, first, time)
        time = earliest_start(shop.hours, second, opens)
        if time == opens:
            return time


@inlined
def _record(state: State, activity: Activity, operator: int, start: int, end: int) -> None:
    count = state.tally[0].tasks
    state.tally[0].tasks += 1
    if count < len(state.tasks):
        task = state.tasks[count]
        task.work, task.activity, task.start, task.end = activity.work, activity.kind, start, end
        task.vehicle, task.operator = activity.vehicle, operator
