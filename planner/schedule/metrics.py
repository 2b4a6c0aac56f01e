"""A schedule's completions, resource loads and metrics, worked out from its rows."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean
from typing import Literal

from planner.model.calendars import Span, open_spans
from planner.model.notes import left_out_by
from planner.model.plan import Completion, Operation, Peg, Plan, ResourceLoad, Task
from planner.model.plant import Plant
from planner.model.progress import Remaining
from planner.model.request import Basis
from planner.model.tables import MACHINE_WORK

Kind = Literal["machine", "vehicle", "operator"]
#: Milliseconds, by resource.
Tally = Counter[tuple[Kind, str]]

KINDS: tuple[Kind, ...] = ("machine", "vehicle", "operator")


def measure(
    plant: Plant,
    basis: Basis,
    left: Remaining,
    operations: Sequence[Operation],
    tasks: Sequence[Task],
) -> Plan:
    """The plan that these rows make, with everything that follows from them."""
    unit = plant.clock.unit
    orders = tuple(_completions(plant, left, operations, tasks))
    first = min((round(row.release * unit) for row in orders), default=0)
    last = max((round(row.end * unit) for row in orders), default=0)
    # Time that has passed when a plan is made is not the plan's to use.
    begins = max(first, round(basis.now * unit)) if basis.now else first
    resources = tuple(_loads(plant, (begins, max(begins, last)), operations, tasks))
    machines = [row for row in resources if row.kind == "machine"]
    flow_times = [row.end - row.release for row in orders] or [0.0]
    setups = (task for task in tasks if task.activity == "setup")
    metrics = {
        "makespan": (last - first) / unit,
        "mean_flow_time": fmean(flow_times),
        "max_flow_time": max(flow_times),
        "tardiness": sum((row.weight * row.tardiness for row in orders), 0.0),
        "late_orders": sum(row.tardiness > 0 for row in orders),
        "setup_time": sum(round((task.end - task.start) * unit) for task in setups) / unit,
        "blocked_time": sum((row.blocked_time for row in machines), 0.0),
    }
    for kind in KINDS:
        shares = [row.utilisation for row in resources if row.kind == kind]
        metrics[f"{kind}_utilisation"] = fmean(shares or [0.0])
    if (left_out := left_out_by(left.warnings)) or plant.components:
        metrics["orders_left_out"] = len(left_out)
    return Plan(
        metrics=metrics,
        operations=tuple(operations),
        tasks=tuple(tasks),
        orders=orders,
        resources=resources,
        pegging=tuple(_pegs(plant, basis, left, orders)),
        shortages=tuple(left.pegging.shortages),
    )


def _pegs(
    plant: Plant, basis: Basis, left: Remaining, orders: Sequence[Completion]
) -> Iterator[Peg]:
    now, ends = plant.clock.milliseconds(basis.now), {row.order: row.end for row in orders}
    for name in ends:
        for step, supplies in left.pegging.supplies.get(name, {}).items():
            for each in supplies:
                ready = ends.get(each.order or "", each.due_in(now) / plant.clock.unit)
                yield Peg(name, step, each.component, each.quantity, each.order or each.kind, ready)


def _completions(
    plant: Plant, left: Remaining, operations: Iterable[Operation], tasks: Iterable[Task]
) -> Iterator[Completion]:
    clock, store = plant.clock, plant.settings.finished_store
    last_steps = {order.order: steps[-1] for order, steps in left.orders}
    starts, ends = dict.fromkeys(last_steps, math.inf), dict.fromkeys(last_steps, -math.inf)
    for row in operations:
        name, done = row.order, row.leave
        last = last_steps[name]
        if row.start < starts[name]:
            starts[name] = row.start
        if row.step == last.number and store in (None, row.facility):
            done += last.alternatives[row.facility].wait_time
        if done > ends[name]:
            ends[name] = done
    for task in tasks:
        if task.step is None:
            ends[task.order] = max(task.end, ends[task.order])
    for order, _ in left.orders:
        end = clock.milliseconds(ends[order.order])
        late = 0 if order.due is None else max(0, end - clock.milliseconds(order.due))
        yield Completion(
            order=order.order,
            part=order.part,
            quantity=order.quantity,
            release=clock.elapsed(order.release or 0.0),
            due=None if order.due is None else clock.elapsed(order.due),
            weight=order.weight,
            start=starts[order.order],
            end=end / clock.unit,
            tardiness=late / clock.unit,
        )


def _loads(
    plant: Plant, window: Span, operations: Sequence[Operation], tasks: Sequence[Task]
) -> Iterator[ResourceLoad]:
    unit = plant.clock.unit
    busy, setup = _work(unit, window[0], tasks)
    blocked = _blocked(unit, operations, tasks)
    hours: dict[tuple[str | None, str | None], int] = {}
    for kind, name, calendar in _resources(plant):
        shared = name if name in plant.downtime_of else None, calendar
        if shared not in hours:
            spans = open_spans(plant, name, calendar, *window)
            hours[shared] = sum(closes - opens for opens, closes in spans)
        yield ResourceLoad(
            resource=name,
            kind=kind,
            open_time=hours[shared] / unit,
            busy_time=busy[kind, name] / unit,
            setup_time=setup[kind, name] / unit,
            blocked_time=blocked[kind, name] / unit,
            utilisation=100 * busy[kind, name] / hours[shared] if hours[shared] else 0.0,
        )


def _resources(plant: Plant) -> Iterator[tuple[Kind, str, str | None]]:
    stores = plant.settings.raw_store, plant.settings.finished_store
    for facility in plant.facilities:
        if facility.facility not in stores:
            yield "machine", facility.facility, facility.calendar
    for vehicle in plant.vehicles:
        yield "vehicle", vehicle.vehicle, vehicle.calendar
    for operator in plant.operators:
        yield "operator", operator.operator, operator.calendar


def _work(unit: int, begins: int, tasks: Iterable[Task]) -> tuple[Tally, Tally]:
    """The time spent running, hauling loaded or attending; and the time spent on set-ups.

    Empty trips and walks are not tasks, so they count as idle time.
    """
    busy: Tally = Counter()
    setup: Tally = Counter()
    for task in tasks:
        start, end = round(task.start * unit), round(task.end * unit)
        if task.activity == "run":
            busy["machine", task.facility] += end - start
        elif task.activity == "setup":
            setup["machine", task.facility] += end - start
        elif task.activity == "haul" and task.vehicle is not None:
            busy["vehicle", task.vehicle] += end - start
        if task.operator is not None:
            # A set-up may come before the first release, which is outside the makespan.
            busy["operator", task.operator] += max(0, end - max(start, begins))
            if task.activity == "setup":
                setup["operator", task.operator] += end - start
    return busy, setup


def _blocked(unit: int, operations: Iterable[Operation], tasks: Iterable[Task]) -> Tally:
    """How long machines hold finished batches, and vehicles wait loaded at the end of a haul."""
    worked: dict[tuple[str, int | None, int | None], float] = {}
    hauled: dict[tuple[str, int | None, int | None], tuple[float, str]] = {}
    for task in tasks:
        key = task.order, task.step, task.batch
        if task.activity in MACHINE_WORK or task.activity == "dropoff":
            if task.end > worked.setdefault(key, task.end):
                worked[key] = task.end
        elif task.vehicle is not None:
            hauled[key] = max((task.end, task.vehicle), hauled.get(key, (task.end, "")))
    blocked: Tally = Counter()
    for row in operations:
        key = row.order, row.step, row.batch
        if (since := worked.get(key, row.start)) != row.end:
            blocked["machine", row.facility] += round((row.end - max(row.start, since)) * unit)
        if key in hauled:
            since, vehicle = hauled[key]
            blocked["vehicle", vehicle] += round((row.arrive - since) * unit)
    return blocked
