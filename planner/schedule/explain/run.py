"""What holds a whole plan back: its busiest resources, and the chain that sets its end."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass, replace

from planner.model.plan import Plan
from planner.schedule.explain.causes import Stretch
from planner.schedule.explain.orders import Explainer
from planner.schedule.explain.usage import Resource, resources_of


@dataclass(frozen=True, slots=True)
class Bottleneck:
    """A resource's time in tasks, which include set-ups but neither empty trips nor walks.

    `load` is that time as a percentage of the open time.
    """

    resource: str
    kind: str
    time: float
    load: float


def bottlenecks(plan: Plan) -> list[Bottleneck]:
    """Every machine, vehicle and operator, the most heavily loaded first."""
    times: defaultdict[Resource, float] = defaultdict(float)
    for task in plan.tasks:
        for resource in resources_of(task):
            times[resource] += task.end - task.start
    found = []
    for row in plan.resources:
        time = times[row.kind, row.resource]
        # A set-up may come before the first release, where the open time begins to count.
        load = min(100 * time / row.open_time, 100.0) if row.open_time else 0.0
        found.append(Bottleneck(row.resource, row.kind, time, load))
    return sorted(found, key=lambda each: -each.load)


def critical_path(explainer: Explainer, order: str | None = None) -> list[Stretch]:
    """The unbroken chain of work and waits that ends with an order, by default the last one.

    It is traced backwards. Where an order is in a queue, the chain passes to the order ahead, and
    where it waits for a component, to the order that makes it.
    """
    completions = explainer.usage.plan.orders
    if not completions:
        return []
    order = order or max(completions, key=lambda row: row.end).order
    path: list[Stretch] = []
    instant = max((each.end for each in explainer.order(order).stretches), default=0.0)
    # Lots in transfer batches can be ahead of each other, at two machines, in the same instant.
    asked = {order}
    while stretch := _just_before(explainer, order, instant):
        ahead = stretch.behind
        if ahead is not None and ahead not in asked and _just_before(explainer, ahead, instant):
            order = ahead
            asked.add(ahead)
        else:
            path.append(replace(stretch, end=instant))
            instant, asked = stretch.start, {order}
    return path[::-1]


def _just_before(explainer: Explainer, order: str, instant: float) -> Stretch | None:
    stretches = explainer.order(order).stretches
    index = bisect_left(stretches, instant, key=lambda stretch: stretch.end)
    found = stretches[index] if index < len(stretches) else None
    return found if found and found.start < instant else None
