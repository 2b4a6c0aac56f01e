"""What is left to do, given the shop floor's reports.

Reports are untidy. Each oddity has one outcome and a warning, and none is an error.
"""

from dataclasses import dataclass, field, replace

from planner.model.calendars import open_spans
from planner.model.plant import Plant
from planner.model.request import Basis
from planner.model.tables import Order, Progress, Routing

# Work that is not reported finished has at least this many milliseconds to go.
_LEAST_RUN = 1_000


@dataclass(frozen=True, slots=True)
class Batch:
    """A batch that a step has yet to finish. Times are milliseconds from time zero."""

    number: int
    pieces: int
    #: Whether the previous step has yet to finish it too. If so, `origin` means nothing.
    follows: bool
    #: Where it lies, holding no buffer place. With None it needs neither trip nor input place.
    origin: str | None
    #: It is not picked up or started before this.
    ready: int
    #: Run time already put in, which comes off the pieces times the run time.
    run_done: int = 0


@dataclass(frozen=True, slots=True)
class OpenStep:
    """A step with work left. A `resumed` one goes first on its machine, with no set-up."""

    number: int
    alternatives: dict[str, Routing]
    batches: tuple[Batch, ...]
    resumed: bool = False


@dataclass(frozen=True)
class Remaining:
    """The unfinished orders with their open steps, and the part and step last on each machine."""

    orders: list[tuple[Order, list[OpenStep]]] = field(default_factory=list)
    last_on: dict[str, tuple[str, int]] = field(default_factory=dict)
    finished: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass(slots=True)
class _Fact:
    """One step's report, made consistent with the rest of its order."""

    number: int
    alternatives: dict[str, Routing]
    facility: str | None = None
    done: int = 0
    counted: bool = False
    started: int | None = None
    finished: int | None = None
    begun: bool = False
    resumed: bool = False


def remaining(plant: Plant, basis: Basis) -> Remaining:
    """What a plan that begins at `basis.now` has to hold. With no reports, that is everything."""
    left = Remaining()
    begins = plant.clock.milliseconds(basis.now)
    reports: dict[str, dict[int, Progress]] = {}
    for report in plant.progress:
        reports.setdefault(report.order, {})[report.step] = report
    facts = [
        (order, _facts(plant, order, reports.pop(order.order, {}), begins, left.warnings))
        for order in plant.orders
    ]
    left.warnings.extend(
        f"Order {name} has progress but is not in orders, so nothing is planned for it."
        for name in reports
    )
    _guess_facilities(facts, basis, left.warnings)
    _settle_machines(facts, left)
    for order, steps in facts:
        if steps[-1].done == order.quantity:
            left.finished.append(order.order)
        else:
            left.orders.append((order, _open_steps(plant, order, steps, begins)))
    return left


