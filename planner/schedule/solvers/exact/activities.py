"""Rules 9 and 10: one activity in open time, with the operators who may attend it."""

from collections import defaultdict
from itertools import pairwise
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from planner.model.calendars import Span
from planner.schedule.records import NONE
from planner.schedule.shop import DROPOFF, HAUL, PICKUP
from planner.schedule.solvers.exact.tours import Stop, add_travel
from planner.schedule.solvers.exact.variables import Flag, Time, Variables


class Activity(NamedTuple):
    """Work that happens, and then takes time, if `present` is set."""

    work: int
    kind: int
    duration: Time
    present: Flag
    window: Span
    #: The record of its facility or vehicle.
    resource: Any
    origin: int
    destination: int
    vehicle: int = NONE

    @property
    def attended(self) -> bool:
        return bool(self.resource.attended >> self.kind & 1)


class Task(NamedTuple):
    """An operator's piece of an activity, or the whole of a vehicle's unattended one."""

    activity: Activity
    operator: int
    stop: Stop


class Activities:
    def __init__(self, v: Variables) -> None:
        self._v = v
        self.tasks: list[Task] = []
        self._busy: dict[int, list[cp_model.IntervalVar]] = defaultdict(list)

    def add(self, activity: Activity) -> tuple[Time, Time]:
        """The start of its first task, and the end of its last."""
        v = self._v
        v.check_time()
        start, resource = v.time(activity.window), activity.resource
        crew = v.shop.skills[resource.first_skill : resource.end_skill].tolist()
        hours = v.shop.operators["calendar"][crew].tolist() if activity.attended else []
        unbroken = all(calendar == NONE for calendar in [resource.calendar, *hours])
        if unbroken and isinstance(activity.duration, int):
            end: Time = start + activity.duration
        else:
            end = v.time(activity.window)
            least = start + activity.duration
            v.require(end == least if unbroken else end >= least, activity.present)
        shortest = activity.duration if isinstance(activity.duration, int) else 1
        task = activity.work, activity.kind
        whole = Stop(task, activity.present, start, end, activity.window, shortest)
        if not activity.attended:
            if not unbroken:
                self._pause_while_closed(activity, whole)
            if activity.vehicle != NONE:
                self.tasks.append(Task(activity, NONE, whole))
        elif unbroken:
            for operator, flag in zip(crew, v.one_of(len(crew), activity.present), strict=True):
                self._give(activity, operator, whole._replace(present=flag), activity.duration)
        else:
            self._split(activity, whole, dict(zip(crew, hours, strict=True)))
        return start, end

    def sequence_operators(self) -> None:
        """Each does one task at a time, and walks in between."""
        for operator, intervals in self._busy.items():
            self._v.model.add_no_overlap(intervals)
            if self._v.shop.walk[:, :, operator].any():
                self._walk(operator, [task for task in self.tasks if task.operator == operator])

    def _give(
        self, activity: Activity, operator: int, stop: Stop, size: Time
    ) -> cp_model.IntervalVar:
        interval = self._v.model.new_optional_interval_var(
            stop.start, size, stop.end, stop.present, ""
        )
        self.tasks.append(Task(activity, operator, stop))
        self._busy[operator].append(interval)
        return interval

    def _spans(self, window: Span, *calendars: int) -> list[Span]:
        spans = self._v.frame.open_spans(*calendars)
        return [span for span in spans if span[1] > window[0] and span[0] < window[1]]

    def _pause_while_closed(self, activity: Activity, whole: Stop) -> None:
        """Its start and end are its duration apart on a clock that stands still in closed time."""
        v, present = self._v, activity.present
        spans = self._spans(activity.window, activity.resource.calendar)
        if not spans:
            v.require(False, present)
            return
        v.require(whole.start >= spans[0][0], present)
        v.require(whole.end <= spans[-1][1], present)
        paused: Time = 0
        for (_, closes), (opens, _) in pairwise(spans):
            starts_after, ends_after = v.flag(), v.flag()
            v.require(whole.start >= opens, present, starts_after)
            v.require(whole.start < closes, present, ~starts_after)
            v.require(whole.end > opens, present, ends_after)
            v.require(whole.end <= closes, present, ~ends_after)
            across = v.flag()
            v.require(across == ends_after - starts_after)
            paused += (opens - closes) * across
        v.require(whole.end == whole.start + activity.duration + paused, present)

    def _split(self, activity: Activity, whole: Stop, crew: dict[int, int]) -> None:
        """A piece ends early only at a closing, so an operator has at most one per open span."""
        v, (earliest, latest) = self._v, activity.window
        chances = [
            (operator, span)
            for operator, calendar in crew.items()
            for span in self._spans(activity.window, activity.resource.calendar, calendar)
        ]
        firsts, lasts = (v.one_of(len(chances), activity.present) for _ in range(2))
        lengths, intervals = [], []
        for (operator, (opens, closes)), first, last in zip(chances, firsts, lasts, strict=True):
            window = max(opens, earliest), min(closes, latest)
            task = *whole.task, operator, opens
            piece = Stop(task, v.flag(), v.time(window), v.time(window), window, 1)
            lengths.append(v.time((0, window[1] - window[0])))
            intervals.append(self._give(activity, operator, piece, lengths[-1]))
            v.require(lengths[-1] > 0, piece.present)
            v.require(lengths[-1] == 0, ~piece.present)
            v.require(piece.start >= whole.start, piece.present)
            v.require(piece.end <= whole.end, piece.present)
            v.require(piece.start == whole.start, first)
            v.require(piece.end == whole.end, last)
            v.require(piece.end == closes, piece.present, ~last)
            for cause, effect in (
                (first, piece.present),
                (last, piece.present),
                (piece.present, activity.present),
            ):
                v.model.add_implication(cause, effect)
        v.require(sum(lengths) == activity.duration, activity.present)
        if len(crew) > 1:
            v.model.add_no_overlap(intervals)

    def _walk(self, operator: int, tasks: list[Task]) -> None:
        shop = self._v.shop
        walk, home = shop.walk[:, :, operator].tolist(), int(shop.operators[operator].home)

        def gap(earlier: int, later: int) -> int:
            coming = tasks[later].activity
            there = coming.destination if coming.kind == DROPOFF else coming.origin
            if earlier == NONE:
                return 0 if home == NONE else int(walk[home][there])
            last = tasks[earlier].activity
            if last is coming and last.kind == HAUL:
                return 0
            return int(walk[last.origin if last.kind == PICKUP else last.destination][there])

        add_travel(self._v, [task.stop for task in tasks], gap)
