"""The work of each machine, vehicle and operator, as lines to tick off."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from planner.model.plan import Completion, Operation, Plan, Task
from planner.model.plant import Plant
from planner.report.wording import Wording, label
from planner.schedule.explain.usage import Resource, Usage, Visit, is_trip


@dataclass(frozen=True, slots=True)
class Entry:
    """One piece of work. `where` says where the parts come from and go, or where to be."""

    start: float
    end: float
    order: Completion
    step: int | None
    work: str
    quantity: int | None
    where: str
    helpers: str


@dataclass(frozen=True)
class WorkList:
    """One resource's lines under the heading of their day, which is blank with no dates."""

    kind: str
    resource: str
    days: list[tuple[str, list[Entry]]]


def work_lists(plant: Plant, plan: Plan) -> list[WorkList]:
    """A list for each resource that has any work."""
    lister, words = _Lister(Usage(plant, plan)), Wording(plant)

    def day(line: Entry) -> str:
        moment = words.moment(line.start)
        return words.day(moment) if moment else ""

    lists = []
    for row in plan.resources:
        lines = lister.lines((row.kind, row.resource))
        if days := [(name, list(group)) for name, group in groupby(lines, day)]:
            lists.append(WorkList(row.kind, row.resource, days))
    return lists


class _Lister:
    def __init__(self, usage: Usage) -> None:
        self._usage = usage
        self._orders = {row.order: row for row in usage.plan.orders}
        self._batches: dict[tuple[str, int | None], Operation] = {
            (row.order, row.batch): row for row in usage.plan.operations
        }

    def lines(self, resource: Resource) -> Iterator[Entry]:
        kind, name = resource
        if kind == "machine":
            for visit in self._usage.sequences.get(name, ()):
                yield from self._machine_lines(visit)
            return
        for _, tasks in groupby(self._usage.work.get(resource, ()), _job):
            yield self._mover_line(kind, list(tasks))

    def _machine_lines(self, visit: Visit) -> Iterator[Entry]:
        """A line for the set-up, and one for the whole lot."""
        order, step = self._orders[visit.order], visit.step
        setup = [task for task in visit.tasks if task.activity == "setup"]
        if setup:
            yield Entry(
                setup[0].start, setup[-1].end, order, step, "Set-up", None, "", _crew(setup)
            )
        batches = visit.operations
        work = "Run" if len(batches) == 1 else f"Run in {len(batches)} batches"
        start, end = batches[0].start, visit.worked_until[batches[-1].batch]
        quantity = sum(row.quantity for row in batches)
        crew = _crew([task for task in visit.tasks if task.activity != "setup"])
        yield Entry(start, end, order, step, work, quantity, self._neighbours(visit), crew)

    def _neighbours(self, visit: Visit) -> str:
        settings, visits = self._usage.plant.settings, self._usage.visits[visit.order]
        places = [settings.raw_store, *(each.facility for each in visits), settings.finished_store]
        index = [each.step for each in visits].index(visit.step)
        ends = ("from", places[index]), ("next", places[index + 2])
        return ", ".join(f"{word} {place}" for word, place in ends if place)

    def _mover_line(self, kind: str, tasks: list[Task]) -> Entry:
        first = tasks[0]
        activities = dict.fromkeys(task.activity for task in tasks)
        work = ", ".join(label(activity).lower() for activity in activities).capitalize()
        where, helpers = first.facility, ""
        if is_trip(first):
            where = f"{first.from_} → {first.facility}"
            work = "Move" if kind == "vehicle" else work
            helpers = _crew(tasks) if kind == "vehicle" else first.vehicle or ""
        batch = self._batches.get((first.order, first.batch))
        order, quantity = self._orders[first.order], batch.quantity if batch else None
        if batch and batch.quantity < order.quantity:
            work += f" batch {batch.batch}"
        return Entry(first.start, tasks[-1].end, order, first.step, work, quantity, where, helpers)


def _job(task: Task) -> tuple[object, ...]:
    """Consecutive tasks share a line if they are one trip, or one activity on one batch."""
    return task.order, task.step, task.batch, "trip" if is_trip(task) else task.activity


def _crew(tasks: list[Task]) -> str:
    return ", ".join(dict.fromkeys(task.operator for task in tasks if task.operator))
