"""How long things take in a shop, in open time."""

import numpy as np

from planner.engine.jit import Ints, inlined, kernel
from planner.schedule.records import NEVER, NONE
from planner.schedule.shop import LOAD, RUN, UNLOAD, Shop


@inlined
def setup_time(shop: Shop, previous: int, option: int) -> int:
    """The set-up for an option, after the step that last used its machine (NONE if it is first)."""
    choice = shop.options[option]
    step = shop.steps[choice.step]
    if choice.passes:
        return 0
    if choice.setup_left != NEVER and (previous == NONE or step.resumed):
        return int(choice.setup_left)
    machine = shop.facilities[choice.facility]
    part = shop.orders[step.order].part
    last_part, last_number = machine.last_part, machine.last_number
    if previous != NONE:
        last_part = shop.orders[shop.steps[previous].order].part
        last_number = shop.steps[previous].number
    if machine.first_changeover != NONE:
        row = 0 if last_part == NONE else shop.setup_class[choice.facility, last_part]
        column = shop.setup_class[choice.facility, part]
        listed = shop.changeovers[machine.first_changeover + row * machine.setup_classes + column]
        if listed != NEVER:
            return int(listed)
    if last_part == part:
        return 0 if last_number == step.number else int(choice.setup)
    if last_part != NONE and NONE != shop.families[part] == shop.families[last_part]:
        return 0
    return int(choice.setup)


@kernel
def setup_times(shop: Shop, option: Ints, sequence: Ints) -> Ints:
    """Each step's set-up, when the machines take the steps in this order."""
    times = np.zeros(len(option), np.int64)
    last = np.full(len(shop.facilities), NONE)
    for step in sequence:
        choice = shop.options[option[step]]
        if not choice.passes:
            times[step] = setup_time(shop, last[choice.facility], option[step])
            last[choice.facility] = step
    return times


@inlined
def _work_until(shop: Shop, operation: int, option: int, activity: int) -> int:
    """A batch's work up to the end of an activity. What is done comes off its beginning."""
    choice = shop.options[option]
    each = choice.load * (activity >= LOAD) + choice.run * (activity >= RUN)
    time = shop.operations[operation].pieces * (each + choice.unload * (activity >= UNLOAD))
    if choice.work_done and operation == shop.steps[choice.step].first_operation:
        time = max(0, time - choice.work_done)
    return int(time)


@inlined
def work_time(shop: Shop, operation: int, option: int, activity: int) -> int:
    """The time of a batch's load, run or unload."""
    choice = shop.options[option]
    if not choice.work_done:
        each = choice.load if activity == LOAD else choice.run if activity == RUN else choice.unload
        return int(shop.operations[operation].pieces * each)
    before = _work_until(shop, operation, option, activity - 1)
    return _work_until(shop, operation, option, activity) - before


@inlined
def batch_time(shop: Shop, operation: int, option: int) -> int:
    """A batch's load, run and unload together."""
    return _work_until(shop, operation, option, UNLOAD)


def work_times(shop: Shop, operations: Ints, options: Ints) -> Ints:
    """`work_time` for pairs of an operation and an option, as [pair, activity - LOAD]."""
    choices, pieces = shop.options, shop.operations["pieces"][operations]
    each = np.stack([choices["load"], choices["run"], choices["unload"]], axis=1)
    is_first = operations == shop.steps["first_operation"][choices["step"][options]]
    done = choices["work_done"][options] * is_first
    until = np.maximum(0, np.cumsum(each[options] * pieces[:, None], axis=1) - done[:, None])
    return np.asarray(np.diff(until, axis=1, prepend=0))


def batches_by_option(shop: Shop) -> tuple[Ints, Ints]:
    """Every pair of an operation and one of its step's options, by option and then by batch."""
    first, end = (shop.steps[n][shop.options["step"]] for n in ("first_operation", "end_operation"))
    options = np.repeat(np.arange(len(first)), end - first)
    return np.arange(len(options)) + (end - np.cumsum(end - first))[options], options


def lot_times(shop: Shop) -> Ints:
    """The work on all of a step's batches, as [option, activity - LOAD]."""
    operations, options = batches_by_option(shop)
    firsts = np.flatnonzero(np.diff(options, prepend=NONE))
    return np.add.reduceat(work_times(shop, operations, options), firsts)


def end_batch_times(shop: Shop) -> tuple[Ints, Ints]:
    """By option: `batch_time` of the step's first batch, and of its last."""
    step, every = shop.options["step"], np.arange(len(shop.options))
    first, last = shop.steps["first_operation"][step], shop.steps["end_operation"][step] - 1
    return work_times(shop, first, every).sum(axis=1), work_times(shop, last, every).sum(axis=1)


@inlined
def trip_times(shop: Shop, order: int, origin: int, to: int, vehicle: int) -> tuple[int, int, int]:
    """Pick-up, haul and drop-off. The haul is NEVER if the vehicle cannot make the trip."""
    lot = shop.orders[order]
    pickup, haul, dropoff = lot.pickup, shop.drive[origin, to, vehicle], lot.dropoff
    if len(shop.hauls):
        row = shop.haul_row[lot.haul_class, origin, to, vehicle]
        if row == NONE:
            return 0, NEVER, 0
        own = shop.hauls[row]
        pickup = pickup if own.pickup == NEVER else own.pickup
        haul = haul if own.haul == NEVER else own.haul
        dropoff = dropoff if own.dropoff == NEVER else own.dropoff
    return pickup, haul, dropoff


@inlined
def ride_time(shop: Shop, origin: int, to: int) -> int:
    """The time of a move in a shop with no vehicles, or NEVER."""
    return int(shop.ride[origin, to]) if len(shop.ride) and min(origin, to) != NONE else 0


@inlined
def fastest_trip(shop: Shop, order: int, origin: int, to: int) -> int:
    """The least time that a move takes, or NEVER. A move of no time needs no vehicle."""
    if min(origin, to) == NONE or origin == to:
        return 0
    if len(shop.vehicles) == 0:
        return ride_time(shop, origin, to)
    least = NEVER
    for vehicle in range(len(shop.vehicles)):
        pickup, haul, dropoff = trip_times(shop, order, origin, to, vehicle)
        least = min(least, pickup + haul + dropoff)
    return least
