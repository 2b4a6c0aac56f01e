"""The records of orders, steps, options and operations."""

from typing import Any, NamedTuple

import numpy as np

from planner.model.pegging import Pegging
from planner.model.plant import Plant
from planner.model.progress import OpenStep
from planner.model.tables import Order, Routing
from planner.schedule.problem.movers import Movers
from planner.schedule.problem.resources import Resources
from planner.schedule.records import NEVER, NONE, Records
from planner.schedule.shop import ARC, OPERATION, OPTION, ORDER, STEP

OpenOrders = list[tuple[Order, list[OpenStep]]]


class Work(NamedTuple):
    orders: Records
    steps: Records
    options: Records
    operations: Records


def work_of(plant: Plant, resources: Resources, movers: Movers, open_orders: OpenOrders) -> Work:
    orders: list[tuple[Any, ...]] = []
    steps: list[tuple[int, ...]] = []
    options: list[tuple[int, ...]] = []
    operations: list[tuple[int, ...]] = []
    unlimited = {
        row.facility for row in plant.facilities if row.buffer is None and row.out_buffer is None
    }
    for order, open_steps in open_orders:
        first_step = len(steps)
        for step in open_steps:
            first_option, first_operation = len(options), len(operations)
            for name, routing in step.alternatives.items():
                *times, wait = _times(plant, routing)
                passes = name in unlimited and not any(times)
                on = step.begun if step.begun and step.begun.facility == name else None
                begun = (on.setup_left, on.work_done) if on else (NEVER, 0)
                options.append((len(steps), resources.facility[name], *times, wait, *begun, passes))
            for batch in step.batches:
                # Every step ends with the lot's last batch, so a batch is one lot back.
                before = len(operations) - len(step.batches) if batch.follows else NONE
                origin = NONE if batch.follows else resources.facility.get(batch.origin, NONE)
                lot = (len(steps), batch.number, batch.pieces)
                operations.append((*lot, before, NONE, origin, batch.ready, 0, NEVER))
            ranges = (first_option, len(options), first_operation, len(operations))
            resumed = int(step.resumed)
            steps.append((len(orders), step.number, *ranges, resumed, resumed, NONE, NEVER, 0, 0))
        orders.append((first_step, len(steps) - 1, *_particulars(plant, resources, movers, order)))
    work = Work(
        np.array(orders, ORDER),
        np.array(steps, STEP),
        np.array(options, OPTION),
        np.array(operations, OPERATION),
    )
    before_of = work.operations["before"]
    following = np.flatnonzero(before_of != NONE)
    work.operations["after"][before_of[following]] = following
    return work


def supply(work: Work, open_orders: OpenOrders, pegging: Pegging, now: int) -> Records:
    """Holds each step back until its material is due in, and gives the arcs from its suppliers."""
    names = (order.order for order, _ in open_orders)
    last_steps = dict(zip(names, work.orders["last_step"].tolist(), strict=True))
    steps = ((order.order, step.number) for order, steps in open_orders for step in steps)
    arcs = []
    for later, (name, number) in enumerate(steps if pegging.supplies else ()):
        if supplies := pegging.supplies.get(name, {}).get(number):
            if (due_in := max(each.due_in(now) for each in supplies)) > now:
                first, end = work.steps[["first_operation", "end_operation"]][later].tolist()
                work.operations["earliest"][first:end] = due_in
            earlier = {last_steps[each.order] for each in supplies if each.order in last_steps}
            arcs += [(step, later, 0, NEVER, 0) for step in sorted(earlier)]
    return np.array(arcs, ARC)


def _times(plant: Plant, row: Routing) -> list[int]:
    unit = plant.clock.unit
    times = row.setup_time, row.load_time, row.run_time, row.unload_time, row.wait_time
    return [round(time * unit) for time in times]


def _particulars(
    plant: Plant, resources: Resources, movers: Movers, order: Order
) -> tuple[Any, ...]:
    milliseconds = plant.clock.milliseconds
    number = resources.part[order.part]
    part = plant.parts[number]
    release = milliseconds(order.release or 0.0)
    due = NEVER if order.due is None else min(NEVER, milliseconds(order.due))
    handling = milliseconds(part.pickup_time), milliseconds(part.dropoff_time)
    return number, release, due, *handling, movers.haul_class.get(order.part, 0), order.weight
