"""The orders, operations and facilities that differ between two plans.

This is what "moved" means wherever two plans are set side by side: an operation has another machine
or another start, and a facility has another place.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import timedelta

from planner.model.clock import Clock
from planner.model.plan import Placement, Plan
from planner.model.tables import Progress
from planner.report.wording import number


@dataclass(frozen=True)
class OrderChange:
    """An order that the first plan does not have has None for `end_before`."""

    order: str
    due: float | None
    end_before: float | None
    end_after: float
    tardiness_before: float
    tardiness_after: float


@dataclass(frozen=True)
class MovedOperation:
    order: str
    step: int
    batch: int
    facility_before: str
    facility_after: str
    start_before: float
    start_after: float


@dataclass(frozen=True)
class MovedFacility:
    facility: str
    before: str
    after: str


@dataclass(frozen=True)
class Clocks:
    """Reads a later plan's times on an earlier plan's clock, whose zero and unit may differ."""

    before: Clock
    after: Clock

    def duration(self, length: float) -> float:
        return self.after.milliseconds(length) / self.before.unit

    def instant(self, elapsed: float) -> float:
        shift = 0
        if self.before.zero is not None and self.after.zero is not None:
            shift = (self.after.zero - self.before.zero) // timedelta(milliseconds=1)
        return (self.after.milliseconds(elapsed) + shift) / self.before.unit


def orders_turned(before: Plan, after: Plan, clocks: Clocks) -> Iterator[OrderChange]:
    """Those that became late, new ones included, and those that became on time."""
    earlier = {row.order: row for row in before.orders}
    for row in after.orders:
        was = earlier.get(row.order)
        if bool(was and was.tardiness) != bool(row.tardiness):
            yield OrderChange(
                order=row.order,
                due=None if row.due is None else clocks.instant(row.due),
                end_before=was.end if was else None,
                end_after=clocks.instant(row.end),
                tardiness_before=was.tardiness if was else 0.0,
                tardiness_after=clocks.duration(row.tardiness),
            )


def operations_moved(
    before: Plan, after: Plan, clocks: Clocks, progress: Iterable[Progress], now: float
) -> list[MovedOperation]:
    """Those of both plans that have moved, the largest shift first.

    `progress` and `now` are the later plan's. Reported work that was to begin before then only
    goes on, and has not moved.
    """
    reported, begins = {(row.order, row.step) for row in progress}, clocks.instant(now)
    earlier = {
        (row.order, row.step, row.batch): row
        for row in before.operations
        if row.start >= begins or (row.order, row.step) not in reported
    }
    moved, milliseconds = [], clocks.before.milliseconds
    for row in after.operations:
        key, start = (row.order, row.step, row.batch), clocks.instant(row.start)
        was = earlier.get(key)
        if was and (was.facility != row.facility or milliseconds(was.start - start)):
            moved.append(MovedOperation(*key, was.facility, row.facility, was.start, start))
    return sorted(moved, key=lambda row: -abs(row.start_after - row.start_before))


def facilities_moved(before: Plan, after: Plan) -> Iterator[MovedFacility]:
    earlier = {row.facility: row for row in before.placements}
    for row in after.placements:
        if (was := earlier.get(row.facility)) and _place(was) != _place(row):
            yield MovedFacility(row.facility, _place(was), _place(row))


def _place(row: Placement) -> str:
    """A rank or a location says it all. Otherwise it takes the point, the turn and the cell."""
    if row.location is not None or row.position is not None:
        return row.location or f"position {row.position}"
    point = ", ".join(number(axis) for axis in (row.x, row.y) if axis is not None)
    return (
        f"({point})" + f" turned {row.turn}" * bool(row.turn) + f" in {row.cell}" * bool(row.cell)
    )
