"""Who has each resource when, and when it is closed. Instants are in milliseconds."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain

from planner.model.calendars import Span, gaps, open_spans
from planner.model.plan import Operation, Plan, Task
from planner.model.plant import Plant
from planner.model.tables import VEHICLE_WORK

#: A kind (`machine`, `vehicle` or `operator`) and a name.
Resource = tuple[str, str]


@dataclass
class Visit:
    """One lot at one step: its batches in order, and the machine's tasks for it in time order."""

    order: str
    step: int
    facility: str
    operations: list[Operation] = field(default_factory=list)
    tasks: list[Task] = field(default_factory=list)

    @cached_property
    def start(self) -> float:
        """When it takes the machine, which is with its set-up if it has one."""
        return min([self.operations[0].start, *(task.start for task in self.tasks[:1])])

    @property
    def end(self) -> float:
        return self.operations[-1].end

    @cached_property
    def worked_until(self) -> dict[int, float]:
        """When each batch's work is over. It may stay on the machine for longer."""
        ends = {row.batch: row.start for row in self.operations}
        return ends | {task.batch: task.end for task in self.tasks if task.batch is not None}

    def blocked(self) -> list[tuple[Operation, float]]:
        """The batches that keep the machine when their work is over, and since when."""
        ends = ((row, self.worked_until[row.batch]) for row in self.operations)
        return [(row, since) for row, since in ends if since < row.end]


def resources_of(task: Task) -> list[Resource]:
    """The resources that work on a task. A conveyor is none."""
    found = [] if task.operator is None else [("operator", task.operator)]
    if task.vehicle is not None:
        found.append(("vehicle", task.vehicle))
    elif task.activity not in VEHICLE_WORK:
        found.append(("machine", task.facility))
    return found


def is_trip(task: Task) -> bool:
    return task.activity in VEHICLE_WORK


class Usage:
    """A plan's rows, arranged for questions about one lot or one resource."""

    def __init__(self, plant: Plant, plan: Plan) -> None:
        self.plant = plant
        self.plan = plan
        self._unit = plant.clock.unit
        self._closed: dict[tuple[str | None, str | None], list[Span]] = {}
        self._full: dict[str, list[Span]] = {}
        self._calendars = {
            **{("machine", row.facility): row.calendar for row in plant.facilities},
            **{("vehicle", row.vehicle): row.calendar for row in plant.vehicles},
            **{("operator", row.operator): row.calendar for row in plant.operators},
        }
        self.buffers = {row.facility: row.buffer for row in plant.facilities}

    def span(self, start: float, end: float) -> Span:
        return round(start * self._unit), round(end * self._unit)

    @cached_property
    def tasks(self) -> list[Task]:
        return sorted(self.plan.tasks, key=lambda task: task.start)

    @cached_property
    def horizon(self) -> Span:
        """From the first work to the last completion, and from time zero at the latest."""
        first = min((task.start for task in self.tasks[:1]), default=0.0)
        return self.span(min(first, 0.0), max((row.end for row in self.plan.orders), default=0.0))

    @cached_property
    def visits(self) -> dict[str, list[Visit]]:
        """Each order's visits, in the order of its steps."""
        found: dict[tuple[str, int | None], Visit] = {}
        for row in sorted(self.plan.operations, key=lambda row: (row.step, row.batch)):
            if (row.order, row.step) not in found:
                found[row.order, row.step] = Visit(row.order, row.step, row.facility)
            found[row.order, row.step].operations.append(row)
        for task in self.tasks:
            if not is_trip(task) and (task.order, task.step) in found:
                found[task.order, task.step].tasks.append(task)
        by_order: dict[str, list[Visit]] = {row.order: [] for row in self.plan.orders}
        for visit in found.values():
            by_order[visit.order].append(visit)
        return by_order

    @cached_property
    def sequences(self) -> dict[str, list[Visit]]:
        """Each machine's visits in time order, without those that take none of its time."""
        found = defaultdict(list)
        for visit in sorted(chain(*self.visits.values()), key=lambda visit: visit.start):
            if visit.start < visit.end:
                found[visit.facility].append(visit)
        return dict(found)

    @cached_property
    def trips(self) -> dict[tuple[str, int | None, int | None], list[Task]]:
        """The tasks of each trip in time order, by order, step and batch."""
        found = defaultdict(list)
        for task in filter(is_trip, self.tasks):
            found[task.order, task.step, task.batch].append(task)
        return dict(found)

    @cached_property
    def work(self) -> dict[Resource, list[Task]]:
        """Each resource's tasks in time order."""
        found = defaultdict(list)
        for task in self.tasks:
            for resource in resources_of(task):
                found[resource].append(task)
        return dict(found)

    def closed(self, resource: Resource) -> list[Span]:
        """The resource's closed time in the horizon. Those with the same hours share one list."""
        name, calendar = resource[1], self._calendars.get(resource)
        key = name if name in self.plant.downtime_of else None, calendar
        if key not in self._closed:
            opened = open_spans(self.plant, name, calendar, *self.horizon)
            self._closed[key] = gaps(opened, *self.horizon)
        return self._closed[key]

    def full(self, facility: str) -> list[Span]:
        """When the facility has no place for another batch."""
        if facility not in self._full:
            self._full[facility] = self._find_full(facility)
        return self._full[facility]

    def _find_full(self, facility: str) -> list[Span]:
        size, visits = self.buffers.get(facility), self.sequences.get(facility, [])
        if size is None:
            return []
        if size == 0:
            return [self.span(visit.start, visit.end) for visit in visits]
        changes: Counter[int] = Counter()
        for row in (row for visit in visits for row in visit.operations):
            arrives, starts = self.span(row.arrive, row.start)
            changes[arrives] += 1
            changes[starts] -= 1
        spans, waiting, since = [], 0, 0
        for instant in sorted(changes):
            if waiting >= size:
                spans.append((since, instant))
            waiting, since = waiting + changes[instant], instant
        return spans