def _facts(
    plant: Plant, order: Order, reports: dict[int, Progress], now: int, warnings: list[str]
) -> list[_Fact]:
    facts = [_Fact(next(iter(step.values())).step, step) for step in plant.steps(order)]
    if not reports:
        return facts

    def warn(number: int, *remarks: str) -> None:
        warnings.extend(f"Order {order.order}, step {number}: {remark}" for remark in remarks)

    later = None
    for fact in reversed(facts):
        if report := reports.pop(fact.number, None):
            warn(fact.number, *_read(plant, order, report, fact, now))
        if later is not None and later.begun:
            # A step cannot begin before its batch has passed the steps before it.
            size = order.transfer_batch or order.quantity
            passed = min(order.quantity, size * max(1, -(-later.done // size)))
            if fact.done < passed:
                fact.done, fact.begun = passed, True
                warn(fact.number, f"step {later.number} has begun, so {passed} count as done here.")
        later = fact
    for number in reports:
        warn(number, "its route has no such step, so the report is left out.")
    return facts


def _read(plant: Plant, order: Order, report: Progress, fact: _Fact, now: int) -> list[str]:
    """Fills in a fact from its report, and says what was odd."""
    remarks = []
    clock, count = plant.clock, report.quantity_done
    fact.started = None if report.started is None else clock.milliseconds(report.started)
    fact.finished = None if report.finished is None else clock.milliseconds(report.finished)
    fact.done, fact.counted = min(count or 0, order.quantity), count is not None
    if count is not None and count > order.quantity:
        remarks.append(f"{count} done of {order.quantity} ordered, so it counts as finished.")
    if fact.finished is not None:
        fact.done = order.quantity
        if fact.started is None or fact.started > fact.finished:
            remarks.append("it finished with no start before that, and counts as finished.")
        if count is not None and count < order.quantity:
            remarks.append(f"it finished with {count} done; later steps plan {order.quantity}.")
    if max(fact.started or 0, fact.finished or 0) > now:
        remarks.append("its report is dated after the plan begins, and is taken as fact.")
    fact.begun = fact.started is not None or fact.done > 0
    if report.facility is None or not fact.begun:
        if not fact.begun:
            remarks.append("its report has no start and no pieces, so it counts as not begun.")
    elif report.facility in fact.alternatives:
        fact.facility = report.facility
    elif members := fact.alternatives.keys() & plant.groups.get(report.facility, ()):
        fact.alternatives = {n: row for n, row in fact.alternatives.items() if n in members}
    elif report.facility in plant.groups:
        remarks.append(f"the group {report.facility} is not in its routing, so it is left out.")
    elif any(row.facility == report.facility for row in plant.facilities):
        usual, routing = next(iter(fact.alternatives.items()))
        fact.facility = report.facility
        fact.alternatives = {report.facility: replace(routing, facility=report.facility)}
        remarks.append(f"{report.facility} is not in its routing; the times of {usual} are used.")
    else:
        remarks.append(f'"{report.facility}" is not in facilities, so that name is left out.')
    return remarks


def _guess_facilities(
    facts: list[tuple[Order, list[_Fact]]], basis: Basis, warnings: list[str]
) -> None:
    """Begun work with no facility is where the start plan has it, or else on its first one."""
    operations = basis.start.operations if basis.start else ()
    planned = {(row.order, row.step): row.facility for row in operations}
    for order, steps in facts:
        for fact in steps:
            expected = planned.get((order.order, fact.number))
            if fact.facility is not None and expected not in (None, fact.facility):
                warnings.append(
                    f"Order {order.order}, step {fact.number}: it is reported on {fact.facility} "
                    f"and not on {expected} as planned, which is taken as fact."
                )
            if fact.begun and fact.facility is None:
                fact.facility = expected
                if fact.facility not in fact.alternatives:
                    fact.facility = next(iter(fact.alternatives))
                if len(fact.alternatives) > 1 and fact.done < order.quantity:
                    warnings.append(
                        f"Order {order.order}, step {fact.number}: no facility is known, so "
                        f"{fact.facility} is assumed."
                    )


def _settle_machines(facts: list[tuple[Order, list[_Fact]]], left: Remaining) -> None:
    """Finds what each machine did last. Of its unfinished lots, the last one begun is on it."""
    latest: dict[str, tuple[tuple[bool, int], Order, _Fact]] = {}
    for order, steps in facts:
        for fact in steps:
            if fact.facility is not None and not fact.alternatives[fact.facility].takes_no_time:
                rank = (fact.done < order.quantity, fact.finished or fact.started or 0)
                if fact.facility not in latest or rank >= latest[fact.facility][0]:
                    latest[fact.facility] = (rank, order, fact)
    for facility, (_, order, fact) in latest.items():
        left.last_on[facility] = (order.part, fact.number)
    for order, steps in facts:
        fed = True
        for fact in steps:
            if fact.facility is None or fact.done == order.quantity:
                continue
            if fact.alternatives[fact.facility].takes_no_time:
                fed = False
                continue
            # A lot that waits for an interrupted step must not hold its machine meanwhile.
            fact.resumed = fed = fed and latest[fact.facility][2] is fact
            if not fed:
                left.warnings.append(
                    f"Order {order.order}, step {fact.number}: other begun work comes first, so "
                    f"it counts as interrupted, and goes on later on {fact.facility}."
                )


def _open_steps(plant: Plant, order: Order, facts: list[_Fact], now: int) -> list[OpenStep]:
    clock = plant.clock
    size = order.transfer_batch or order.quantity
    ready = now if facts[0].begun else max(now, clock.milliseconds(order.release or 0.0))
    steps = []
    # How many pieces have come this far, where they lie, and from when they may go on.
    passed, origin, free = order.quantity, plant.settings.raw_store, ready
    for fact in facts:
        batches = []
        for first in range(fact.done - fact.done % size, order.quantity, size):
            last = min(first + size, order.quantity)
            if last > fact.done:
                follows, pieces = last > passed, last - max(first, fact.done)
                batches.append(Batch(first // size + 1, pieces, follows, origin, free))
        alternatives = fact.alternatives
        if fact.facility is not None:
            routing = alternatives[fact.facility]
            alternatives = {fact.facility: routing}
            if batches and not batches[0].follows:
                run_done = _run_done(plant, fact, batches[0].pieces, now)
                batches[0] = replace(batches[0], origin=None, ready=ready, run_done=run_done)
            done_at = now if fact.finished is None else fact.finished
            origin, free = (
                fact.facility,
                max(ready, done_at + clock.milliseconds(routing.wait_time)),
            )
        else:
            free = ready
        if batches:
            steps.append(OpenStep(fact.number, alternatives, tuple(batches), fact.resumed))
        passed = fact.done
    return steps


def _run_done(plant: Plant, fact: _Fact, pieces: int, now: int) -> int:
    """With a start and no count, the machine's open time since then, less the set-up and load."""
    if not fact.resumed or fact.counted or fact.done or fact.started is None:
        return 0
    machine = next(row for row in plant.facilities if row.facility == fact.facility)
    routing, clock = fact.alternatives[machine.facility], plant.clock
    spans = open_spans(plant, machine.facility, machine.calendar, min(fact.started, now), now)
    worked = sum(closes - opens for opens, closes in spans)
    worked -= clock.milliseconds(routing.setup_time) + pieces * clock.milliseconds(
        routing.load_time
    )
    return max(0, min(worked, pieces * clock.milliseconds(routing.run_time) - _LEAST_RUN))
