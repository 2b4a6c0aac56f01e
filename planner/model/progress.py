"""What is left to do, given the shop floor's reports.

Reports are untidy. Each oddity has one outcome and a warning, and none is an error.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from planner.model.machines import LastUse, Machines
from planner.model.notes import Fact, Note, info, left_out_by, row_key, row_keys, warning
from planner.model.omissions import omissions
from planner.model.pegging import Pegging, Standing, peg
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


@dataclass(frozen=True, slots=True)
class Begun:
    """The machine that a lot is on, and how far it has come there."""

    facility: str
    #: The set-up that it needs there if nothing comes between.
    setup_left: int
    #: The time put into its first batch, which comes off the load, the run and the unload in turn.
    work_done: int = 0


class OpenStep(NamedTuple):
    """A step with work left. A `resumed` one is `begun`, stays there, and goes first."""

    number: int
    alternatives: dict[str, Routing]
    batches: tuple[Batch, ...]
    begun: Begun | None = None
    resumed: bool = False


@dataclass(frozen=True)
class Remaining:
    """The unfinished orders with their open steps, and the part and step last on each machine.

    An order comes after those that supply it. Those that are left out are named in `warnings`.
    """

    pegging: Pegging
    orders: list[tuple[Order, list[OpenStep]]] = field(default_factory=list)
    last_on: dict[str, LastUse] = field(default_factory=dict)
    finished: list[str] = field(default_factory=list)
    warnings: list[Note] = field(default_factory=list)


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
    #: Whether its machine is down, so that it may go to any of the alternatives.
    may_move: bool = False
    on: Begun | None = None
    resumed: bool = False

    @property
    def routing(self) -> Routing:
        """The times where it has begun, or else on its first alternative."""
        return self.alternatives[self.facility or next(iter(self.alternatives))]


#: Each order with its steps.
_Facts = list[tuple[Order, list[_Fact]]]


def remaining(plant: Plant, basis: Basis) -> Remaining:
    """What a plan that begins at `basis.now` has to hold. With no reports, that is everything."""
    left = Remaining(pegging_of(plant))
    begins = plant.clock.milliseconds(basis.now)
    reports = _by_order(plant)
    facts = [
        (order, _facts(plant, order, reports.pop(order.order), begins, left.warnings))
        for order in left.pegging.orders
        if order.order in reports
    ]
    left.warnings.extend(_without_order(left.pegging, reports))
    _guess_facilities(facts, basis, left.warnings)
    _settle_machines(plant, facts, begins, left)
    reported = {order.order: steps for order, steps in facts}
    for order in left.pegging.orders:
        if (steps := reported.get(order.order)) is None:
            left.orders.append((order, _all_steps(plant, order, begins)))
        elif steps[-1].done == order.quantity:
            left.finished.append(order.order)
        else:
            left.orders.append((order, _open_steps(plant, order, steps, begins)))
    if notes := list(omissions(plant, left.pegging, left.orders, begins)):
        out = set(left_out_by(notes))
        left.orders[:] = (each for each in left.orders if each[0].order not in out)
        left.warnings[:0] = notes
    return left


def pegging_of(plant: Plant) -> Pegging:
    """The supplies for the steps that have not begun, with the orders that are generated."""
    reports = _by_order(plant)

    def standing(order: Order) -> Standing:
        if order.order not in reports:
            return Standing({})
        facts = _facts(plant, order, dict(reports[order.order]), 0, [])
        begun = {fact.number: fact.started for fact in facts if fact.begun}
        return Standing(begun, facts[-1].done == order.quantity, facts[-1].finished)

    return peg(plant, standing)


def gross_orders(plant: Plant) -> list[Order]:
    """The orders and those for their components, with nothing in stock and nothing begun."""
    return pegging_of(replace(plant, stock=(), progress=())).orders


def _by_order(plant: Plant) -> dict[str, dict[int, Progress]]:
    reports: dict[str, dict[int, Progress]] = {}
    for report in plant.progress:
        reports.setdefault(report.order, {})[report.step] = report
    return reports


def _without_order(pegging: Pegging, names: Iterable[str]) -> Iterator[Note]:
    """A generated order is there only while a step still needs it."""
    taken = []
    for name in names:
        if pegging.is_taken(name):
            taken.append(name)
        else:
            kind = "not_needed" if name.rpartition("/")[0] in pegging.tops else "no_order"
            yield warning(f"progress.{kind}", row_key("progress", order=name))
    if taken:
        yield info("progress.taken", *row_keys("progress", "order", taken))


def _number(step: dict[str, Routing]) -> int:
    return next(iter(step.values())).step


def _all_steps(plant: Plant, order: Order, now: int) -> list[OpenStep]:
    """An order with no report. Its later steps share their batches, which are all alike."""
    route = plant.steps(order)
    opening = _open_steps(plant, order, [_Fact(_number(step), step) for step in route[:2]], now)
    return [*opening, *(OpenStep(_number(step), step, opening[1].batches) for step in route[2:])]


def _oddity(order: Order, step: int, kind: str, **facts: Fact) -> Note:
    return warning(f"progress.{kind}", row_key("progress", order=order.order, step=step), **facts)


def _facts(
    plant: Plant, order: Order, reports: dict[int, Progress], now: int, warnings: list[Note]
) -> list[_Fact]:
    facts = [_Fact(_number(step), step) for step in plant.steps(order)]
    for fact in facts:
        if report := reports.pop(fact.number, None):
            warnings += _read(plant, order, report, fact, now)
    size = order.transfer_batch or order.quantity
    for later, fact in pairwise(reversed(facts)):
        passed = _passed_before(later, order.quantity, size)
        # A count stands, unless nothing is left for its other pieces to go on to.
        if fact.done < passed and (not fact.counted or later.done == order.quantity):
            fact.done, fact.begun = passed, True
            warnings.append(_oddity(order, fact.number, "passed", later=later.number, done=passed))
    for fact, later in pairwise(facts):
        if fact.done < order.quantity and later.done // size > fact.done // size:
            later.done = fact.done
            ahead = _oddity(order, later.number, "ahead", earlier=fact.number, done=fact.done)
            warnings.append(ahead)
    warnings += (_oddity(order, number, "no_step") for number in reports)
    return facts


def _passed_before(fact: _Fact, quantity: int, size: int) -> int:
    """The pieces that a step's report shows to have come through the steps before it."""
    # A machine may be set up before its lot has come. A step of no work begins with the lot.
    if not fact.begun or (fact.counted and not fact.done and not fact.routing.takes_no_time):
        return 0
    return min(quantity, size * max(1, -(-fact.done // size)))


def _read(plant: Plant, order: Order, report: Progress, fact: _Fact, now: int) -> Iterator[Note]:
    """Fills in a fact from its report, and says what was odd."""
    odd = partial(_oddity, order, fact.number)
    clock, count = plant.clock, report.quantity_done
    fact.started = None if report.started is None else clock.milliseconds(report.started)
    fact.finished = None if report.finished is None else clock.milliseconds(report.finished)
    fact.done, fact.counted = min(count or 0, order.quantity), count is not None
    if count is not None and count > order.quantity:
        yield odd("too_many", done=count, ordered=order.quantity)
    if fact.finished is not None:
        fact.done = order.quantity
        if fact.started is None or fact.started > fact.finished:
            yield odd("no_start")
        if count is not None and count < order.quantity:
            yield odd("too_few", done=count, ordered=order.quantity)
    if max(fact.started or 0, fact.finished or 0) > now:
        yield odd("after_now")
    fact.begun = fact.started is not None or fact.done > 0
    if report.facility is None or not fact.begun:
        if not fact.begun:
            yield odd("not_begun")
    elif report.facility in fact.alternatives:
        fact.facility = report.facility
    elif members := fact.alternatives.keys() & plant.groups.get(report.facility, ()):
        fact.alternatives = {n: row for n, row in fact.alternatives.items() if n in members}
    elif report.facility in plant.groups:
        yield odd("other_group", group=report.facility)
    elif any(row.facility == report.facility for row in plant.facilities):
        usual, routing = next(iter(fact.alternatives.items()))
        fact.facility = report.facility
        fact.alternatives = {report.facility: replace(routing, facility=report.facility)}
        yield odd("other_facility", facility=report.facility, usual=usual)
    else:
        yield odd("unknown_facility", facility=report.facility)


def _guess_facilities(facts: _Facts, basis: Basis, warnings: list[Note]) -> None:
    """Begun work with no facility is where the start plan has it, or else on its first one."""
    operations = basis.start.operations if basis.start else ()
    planned = {(row.order, row.step): row.facility for row in operations}
    for order, steps in facts:
        for fact in steps:
            expected = planned.get((order.order, fact.number))
            if fact.facility is not None and expected not in (None, fact.facility):
                where = {"facility": fact.facility, "planned": expected}
                warnings.append(_oddity(order, fact.number, "off_plan", **where))
            if fact.begun and fact.facility is None:
                fact.facility = expected
                if fact.facility not in fact.alternatives:
                    fact.facility = next(iter(fact.alternatives))
                if len(fact.alternatives) > 1 and fact.done < order.quantity:
                    warnings.append(_oddity(order, fact.number, "assumed", facility=fact.facility))


def _settle_machines(plant: Plant, facts: _Facts, now: int, left: Remaining) -> None:
    """Finds what each machine did last. Of its unfinished lots, the last one begun is on it."""
    machines = Machines(plant)
    lots: dict[str, list[tuple[bool, int, str, _Fact]]] = {}
    for order, steps in facts:
        for fact in steps:
            if fact.facility is not None and not fact.routing.takes_no_time:
                rank = fact.done < order.quantity, fact.finished or fact.started or 0
                lots.setdefault(fact.facility, []).append((*rank, order.part, fact))
    before: dict[str, LastUse] = {}
    for facility, found in lots.items():
        found.sort(key=lambda lot: lot[:2])
        *others, (_, since, part, fact) = found
        left.last_on[facility] = part, fact.number
        others.sort(key=lambda lot: lot[1])
        uses = [(part, other.number) for _, time, part, other in others if time <= since]
        before[facility] = uses[-1] if uses else None
    for order, steps in facts:
        fed, reached = True, order.quantity
        for fact in steps:
            if fact.done == order.quantity:
                continue
            if fact.facility is None or fact.routing.takes_no_time:
                fed, reached = False, fact.done
                continue
            facility = fact.facility
            if lots[facility][-1][-1] is fact:
                last = before[facility]
                fact.may_move = len(fact.alternatives) > 1 and machines.is_down(facility, now)
                fact.on = _put_in(plant, machines, order, fact, last, reached, now)
                # A machine in the middle of a set-up is not yet set up for that lot.
                if fact.on.setup_left:
                    left.last_on[facility] = last
            # A lot that waits for an interrupted step must not hold its machine meanwhile.
            fact.resumed = fed = fed and fact.on is not None and not fact.may_move
            reached = fact.done
            if not fed:
                left.warnings.append(_oddity(order, fact.number, _why_off(fact), facility=facility))


def _why_off(fact: _Fact) -> str:
    """Why a begun lot does not hold its machine."""
    if fact.may_move:
        return "machine_down"
    return "set_up_early" if fact.on and fact.counted and not fact.done else "interrupted"


def _put_in(
    plant: Plant,
    machines: Machines,
    order: Order,
    fact: _Fact,
    last: LastUse,
    reached: int,
    now: int,
) -> Begun:
    """Follows a lot from its start until now, as far as the pieces that have `reached` it allow.

    A count says how far the work has come. With none, the batches that have had their time are
    taken to be done, but never the last.
    """
    facility, routing = fact.facility, fact.routing
    assert facility is not None
    if fact.started is None or (fact.counted and fact.done):
        return Begun(facility, 0)
    time = min(fact.started, now)

    def spend(activity: str, duration: int) -> int:
        """Moves the time on, and gives as much of the duration as has passed by now."""
        nonlocal time
        spent = 0
        for opens, closes in machines.workable(facility, activity, time, now) if duration else ():
            time = min(closes, opens + duration - spent)
            spent += time - opens
            if spent == duration:
                break
        time = time if spent == duration else now
        return spent

    setup = machines.setup(facility, last, routing)
    setup_left = setup - spend("setup", setup)
    if fact.counted:
        return Begun(facility, setup_left)
    times = {"load": routing.load_time, "run": routing.run_time, "unload": routing.unload_time}
    each = {activity: plant.clock.milliseconds(duration) for activity, duration in times.items()}
    size, piece = order.transfer_batch or order.quantity, sum(each.values())
    worked = 0
    for first in range(0, order.quantity, size):
        pieces = min(size, order.quantity - first)
        if time == now or first + pieces > reached:
            break
        worked += sum(spend(activity, pieces * duration) for activity, duration in each.items())
    worked = min(worked, order.quantity * piece - _LEAST_RUN)
    if worked > 0:
        # Pieces that are done stay done if the rest of their batch goes to another machine.
        whole = 1 if fact.may_move else size
        fact.done = max(fact.done, worked // piece // whole * whole)
    return Begun(facility, 0 if fact.done else setup_left, max(0, worked - fact.done * piece))


def _open_steps(plant: Plant, order: Order, facts: list[_Fact], now: int) -> list[OpenStep]:
    clock, quantity = plant.clock, order.quantity
    size = order.transfer_batch or quantity
    ready = now if facts[0].begun else max(now, clock.milliseconds(order.release or 0.0))
    steps = []
    # How many pieces have come this far, where they lie, and from when they may go on.
    passed, origin, free = quantity, plant.settings.raw_store, ready
    previous = None
    for fact in facts:
        batches = []
        for first in range(fact.done - fact.done % size, quantity, size):
            last = min(first + size, quantity)
            if last > fact.done:
                follows, pieces = last > passed, last - max(first, fact.done)
                batches.append(Batch(first // size + 1, pieces, follows, origin, free))
        alternatives, done = fact.alternatives, fact.done
        if fact.facility is None:
            free = ready
        else:
            routing, arrives = fact.routing, free
            free = max(ready, _wait_ends(plant, order, fact, previous, now))
            if routing.takes_no_time and batches and not batches[-1].follows:
                # All that is left of the lot is away, so the step is the rest of its wait.
                routing = replace(routing, wait_time=(free - ready) / clock.unit)
                batches = [replace(batch, origin=None, ready=ready) for batch in batches]
                free = ready
            elif routing.takes_no_time and batches:
                batches = [batch for batch in batches if batch.follows]
                done = max(done, (batches[0].number - 1) * size)
            elif batches and not batches[0].follows:
                batches[0] = replace(
                    batches[0],
                    origin=fact.facility if fact.may_move else None,
                    ready=ready if _passed_before(fact, quantity, size) else arrives,
                )
            origin = fact.facility
            if not fact.may_move:
                alternatives = {fact.facility: routing}
        if batches:
            steps.append(OpenStep(fact.number, alternatives, tuple(batches), fact.on, fact.resumed))
        passed, previous = done, fact
    return steps


def _wait_ends(plant: Plant, order: Order, fact: _Fact, previous: _Fact | None, now: int) -> int:
    """When the wait after a begun step is over, for the pieces that have come to it or through."""
    wait = plant.clock.milliseconds(fact.routing.wait_time)
    if not fact.routing.takes_no_time:
        return (now if fact.finished is None else fact.finished) + wait
    # A step of no work, such as outside processing, is its wait, which runs from its start.
    came = None if previous is None else previous.finished
    left = came if fact.started is None else fact.started
    if fact.finished is not None:
        return fact.finished + (wait if left is not None and fact.finished <= left else 0)
    if fact.done == order.quantity:
        return now
    if left is not None and came is not None and order.transfer_batch:
        # The last batch cannot have left before the step before was over.
        left = max(left, came)
    return (now if left is None else left) + wait
