"""A shop as a conveyor line, in which a step is one operation; or why it is not one."""

from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.engine.jit import Ints
from planner.schedule.bounds.goal import Goal
from planner.schedule.records import NEVER, NONE, Records, record
from planner.schedule.shop import TARDINESS, Shop
from planner.schedule.times import lot_times

MOST_STEPS = 1_000

ORDER = record("first_step", "end_step", "target")
LOT = record("order", "first_option", "end_option", "follows", "is_last", "origin", "ready")
#: An option that ignores its facility's machine has a machine of its own.
CHOICE = record("step", "facility", "machine", "time", "wait", "buffer", "out_buffer")


class Line(NamedTuple):
    """The cost is the sum or the largest of the times from the orders' targets to completion."""

    is_sum: bool
    store: int
    #: No plan without needless waits lasts longer.
    horizon: int
    #: Instants that still rise after this many passes will rise for ever.
    most_passes: int
    orders: Records
    lots: Records
    choices: Records
    #: [from, to], with a last row and column of zeros for NONE.
    ride: Ints


def misfits(shop: Shop) -> Iterator[str]:
    """The reasons why the method does not apply."""
    listed_setups = (shop.changeovers > 0) & (shop.changeovers < NEVER)
    machines = shop.facilities[shop.options["facility"]]
    for found, reason in (
        (len(shop.vehicles), "the plant has vehicles"),
        (machines["attended"].any(), "some work needs an operator"),
        (shop.options["setup"].any() or listed_setups.any(), "there are set-ups"),
        ((machines["calendar"] != NONE).any(), "there are shifts or downtime"),
        (len(shop.operations) > len(shop.steps), "some orders move in several batches"),
        (shop.steps["held"].any(), "some work is under way or frozen"),
        (len(shop.steps) > MOST_STEPS, f"there are more than {MOST_STEPS:,} steps"),
        (not len(shop.ride) and _goes_round(shop), "the routes do not all run one way"),
        (shop.objective == TARDINESS, "it minimises only makespan, flow-time or max-flow-time"),
    ):
        if found:
            yield reason


def _goes_round(shop: Shop) -> bool:
    facility = shop.options["facility"].tolist()
    steps = shop.steps[["order", "first_option", "end_option"]].tolist()
    sources: dict[int, set[int]] = defaultdict(set)
    for (order, *earlier), (same, *later) in pairwise(steps):
        for to in facility[slice(*later)] if order == same else ():
            sources[to] |= set(facility[slice(*earlier)]) - {to}
    try:
        TopologicalSorter(sources).prepare()
    except CycleError:
        return True
    return False


def line_of(shop: Shop, goal: Goal) -> Line:
    steps, options, batches = shop.steps, shop.options, shop.operations
    size = len(shop.facilities)
    ride = np.zeros((size + 1, size + 1), np.int64)
    ride[: len(shop.ride), : len(shop.ride)] = shop.ride
    target = np.array(goal.targets)
    machine, time = shop.facilities[options["facility"]], lot_times(shop).sum(axis=1)
    private = size + np.cumsum(options["passes"]) - 1
    rides = 2 * len(options) * ride[ride < NEVER].max()
    return Line(
        is_sum=goal.is_sum,
        store=shop.finished_store,
        horizon=int(batches["ready"].max() + (time + options["wait"]).sum() + rides),
        # Places in an output buffer make some waits a choice, and then the passes have no limit.
        most_passes=NEVER if (machine["out_buffer"] > 0).any() else 4 * len(steps) + 2,
        orders=_records(ORDER, shop.orders["first_step"], shop.orders["last_step"] + 1, target),
        lots=_records(
            LOT,
            *(steps[name] for name in ("order", "first_option", "end_option")),
            batches["before"] != NONE,
            batches["after"] == NONE,
            batches["origin"],
            batches["ready"],
        ),
        choices=_records(
            CHOICE,
            options["step"],
            options["facility"],
            np.where(options["passes"], private, options["facility"]),
            time,
            options["wait"],
            machine["buffer"],
            machine["out_buffer"],
        ),
        ride=ride,
    )


def _records(kind: np.dtype[np.void], *columns: Ints) -> Records:
    return np.asarray(np.rec.fromarrays(columns, dtype=kind))
