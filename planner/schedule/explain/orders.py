"""Splits an order's time from release to completion by cause.

It follows the batch that finishes last. At each step the possible causes claim that batch's time
in turn, and an instant goes to the first that claims it, so the parts add up to the whole. The
order of the claims is the judgement: a batch that waits for a forklift while its next machine is
busy is in that machine's queue, because another forklift would not start it sooner.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from planner.model.calendars import Span
from planner.model.errors import InputError, did_you_mean
from planner.model.notes import left_out_by
from planner.model.plan import Completion, Operation, Plan, Task
from planner.model.plant import Plant
from planner.model.progress import remaining
from planner.model.request import Basis
from planner.schedule.explain.causes import Cause, Explanation, Stretch
from planner.schedule.explain.material import Material
from planner.schedule.explain.usage import Usage, Visit

_EVER = 2**62


class _Claim(NamedTuple):
    start: int
    end: int
    cause: Cause
    resource: str | None = None
    behind: str | None = None
    detail: str | None = None


class Explainer:
    """Explains the orders of one plan. No work of the plan could begin before `now`."""

    def __init__(self, plant: Plant, plan: Plan, now: float = 0.0) -> None:
        self.usage = Usage(plant, plan)
        self._clock = plant.clock
        self._past = _Claim(-_EVER, plant.clock.milliseconds(now), Cause.BEFORE_NOW)
        self._completions = {row.order: row for row in plan.orders}
        self._steps = {
            (order.order, step.number): step
            for order, steps in remaining(plant, Basis(now=now)).orders
            for step in steps
        }
        self._turns = {name: list(self._take_turns(name)) for name in self.usage.sequences}
        # Batches keep their order on machines, but may overtake on the way to the store.
        deliveries = (task for task in self.usage.tasks if task.step is None)
        self._delivered_last = {
            task.order: task.batch for task in sorted(deliveries, key=lambda task: task.end)
        }
        self.material = Material(plant, plan, self.order)
        self._explained: dict[str, Explanation] = {}

    def order(self, name: str) -> Explanation:
        if name not in self._completions:
            plan = self.usage.plan
            for note, sentence in zip(plan.note_data, plan.notes, strict=False):
                if name in left_out_by([note]):
                    raise InputError(f'"{name}" is not in this plan. {sentence}')
            hint = did_you_mean(name, self._completions)
            raise InputError(f'"{name}" is not an order of this plan.{hint}')
        if name not in self._explained:
            completion = self._completions[name]
            self._explained[name] = Explanation(completion, tuple(self._stretches(completion)))
        return self._explained[name]

    def _stretches(self, completion: Completion) -> Iterator[Stretch]:
        cursor, end = self.usage.span(completion.release, completion.end)
        order, unit = completion.order, self._clock.unit
        for step, until, claims in self._legs(completion):
            until = min(until, end)
            for claim in _settle(cursor, until, claims):
                yield Stretch(order, step, claim.start / unit, claim.end / unit, *claim[2:])
            cursor = max(cursor, until)

    def _legs(self, completion: Completion) -> Iterator[tuple[int | None, int, Iterable[_Claim]]]:
        """The last batch's way: each leg's step, its end, and the claims on its time."""
        order, milliseconds = completion.order, self._clock.milliseconds
        visits = self.usage.visits[order]
        batch = self._delivered_last.get(order)
        place = self.usage.plant.settings.raw_store
        for visit in visits:
            row = next(
                (row for row in visit.operations if row.batch == batch), visit.operations[-1]
            )
            done = milliseconds(visit.worked_until[row.batch])
            yield visit.step, done, self._step(visit, row, place not in (None, visit.facility))
            place = visit.facility
            rest = _Claim(-_EVER, _EVER, Cause.WAIT_TIME, place)
            yield visit.step, done + milliseconds(self._wait_time(visit)), [rest]
        yield None, _EVER, self._last_trip(self.usage.trips.get((order, None, batch), []))

    def _wait_time(self, visit: Visit) -> float:
        rows = self._steps[visit.order, visit.step].alternatives
        # Begun work that was reported with no facility may be on another than is guessed here.
        return rows.get(visit.facility, next(iter(rows.values()))).wait_time

    def _step(self, visit: Visit, row: Operation, travels: bool) -> Iterator[_Claim]:
        usage, machine = self.usage, visit.facility
        trip = usage.trips.get((row.order, row.step, row.batch), [])
        arrives = self._clock.milliseconds(row.arrive)
        yield from self._doing(trip, Cause.TRANSPORT)
        yield from self._doing([t for t in visit.tasks if t.activity == "setup"], Cause.SETUP)
        yield from self._doing([t for t in visit.tasks if t.activity != "setup"], Cause.WORK)
        yield self._past
        for batch in self._steps[row.order, row.step].batches:
            if batch.number == row.batch and not batch.follows:
                yield _Claim(-_EVER, batch.ready, Cause.WAIT_TIME, batch.origin)
        if peg := self.material.last.get((row.order, row.step)):
            ready, supplier = self._clock.milliseconds(peg.ready), self.material.supplier(peg)
            story = self.material.story(peg)
            yield _Claim(-_EVER, ready, Cause.MATERIAL, peg.component, supplier, story)
        window = usage.span(self._completions[row.order].release, row.end)
        yield from self._closed("machine", machine, window)
        if travels:
            for start, end in _meeting(usage.full(machine), window):
                yield _Claim(start, min(end, arrives), Cause.BUFFER, machine)
        turns = self._turns.get(machine, [])
        # A step that takes no time at an unlimited buffer does not wait for its machine.
        if visit.start < visit.end or usage.buffers.get(machine) is not None:
            yield from (turn for turn in turns if turn.behind != row.order)
        for blocker, since in visit.blocked():
            yield _Claim(*usage.span(since, blocker.end), Cause.BUFFER, self._after(visit))
        yield from self._unattended(visit, once_arrived=True)
        yield from self._fetching(trip, window)
        yield from self._unattended(visit, once_arrived=False)
        yield _Claim(-_EVER, _EVER, Cause.HELD, machine)

    def _last_trip(self, trip: list[Task]) -> Iterator[_Claim]:
        yield from self._doing(trip, Cause.TRANSPORT)
        yield self._past
        yield from self._fetching(trip, self.usage.horizon)
        store = self.usage.plant.settings.finished_store
        yield _Claim(-_EVER, _EVER, Cause.HELD, store or "completion")

    def _doing(self, tasks: list[Task], cause: Cause) -> Iterator[_Claim]:
        for task in tasks:
            worker = task.vehicle if cause is Cause.TRANSPORT else task.facility
            yield _Claim(*self.usage.span(task.start, task.end), cause, worker)

    def _closed(self, kind: str, name: str, window: Span) -> Iterator[_Claim]:
        for start, end in _meeting(self.usage.closed((kind, name)), window):
            yield _Claim(start, end, Cause.CLOSED, name)

    def _take_turns(self, machine: str) -> Iterator[_Claim]:
        """A lot's turn runs from the end of the lot before it: the machine is kept for it."""
        since = -_EVER
        for visit in self.usage.sequences[machine]:
            until = self._clock.milliseconds(visit.end)
            yield _Claim(since, until, Cause.QUEUE, machine, visit.order)
            since = until

    def _unattended(self, visit: Visit, *, once_arrived: bool) -> Iterator[_Claim]:
        """The idle time before each of the lot's tasks that has an operator."""
        arrivals = {row.batch: row.arrive for row in visit.operations}
        since = -_EVER
        for task in visit.tasks:
            start, end = self.usage.span(task.start, task.end)
            if once_arrived:
                arrival = arrivals.get(task.batch or 0, visit.operations[0].arrive)
                since = max(since, self._clock.milliseconds(arrival))
            if task.operator is not None:
                yield _Claim(since, start, Cause.OPERATOR, task.operator)
            since = end

    def _fetching(self, trip: list[Task], window: Span) -> Iterator[_Claim]:
        """The waits before and during a trip by vehicle."""
        if not trip or trip[0].vehicle is None:
            return
        first, vehicle = trip[0], trip[0].vehicle
        begins, ends = self.usage.span(first.start, trip[-1].end)
        for claim in self._closed("vehicle", vehicle, window):
            yield claim._replace(end=min(claim.end, ends))
        for before, task in pairwise(trip):
            if task.operator is not None:
                wait = self.usage.span(before.end, task.start)
                yield _Claim(*wait, Cause.OPERATOR, task.operator)
        if first.operator is not None:
            # The driver is the cause from when the driver's last task outlasts the vehicle's.
            vehicle_free = self._free_since("vehicle", vehicle, first)
            if self._free_since("operator", first.operator, first) > vehicle_free:
                yield _Claim(vehicle_free, begins, Cause.OPERATOR, first.operator)
        yield _Claim(-_EVER, ends, Cause.VEHICLE, vehicle)

    def _free_since(self, kind: str, name: str, task: Task) -> int:
        """The end of the resource's last task or closed time before this task."""
        work = self.usage.work[kind, name]
        done = bisect_right(work, task.start, key=lambda other: other.end)
        past = -_EVER, self._clock.milliseconds(task.start)
        closed = _meeting(self.usage.closed((kind, name)), past)
        worked = self._clock.milliseconds(work[done - 1].end) if done else -_EVER
        return max(worked, closed[-1][1] if closed else -_EVER)

    def _after(self, visit: Visit) -> str:
        """The facility that the lot goes to next."""
        later = (each.facility for each in self.usage.visits[visit.order] if each.step > visit.step)
        return next(later, visit.facility)


