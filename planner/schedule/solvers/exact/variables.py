"""The variables that all constraints share: each step's option, and each operation's instants."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, TypeAlias

from ortools.sat.python import cp_model

from planner.model.calendars import Span
from planner.schedule.records import NONE, plain
from planner.schedule.shop import LOAD, UNLIMITED
from planner.schedule.solvers.exact.frame import Frame
from planner.schedule.times import batches_by_option, work_times

Time: TypeAlias = cp_model.LinearExpr | int
Flag: TypeAlias = cp_model.IntVar


class Variables:
    """A model under construction. `check_time` raises if building should be given up."""

    def __init__(self, frame: Frame, check_time: Callable[[], None]) -> None:
        self.frame, self.shop, self.check_time = frame, frame.shop, check_time
        self.model = cp_model.CpModel()
        self.always = self.model.new_constant(1)
        #: Whether one task comes before another, if they should meet on a resource.
        self.goes_first = cache(lambda task, other: self.flag())
        self.steps = plain(self.shop.steps)
        self.arcs = plain(self.shop.arcs)
        self.options = plain(self.shop.options)
        self.operations = plain(self.shop.operations)
        self.facilities = plain(self.shop.facilities)
        self.vehicles = plain(self.shop.vehicles)
        pairs = batches_by_option(self.shop)
        keys = zip(*(column.tolist() for column in pairs), strict=True)
        self._work = dict(zip(keys, work_times(self.shop, *pairs).tolist(), strict=True))
        self.chosen = [flag for step in self.steps for flag in self.one_of(len(options_of(step)))]
        self.start: list[cp_model.IntVar] = []
        #: When the machine has done with each batch. It stays until `end`.
        self.worked: list[Time] = []
        self.end: list[Time] = []
        for operation in range(len(self.operations)):
            self._add_instants(operation)
        # The moves fill in the rest. A batch is `dropped` when its drop-off is over.
        self.arrive: list[Time] = list(self.start)
        self.dropped: list[Time] = list(self.start)
        self.leave: list[Time] = list(self.end)
        #: By order: when each of its batches completes.
        self.done: list[list[Time]] = [[] for _ in self.shop.orders]

    def flag(self) -> Flag:
        return self.model.new_bool_var("")

    def time(self, window: Span) -> cp_model.IntVar:
        return self.model.new_int_var(window[0], max(window), "")

    def one_of(self, count: int, present: Flag | None = None) -> list[Flag]:
        """Flags of which exactly one is set if `present` is, and otherwise none."""
        present = self.always if present is None else present
        if count == 1:
            return [present]
        flags = [self.flag() for _ in range(count)]
        self.model.add_exactly_one([*flags, ~present])
        return flags

    def require(self, condition: Any, *flags: Any) -> None:
        """Adds a constraint that holds if all the flags are set."""
        self.model.add(condition).only_enforce_if([f for f in flags if f is not self.always])

    def interval(
        self, start: Time, end: Time, present: Flag, least: int = 0
    ) -> cp_model.IntervalVar:
        size = self.time((least, self.frame.horizon))
        return self.model.new_optional_interval_var(start, size, end, present, "")

    def pick(self, flags: Iterable[Flag], values: Iterable[int]) -> Time:
        """The value of whichever of these flags is the one that is set."""
        pairs = list(zip(flags, values, strict=True))
        least = min(value for _, value in pairs)
        return least + sum((value - least) * flag for flag, value in pairs if value > least)

    def machines(self, step: int) -> list[Any]:
        return [self.facilities[self.options[o].facility] for o in options_of(self.steps[step])]

    def work_times(self, operation: int, option: int) -> dict[int, int]:
        """A batch's load, run and unload, if they take time."""
        times = enumerate(self._work[operation, option], LOAD)
        return {activity: time for activity, time in times if time}

    def is_unbroken(self, operation: int, option: int) -> bool:
        """Whether the work follows the start without a pause, as nothing could hold it up."""
        machine = self.facilities[self.options[option].facility]
        return not (self.vehicles and machine.buffer == 0) and all(
            machine.calendar == NONE and not machine.attended >> activity & 1
            for activity in self.work_times(operation, option)
        )

    def may_block(self, step: int) -> bool:
        return any(machine.out_buffer != UNLIMITED for machine in self.machines(step))

    def _add_instants(self, operation: int) -> None:
        self.check_time()
        batch = self.operations[operation]
        step = self.steps[batch.step]
        earliest, latest = self.frame.windows[batch.step]
        # With no input buffer, a batch takes the machine a drop-off before its work begins.
        dropped_on = self.vehicles and any(row.buffer == 0 for row in self.machines(batch.step))
        start = self.time((self.shop.now if dropped_on else earliest, latest))
        worked: Time
        if len(options_of(step)) == 1 and self.is_unbroken(operation, step.first_option):
            worked = start + sum(self.work_times(operation, step.first_option).values())
        else:
            worked = self.time((earliest, latest))
        end = worked
        if self.may_block(batch.step):
            end = self.time((earliest, int(self.frame.deadline[step.order])))
            self.require(end >= worked)
        self.start.append(start)
        self.worked.append(worked)
        self.end.append(end)


def options_of(step: Any) -> range:
    return range(step.first_option, step.end_option)


def operations_of(step: Any) -> range:
    return range(step.first_operation, step.end_operation)
