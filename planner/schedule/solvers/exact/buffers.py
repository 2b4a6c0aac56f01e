"""Rule 5: the sizes of the buffers, and first come, first served."""

from collections import defaultdict
from functools import cache
from itertools import combinations
from typing import Any

from planner.schedule.records import NONE
from planner.schedule.shop import UNLIMITED
from planner.schedule.solvers.exact.variables import Flag, Variables, operations_of, options_of

#: An operation, and the option that would bring it to a facility.
Visit = tuple[int, int]


def add_buffers(v: Variables) -> None:
    visits: dict[int, list[Visit]] = defaultdict(list)
    for option, choice in enumerate(v.options):
        visits[choice.facility] += ((n, option) for n in operations_of(v.steps[choice.step]))
    for operation, batch in enumerate(v.operations):
        if v.may_block(batch.step):
            v.require(v.end[operation] <= v.leave[operation])
    for facility, those in visits.items():
        machine = v.facilities[facility]
        _limit(v, those, machine.buffer, v.arrive, v.start)
        _limit(v, those, machine.out_buffer, v.end, v.leave)
        if machine.buffer > 0:
            _first_come_first_served(v, those)
        for operation, option in those:
            if v.vehicles and machine.buffer != 0:
                v.require(v.start[operation] >= v.dropped[operation], v.chosen[option])
            if machine.out_buffer == UNLIMITED and v.may_block(v.options[option].step):
                v.require(v.end[operation] == v.worked[operation], v.chosen[option])


def _limit(
    v: Variables, visits: list[Visit], size: int, enter: list[Any], quit_: list[Any]
) -> None:
    if size == 0:
        for operation, option in visits:
            v.require(enter[operation] == quit_[operation], v.chosen[option])
    elif size != UNLIMITED and size < len(visits):
        stays = [v.interval(enter[n], quit_[n], v.chosen[option]) for n, option in visits]
        v.model.add_cumulative(stays, [1] * len(stays), size)


def _first_come_first_served(v: Variables, visits: list[Visit]) -> None:
    """Of any two batches in the queue, the one whose lot goes first also arrives first."""
    queue = [
        (operation, v.operations[operation].step, flags)
        for operation, option in visits
        if (flags := _queues(v, operation, option))
    ]
    lot_goes_first = cache(lambda step, other: v.always if step == other else v.flag())
    for (one, step, flags), (two, other, more) in combinations(queue, 2):
        v.check_time()
        ahead = lot_goes_first(step, other)
        for first, second, flag in ((one, two, ahead), (two, one, ~ahead)):
            v.require(v.arrive[first] <= v.arrive[second], flag, *flags, *more)
            v.require(v.end[first] <= v.start[second], flag, *flags, *more)


def _queues(v: Variables, operation: int, option: int) -> list[Flag | Any]:
    """The flags that together bring a batch from another facility. Empty if none can."""
    batch, facility = v.operations[operation], v.options[option].facility
    if batch.before == NONE:
        return [] if batch.origin in (NONE, facility) else [v.chosen[option]]
    sources = options_of(v.steps[batch.step - 1])
    return [v.chosen[option], *(~v.chosen[o] for o in sources if v.options[o].facility == facility)]