def _meeting(spans: list[Span], window: Span) -> list[Span]:
    """Those of the rising spans that overlap the window."""
    first = bisect_right(spans, window[0], key=lambda span: span[1])
    return spans[first : bisect_right(spans, window[1] - 1, key=lambda span: span[0])]


def _settle(start: int, end: int, claims: Iterable[_Claim]) -> list[_Claim]:
    """Gives each instant of [start, end) to the first claim on it, and joins like neighbours."""
    free = [(start, end)] if start < end else []
    granted = []
    for claim in claims if free else ():
        if claim.start >= min(claim.end, end) or claim.end <= start:
            continue
        first = last = bisect_right(free, claim.start, key=lambda span: span[1])
        left = []
        while last < len(free) and free[last][0] < claim.end:
            opens, closes = free[last]
            granted.append(_Claim(max(opens, claim.start), min(closes, claim.end), *claim[2:]))
            left += [
                rest for rest in ((opens, claim.start), (claim.end, closes)) if rest[0] < rest[1]
            ]
            last += 1
        free[first:last] = left
        if not free:
            break
    joined: list[_Claim] = []
    for claim in sorted(granted):
        if joined and joined[-1][2:] == claim[2:]:
            joined[-1] = joined[-1]._replace(end=claim.end)
        else:
            joined.append(claim)
    return joined
