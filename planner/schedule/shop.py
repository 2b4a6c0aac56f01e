"""The scheduling problem as arrays, which is all that a solver sees.

Every time is a whole number of ticks from time zero. Each table is an array of records, so a kernel
writes `shop.steps[step].order`, and NumPy code writes `shop.steps["order"]`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.engine.jit import Floats, Ints, inlined
from planner.schedule.hours import Hours
from planner.schedule.records import Records, record

#: The size of a buffer that has no limit.
UNLIMITED = -1

ACTIVITIES = ("setup", "load", "run", "unload", "pickup", "haul", "dropoff")
SETUP, LOAD, RUN, UNLOAD, PICKUP, HAUL, DROPOFF = range(7)

#: The forms of a term. An order's overrun is its completion less its target.
SUM = 0  # of each order's weight times its overrun, where that is above zero
WORST = 1  # the largest overrun, which may be negative
MOVED = 2  # how many steps differ from the start plan in their machine or start


ORDER = record(
    "first_step",
    "last_step",
    "part",
    "release",  # flow time counts from it; it may be negative
    "due",  # or NEVER
    "pickup",  # the part's handling times, for one batch
    "dropoff",
    "haul_class",  # parts that the hauls table treats alike share a class
    weight=np.float64,
)

#: One lot at one step. An order's steps are consecutive, and so are a step's options and batches.
STEP = record(
    "order",
    "number",  # as in the routing
    "first_option",
    "end_option",  # one past the last
    "first_operation",
    "end_operation",
    "held",  # a held step has one option, and goes before all others there, in rising `held`
    "resumed",  # 1 if the lot is on the machine already, and stays: it is held first
    "planned_option",  # where and when the start plan has it, or NONE and NEVER
    "planned_start",
    "first_arc",  # the arcs into it; its route's, if it has one, is the first
    "end_arc",
)

#: What a step waits for. Arcs are sorted by `later`, and `earlier` is always the lower number.
#:
#: A route's arc *carries* the lot from the step before, batch by batch. Its lags run from the end
#: of a batch's work to its next `start`, and the option's wait and the trip come on top of `least`.
#: Any other arc is a *supply*. Its lags run from the completion of the order whose last step is
#: `earlier` to the first `start` of `later`, whose set-up need not wait.
ARC = record("earlier", "later", "least", "longest", "carries")  # `longest` may be NEVER

#: A facility that can do a step. Only options on a whole way through the route are kept.
OPTION = record(
    "step",
    "facility",
    "setup",  # the routing's; see `setup_time` for the one that applies
    "load",  # these three are for one piece
    "run",
    "unload",
    "wait",
    "setup_left",  # if the lot has begun here: its set-up if nothing comes between; else NEVER
    "work_done",  # the time put into the first batch here; see `work_time`
    "passes",  # 1 if it takes no time and the buffers are unlimited: it ignores the machine
)

#: One batch at one step.
OPERATION = record(
    "step",
    "batch",  # from 1
    "pieces",
    "before",  # the same batch at the previous step, or NONE
    "after",
    "origin",  # with no `before`: where it lies, holding no place; NONE needs no trip or place
    "ready",  # it is not picked up or started before this: the release and now, at least
    "earliest",  # limits on its `start`; they differ from 0 and NEVER only when it is frozen
    "latest",
)

#: A facility, vehicle or operator: one lane of work. What does not apply to it is NONE.
RESOURCE = record(
    "calendar",  # or NONE, which is always open
    "home",  # the facility where a mover begins
    "buffer",  # or UNLIMITED
    "out_buffer",
    "attended",  # a bit for each activity that needs an operator
    "first_skill",  # its operators, in `skills`
    "end_skill",
    "last_part",  # what it is set up for when the plan begins, or NONE
    "last_number",
    "first_changeover",  # its square of `changeovers`, or NONE
    "setup_classes",  # the side of that square
)

#: What a row of the hauls table replaces. NEVER replaces nothing.
HAUL_TIMES = record("pickup", "haul", "dropoff")

#: A term is worth `weight` times what its form measures, plus `offset`. The terms of level 0 add
#: up to the objective, in ticks. Those of level 1 break its ties, and those of level 2 theirs.
TERM = record("level", "form", weight=np.float64, offset=np.float64)

#: When and by whom the start plan has an activity begun, inside the freeze window.
BOOKING = record("start", "vehicle", "operator")


class Shop(NamedTuple):
    """What is left to schedule. Arrays that a plant has no use for are empty."""

    tick: int  # in milliseconds
    unit: int  # the plant's time unit, in milliseconds
    now: int  # nothing begins before it
    freeze: int  # the end of the freeze window, or 0
    finished_store: int  # or NONE
    orders: Records
    steps: Records
    arcs: Records
    options: Records
    operations: Records
    facilities: Records
    vehicles: Records
    operators: Records
    skills: Ints
    families: Ints  # by part, or NONE
    setup_class: Ints  # [facility, part]; class 0 is the machine's first use
    changeovers: Ints  # [first_changeover + from class x setup_classes + to class], or NEVER
    ride: Ints  # [from, to] on the conveyor, or NEVER
    drive: Ints  # [from, to, vehicle], or NEVER
    walk: Ints  # [from, to, operator]
    haul_row: NDArray[np.int32]  # [haul class, from, to, vehicle] into `hauls`; NONE may not carry
    hauls: Records
    hours: Hours
    bookings: Records  # [trip or operation, activity]; start is NEVER if there is none
    terms: Records  # sorted by level
    targets: Ints  # [term, order], or NEVER
    weights: Floats  # [term, order]; 0 where the target is NEVER


@inlined
def delivery(shop: Shop, operation: int) -> int:
    """Trips are numbered by the operation they lead to; this is the one to the finished store."""
    return len(shop.operations) + operation
