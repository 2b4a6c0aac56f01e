"""Small plants and plans written out by hand, so that the right explanation is plain to see."""

from itertools import groupby

from planner.model import tables as t
from planner.model.plan import Completion, Operation, ResourceLoad, Result, Task
from planner.model.plant import Plant


def plant_of(routes, *, orders=(), facilities=(), run_time=0, wait_time=0.0, **tables):
    """`routes` maps each order to its facilities. Each order has a part of its own name."""
    given = {row.facility: row for row in facilities}
    names = dict.fromkeys([*(name for route in routes.values() for name in route), *given])
    special = {row.order: row for row in orders}
    return Plant(
        facilities=tuple(given.get(name, t.Facility(facility=name)) for name in names),
        parts=tuple(t.Part(part=order) for order in routes),
        routings=tuple(
            t.Routing(part=order, step=step, facility=name, run_time=run_time, wait_time=wait_time)
            for order, route in routes.items()
            for step, name in enumerate(route, 1)
        ),
        orders=tuple(special.get(order, t.Order(order=order, part=order)) for order in routes),
        **tables,
    )


def task(order, step, facility, start, end, activity="run", *, batch=1, **who):
    who = {"from_": None, "vehicle": None, "operator": None} | who
    batch = None if activity == "setup" else batch
    return Task(order, step, batch, activity, facility=facility, start=start, end=end, **who)


def result_of(plant, tasks, *, arrive=(), end=(), rest=0):
    """The plan that has these tasks. `arrive` and `end` override instants, by order and step."""
    operations = []
    work = [each for each in tasks if each.activity in ("load", "run", "unload")]
    for (order, step, batch), group in groupby(work, lambda x: (x.order, x.step, x.batch)):
        own = list(group)
        arrives = dict(arrive).get((order, step), 0)
        ends = dict(end).get((order, step), own[-1].end)
        instants = arrives, own[0].start, ends, ends
        operations.append(Operation(order, order, step, batch, 1, own[0].facility, *instants))
    completions = tuple(_completion(plant, row, tasks, rest) for row in plant.orders)
    makespan = max(row.end for row in completions)
    resources = [
        *((name, "machine") for name in dict.fromkeys(row.facility for row in plant.routings)),
        *((row.vehicle, "vehicle") for row in plant.vehicles),
        *((row.operator, "operator") for row in plant.operators),
    ]
    return Result(
        problem="schedule",
        method="rules",
        objective_name="makespan",
        status="feasible",
        objective=makespan,
        bound=makespan / 2,
        seconds=0.1,
        metrics={"makespan": makespan},
        operations=tuple(operations),
        tasks=tuple(tasks),
        orders=completions,
        resources=tuple(ResourceLoad(*resource, makespan, 0, 0, 0, 0) for resource in resources),
    )


def _completion(plant, order, tasks, rest):
    own = [each for each in tasks if each.order == order.order]
    start, end = min(each.start for each in own), max(each.end for each in own) + rest
    due = None if order.due is None else plant.clock.elapsed(order.due)
    release = plant.clock.elapsed(order.release or 0)
    late = 0 if due is None else max(end - due, 0)
    return Completion(order.order, order.part, order.quantity, release, due, 1, start, end, late)
