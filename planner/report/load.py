"""How much of each resource's open time the plan uses, week by week and day by day."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from itertools import pairwise

from planner.model.calendars import Span
from planner.report.wording import Wording
from planner.schedule.explain.usage import Resource, Usage

_DAY = 86_400_000
#: Longer plans would give tables that nobody can read across.
_MOST_DAYS = 21
_MOST_WEEKS = 160


@dataclass(frozen=True, slots=True)
class Load:
    """A resource's time in tasks and its open time in one period, in the plant's unit."""

    busy: float
    open: float

    @property
    def percent(self) -> float:
        return min(100 * self.busy / self.open, 100.0) if self.open else 0.0


@dataclass(frozen=True)
class LoadTable:
    period: str
    headings: list[str]
    rows: dict[Resource, list[Load]]


def load_tables(usage: Usage) -> list[LoadTable]:
    """The table by week, and for a plan of a few weeks at most, the one by day.

    Weeks begin on Monday, or with no dates at time zero. Time outside the plan is not open time.
    """
    days = (usage.horizon[1] - usage.horizon[0]) / _DAY
    tables = []
    if 0 < days <= 7 * _MOST_WEEKS and (usage.plant.clock.zero or days > 7):
        tables.append(_table(usage, "week", 7))
    if 1 < days <= _MOST_DAYS:
        tables.append(_table(usage, "day", 1))
    return tables


def _table(usage: Usage, period: str, days: int) -> LoadTable:
    headings, starts = _periods(usage, period, days)
    edges = [usage.horizon[0], *starts[1:], usage.horizon[1]]
    unit, rows = usage.plant.clock.unit, {}
    for row in usage.plan.resources:
        resource: Resource = row.kind, row.resource
        work = (usage.span(task.start, task.end) for task in usage.work.get(resource, ()))
        totals = _totals(work, edges), _totals(usage.closed(resource), edges), pairwise(edges)
        rows[resource] = [
            Load(busy / unit, (end - start - closed) / unit)
            for busy, closed, (start, end) in zip(*totals, strict=True)
        ]
    return LoadTable(period, headings, rows)


def _periods(usage: Usage, period: str, days: int) -> tuple[list[str], list[int]]:
    """The heading and the start of each period that the plan touches."""
    (begin, end), clock = usage.horizon, usage.plant.clock
    first = clock.moment(begin / clock.unit)
    if first is None:
        starts = list(range(begin, end, days * _DAY))
        return [f"{period.capitalize()} {n}" for n, _ in enumerate(starts, 1)], starts
    words, headings, starts = Wording(usage.plant), [], []
    midnight = datetime.combine(first.date(), time()) - timedelta(days=first.weekday() % days)
    while (start := clock.milliseconds(midnight)) < end:
        headings.append(words.day(midnight))
        starts.append(start)
        midnight += timedelta(days=days)
    return headings, starts


def _totals(spans: Iterable[Span], edges: list[int]) -> list[int]:
    """How much of the spans, which lie within the edges, falls in each period."""
    totals = [0] * (len(edges) - 1)
    for start, end in spans:
        index = bisect_right(edges, start, hi=len(totals))
        while end > edges[index]:
            totals[index - 1] += edges[index] - start
            start, index = edges[index], index + 1
        totals[index - 1] += end - start
    return totals
