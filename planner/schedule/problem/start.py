"""Marks where the start plan has each step, and freezes what it begins inside the window."""

from typing import Any

import numpy as np

from planner.model.notes import Note, row_key, warning
from planner.model.plan import Operation
from planner.model.plant import Plant
from planner.model.request import Basis
from planner.model.tables import Order
from planner.schedule.hours import open_between
from planner.schedule.problem.resources import Resources
from planner.schedule.records import NEVER, NONE, Records
from planner.schedule.shop import ACTIVITIES, BOOKING, Shop, delivery

Lots = dict[tuple[str, int], dict[int, Operation]]


def with_start_plan(
    shop: Shop,
    plant: Plant,
    basis: Basis,
    resources: Resources,
    orders: list[Order],
    notes: list[Note],
) -> Shop:
    """A frozen step keeps its machine and its turn there, and does not start early."""
    assert basis.start is not None
    lots: Lots = {}
    for row in basis.start.operations:
        lots.setdefault((row.order, row.step), {})[row.batch] = row
    planned = [
        _locate(shop, plant, resources, step, lots.get((orders[step.order].order, step.number), {}))
        for step in shop.steps
    ]
    until = 0 if basis.freeze_until is None else plant.clock.milliseconds(basis.freeze_until)
    if until <= shop.now:
        return shop
    shop = shop._replace(freeze=until)
    frozen = _frozen(shop, plant, planned, notes)
    frozen.sort(key=lambda step: (planned[step][0].start, planned[step][-1].end, step))
    for turn, step in enumerate(frozen, 2):
        record = shop.steps[step]
        record.held = turn
        starts = {row.batch: plant.clock.milliseconds(row.start) for row in planned[step]}
        for operation in shop.operations[record.first_operation : record.end_operation]:
            if starts.get(operation.batch, NEVER) < until:
                operation.earliest = operation.latest = starts[operation.batch]
    shop = _with_one_option(shop, frozen)
    return shop._replace(bookings=_bookings(shop, plant, basis, resources, orders))


def _locate(
    shop: Shop, plant: Plant, resources: Resources, step: Any, lot: dict[int, Operation]
) -> list[Operation]:
    """Fills in a step's planned option and start, and gives its planned batches that are left."""
    first_batch = shop.operations[step.first_operation].batch
    rows = [lot[batch] for batch in sorted(lot) if batch >= first_batch]
    if rows:
        step.planned_start = plant.clock.milliseconds(rows[0].start)
        for option in range(step.first_option, step.end_option):
            if shop.options[option].facility == resources.facility.get(rows[0].facility):
                step.planned_option = option
    return rows


def _frozen(
    shop: Shop, plant: Plant, planned: list[list[Operation]], notes: list[Note]
) -> list[int]:
    """The steps that begin inside the window and can stay there. The others get a note."""
    frozen = []
    #: The planned start and end of each order's last step, if all of the order stays.
    firm: dict[int, tuple[float, float]] = {}
    for order in shop.orders:
        loose = None
        for step in range(order.first_step, order.last_step + 1):
            record = shop.steps[step]
            if record.resumed:
                continue
            if shop.now <= record.planned_start < shop.freeze:
                row = planned[step][0]
                about = row_key("operations", order=row.order, step=row.step)
                if record.planned_option == NONE:
                    notes.append(warning("freeze.thawed.unable", about, facility=row.facility))
                elif loose is not None:
                    notes.append(warning("freeze.thawed.behind", about, earlier=loose))
                elif _is_down(shop, record.planned_option, record.planned_start):
                    notes.append(warning("freeze.thawed.closed", about, facility=row.facility))
                elif shop.operations[record.first_operation].ready > record.planned_start:
                    notes.append(warning("freeze.thawed.not_ready", about))
                elif not _is_supplied(shop, record, firm, (row.start, planned[step][-1].end)):
                    notes.append(warning("freeze.thawed.material", about))
                else:
                    frozen.append(step)
                    continue
            loose = record.number if loose is None else loose
        if loose is None:
            rows = [] if record.resumed else planned[step]
            firm[step] = (rows[0].start, rows[-1].end) if rows else (-np.inf, -np.inf)
    return frozen


def _is_supplied(
    shop: Shop, step: Any, firm: dict[int, tuple[float, float]], turn: tuple[float, float]
) -> bool:
    """Whether its material is due in by its planned start, and its suppliers stay ahead of it."""
    arcs = shop.arcs[step.first_arc : step.end_arc]
    return shop.operations[step.first_operation].earliest <= step.planned_start and all(
        arc.earlier in firm and firm[arc.earlier] <= turn for arc in arcs if not arc.carries
    )


def _is_down(shop: Shop, option: int, start: int) -> bool:
    choice = shop.options[option]
    machine = shop.facilities[choice.facility]
    if machine.calendar == NONE or choice.load + choice.run + choice.unload == 0:
        return False
    if machine.buffer == 0 or (choice.load == 0 and max(machine.buffer, machine.out_buffer) >= 0):
        # Such a batch may take the machine while it is closed, so any opening will do.
        return not open_between(shop.hours, machine.calendar, start, shop.freeze)
    return not open_between(shop.hours, machine.calendar, start, start + 1)


def _with_one_option(shop: Shop, frozen: list[int]) -> Shop:
    steps, options = shop.steps, shop.options
    kept = ~np.isin(options["step"], frozen)
    kept[steps["planned_option"][frozen]] = True
    renumbered = np.concatenate([[0], np.cumsum(kept)])
    known = steps["planned_option"] != NONE
    steps["planned_option"][known] = renumbered[steps["planned_option"][known]]
    for name in ("first_option", "end_option"):
        steps[name] = renumbered[steps[name]]
    return shop._replace(options=options[kept])


def _bookings(
    shop: Shop, plant: Plant, basis: Basis, resources: Resources, orders: list[Order]
) -> Records:
    """The work that the start plan gives vehicles and operators inside the window."""
    assert basis.start is not None
    work: dict[tuple[str, int | None, int | None], int] = {}
    for number, operation in enumerate(shop.operations):
        step = shop.steps[operation.step]
        name = orders[step.order].order
        work.setdefault((name, step.number, None), number)
        work[name, step.number, operation.batch] = number
        if operation.after == NONE:
            work[name, None, operation.batch] = delivery(shop, number)
    bookings = np.full((2 * len(shop.operations), len(ACTIVITIES)), NONE, BOOKING)
    bookings["start"] = NEVER
    # Latest first, so that the first piece of a split activity is the one that stays.
    for task in sorted(basis.start.tasks, key=lambda task: -task.start):
        start = plant.clock.milliseconds(task.start)
        key = task.order, task.step, task.batch
        if shop.now <= start < shop.freeze and key in work:
            bookings[work[key], ACTIVITIES.index(task.activity)] = (
                start,
                resources.vehicle.get(task.vehicle, NONE),
                resources.operator.get(task.operator, NONE),
            )
    return bookings
