"""What a firing's plan changes against the one that was published."""

from collections.abc import Iterator
from dataclasses import dataclass

from planner.model.notes import row_key, warning
from planner.model.plan import Plan
from planner.model.plant import Plant
from planner.model.progress import remaining
from planner.model.request import Basis
from planner.report.answers.moves import Clocks, facilities_moved, operations_moved, orders_turned
from planner.report.notes import remark, worded
from planner.report.wording import Wording


@dataclass(frozen=True, kw_only=True)
class Move:
    """An operation on another machine or at another time, or a facility in another place."""

    facility: str
    order: str | None = None
    step: int | None = None
    batch: int | None = None
    start: float | None = None
    was_facility: str | None = None
    was_start: float | None = None
    #: Whether it was to begin inside the freeze window. If so, `reason` says why it moved.
    frozen: bool = False
    reason: str | None = None


@dataclass(frozen=True, kw_only=True)
class Report:
    """A vanished order has left the source with work not reported. Instants are the new plan's."""

    now: float
    new_orders: tuple[str, ...]
    finished_orders: tuple[str, ...]
    vanished_orders: tuple[str, ...]
    newly_late_orders: tuple[str, ...]
    moves: tuple[Move, ...]
    warnings: tuple[str, ...]


def differences(plant: Plant, basis: Basis, plan: Plan) -> Report:
    """Compares a plan with `basis.start`. With no start plan, every order is new."""
    old = basis.start or Plan()
    known = {row.order: row for row in old.orders}
    planned = {row.order for row in plan.orders}
    gone = [name for name in known if name not in planned]
    finished = _finished(plant, basis, old) if gone else set()
    # A generated order was never in the source, and one that is left out has its own note.
    parents = {*old.left_out, *(row.order for row in old.pegging)}
    generated = {name for name in gone if name.rpartition(f"/{known[name].part}")[0] in parents}
    accounted = {*finished, *generated, *plan.left_out}
    vanished = tuple(name for name in gone if name not in accounted)
    turned = orders_turned(old, plan, Clocks(plant.clock, plant.clock))
    # The report has its own "now".
    notes = [note for note in plan.note_data if not note.is_a("now.latest_report")]
    notes += [warning("firing.order_vanished", row_key("orders", order=n)) for n in vanished]
    return Report(
        now=basis.now,
        new_orders=tuple(row.order for row in plan.orders if row.order not in known),
        finished_orders=tuple(name for name in gone if name in finished),
        vanished_orders=vanished,
        newly_late_orders=tuple(row.order for row in turned if row.tardiness_after),
        moves=(
            *_moved_operations(plant, basis, old, plan),
            *(Move(facility=row.facility) for row in facilities_moved(old, plan)),
        ),
        warnings=worded(notes, Wording(plant)),
    )


def _finished(plant: Plant, basis: Basis, old: Plan) -> set[str]:
    """An order that has left the source counts if its last step is reported finished."""
    last_step: dict[str, int] = {}
    for row in old.operations:
        last_step[row.order] = max(row.step, last_step.get(row.order, row.step))
    closed = {
        report.order
        for report in plant.progress
        if report.finished is not None and report.step == last_step.get(report.order)
    }
    left = remaining(plant, basis)
    used = filter(left.pegging.is_taken, last_step.keys() - left.pegging.tops.keys())
    return {*closed, *left.finished, *used}


def _moved_operations(plant: Plant, basis: Basis, old: Plan, plan: Plan) -> Iterator[Move]:
    reported = {(report.order, report.step) for report in plant.progress}
    words, notes = Wording(plant), [note for note in plan.note_data if not note.is_a("now")]
    reasons = {note.step: remark(note, words) for note in notes if note.step}
    thawed = next((remark(note, words) for note in notes if note.is_a("freeze.deadlock")), None)
    behind = {(row.order, row.step) for row in old.operations if row.start < basis.now}

    def reason(order: str, step: int) -> str | None:
        if (order, step) in behind:
            return "its step was to begin before now, and goes on from what is reported."
        early = "it is reported as begun ahead of the plan." if (order, step) in reported else None
        return reasons.get((order, step)) or early or thawed

    clocks = Clocks(plant.clock, plant.clock)
    for row in operations_moved(old, plan, clocks, plant.progress, basis.now):
        frozen = basis.now <= row.start_before < (basis.freeze_until or 0.0)
        yield Move(
            facility=row.facility_after,
            order=row.order,
            step=row.step,
            batch=row.batch,
            start=row.start_after,
            was_facility=row.facility_before,
            was_start=row.start_before,
            frozen=frozen,
            reason=reason(row.order, row.step) if frozen else None,
        )
