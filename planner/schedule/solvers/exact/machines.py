"""Rules 1 to 3 and 12: the work on each batch, and each machine's lots and set-ups."""

from collections import defaultdict
from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple

from ortools.sat.python import cp_model

from planner.schedule.records import NEVER, NONE
from planner.schedule.shop import LOAD, SETUP, UNLIMITED
from planner.schedule.solvers.exact.activities import Activities, Activity
from planner.schedule.solvers.exact.tours import Link, Stop, add_tour
from planner.schedule.solvers.exact.variables import Time, Variables, operations_of, options_of
from planner.schedule.times import setup_time


class Hold(NamedTuple):
    """A lot has its machine from the start of its set-up to the end of its last batch."""

    stop: Stop
    interval: cp_model.IntervalVar


class Machines:
    def __init__(self, v: Variables, activities: Activities) -> None:
        self._v, self._activities = v, activities
        #: The steps and the links between them, for each machine whose set-ups depend on the order.
        self.tours: list[tuple[list[int], list[Link]]] = []
        shop = v.shop
        #: Whether a batch could gain by taking a machine before its work can begin.
        self._takes_early = (shop.steps["planned_start"] != NEVER).any() or any(
            row.buffer != UNLIMITED or row.out_buffer != UNLIMITED for row in v.facilities
        )
        users = defaultdict(list)
        for option, choice in enumerate(v.options):
            if not choice.passes:
                users[choice.facility].append(option)
        for step in v.steps:
            for operation in operations_of(step):
                self._work(operation, options_of(step))
            for earlier, later in pairwise(operations_of(step)):
                v.require(v.start[later] >= v.end[earlier])
        for options in users.values():
            self._sequence(options)

    def _work(self, operation: int, options: range) -> None:
        v, batch = self._v, self._v.operations[operation]
        v.check_time()
        start, worked = v.start[operation], v.worked[operation]
        if batch.earliest or batch.latest < NEVER:
            v.model.add_linear_constraint(start, batch.earliest, batch.latest)
        totals = [sum(v.work_times(operation, option).values()) for option in options]
        if len(options) > 1:
            least = v.model.new_int_var_from_domain(cp_model.Domain.from_values(totals), "")
            for option, total in zip(options, totals, strict=True):
                v.require(least == total, v.chosen[option])
            if all(v.is_unbroken(operation, option) for option in options):
                v.require(worked == start + least)
                return
            v.require(worked >= start + least)
        elif v.is_unbroken(operation, options[0]):
            return
        for option in options:
            v.require(worked == self._chain(operation, option), v.chosen[option])

    def _chain(self, operation: int, option: int) -> Time:
        """Places the load, the run and the unload, and gives their end."""
        v, choice = self._v, self._v.options[option]
        machine, chosen, start = v.facilities[choice.facility], v.chosen[option], v.start[operation]
        times = v.work_times(operation, option)
        clock = v.dropped[operation] if v.vehicles and machine.buffer == 0 else start
        prompt = machine.buffer != 0 and (LOAD in times or not self._takes_early)
        window = v.frame.windows[choice.step]
        # Unattended activities in a row never wait, so they are one block. Attended ones are not.
        for _, block in groupby(times, lambda kind: machine.attended & 1 << kind):
            kinds = list(block)
            duration, place = sum(times[kind] for kind in kinds), [choice.facility] * 2
            activity = Activity(operation, kinds[0], duration, chosen, window, machine, *place)
            if activity.attended or machine.calendar != NONE:
                begins, ends = self._activities.add(activity)
                v.require(begins == clock if prompt else begins >= clock, chosen)
                clock = ends
            else:
                clock += duration
            prompt = False
        return clock

    def _sequence(self, options: list[int]) -> None:
        v = self._v
        steps = [v.options[option].step for option in options]
        times = self._setup_times(options)
        possible = (
            [
                {row[later] for earlier, row in enumerate(times) if earlier != later}
                for later in range(len(options))
            ]
            if times
            else [{0}] * len(options)
        )
        setups = [
            min(values) if len(values) == 1 else v.time((0, max(values))) for values in possible
        ]
        holds = [self._hold(*pair) for pair in zip(options, setups, strict=True)]
        v.model.add_no_overlap(hold.interval for hold in holds)
        turn = [v.steps[step].held or NEVER for step in steps]
        held = sorted((lot for lot in range(len(steps)) if turn[lot] < NEVER), key=turn.__getitem__)
        others = (
            [(held[-1], lot) for lot in range(len(steps)) if turn[lot] == NEVER] if held else []
        )
        for earlier, later in [*pairwise(held), *others]:
            v.require(holds[later].stop.start >= holds[earlier].stop.end, holds[later].stop.present)
        if any(len(values) > 1 for values in possible):
            stops = [hold.stop for hold in holds]
            links = add_tour(v, stops, lambda a, b: NEVER if a != NONE and turn[a] > turn[b] else 0)
            self.tours.append((steps, links))
            brought: list[list[Time]] = [[] for _ in options]
            for earlier, later, flag in links:
                brought[later].append(times[earlier][later] * flag)
            for setup, terms in zip(setups, brought, strict=True):
                if not isinstance(setup, int):
                    v.require(setup == cp_model.LinearExpr.sum(terms))

    def _setup_times(self, options: list[int]) -> list[list[int]]:
        """[earlier][later], with a last row for going first. Empty if there are no set-ups."""
        v = self._v
        machine = v.facilities[v.options[options[0]].facility]
        if machine.first_changeover == NONE and not any(v.options[o].setup for o in options):
            return []
        parts = v.shop.orders["part"].tolist()
        steps = [v.options[option].step for option in options]
        kinds = [(parts[v.steps[step].order], v.steps[step].number) for step in steps]
        example = dict(zip(kinds, steps, strict=True))

        @cache
        def after(step: int) -> list[int]:
            v.check_time()
            return [int(setup_time(v.shop, step, option)) for option in options]

        return [*(after(example[kind]) for kind in kinds), after(NONE)]

    def _hold(self, option: int, setup: Time) -> Hold:
        v, choice = self._v, self._v.options[option]
        step, chosen = v.steps[choice.step], v.chosen[option]
        first, last = step.first_operation, step.end_operation - 1
        start, work = v.start[first], int(v.frame.lots.work[option])
        window = v.shop.now, int(v.frame.deadline[step.order])
        begins, rigid = self._set_up(option, setup)
        stop = Stop((choice.step,), chosen, begins, v.end[last], window)
        if (
            rigid
            and first == last
            and v.is_unbroken(first, option)
            and not v.may_block(choice.step)
        ):
            assert isinstance(setup, int)
            fixed = v.model.new_optional_fixed_size_interval_var
            return Hold(stop, fixed(start - setup, setup + work, chosen, ""))
        least = work + int(v.frame.lots.setup[option])
        return Hold(stop, v.interval(begins, stop.end, chosen, least))

    def _set_up(self, option: int, setup: Time) -> tuple[Time, bool]:
        """When the set-up begins, and whether that is a fixed time before the first start."""
        v, choice = self._v, self._v.options[option]
        machine, chosen = v.facilities[choice.facility], v.chosen[option]
        first = v.steps[choice.step].first_operation
        start, window = v.start[first], (v.shop.now, v.frame.windows[choice.step][1])
        may_wait = machine.calendar != NONE or machine.attended >> SETUP & 1
        if isinstance(setup, int) and not (setup and may_wait):
            if setup:
                v.require(start >= v.shop.now + setup, chosen)
            return start - setup, True
        begins = v.time(window)
        if not may_wait:
            v.require(begins == start - setup, chosen)
            return begins, False
        needed = chosen
        if not isinstance(setup, int):
            needed = v.flag()
            v.require(setup > 0, needed)
            v.require(setup == 0, ~needed)
            v.require(begins == start, chosen, ~needed)
        activity = Activity(first, SETUP, setup, needed, window, machine, *[choice.facility] * 2)
        opening, ending = self._activities.add(activity)
        v.require(begins == opening, needed)
        v.require(ending <= start, needed)
        v.require(begins <= start - setup, chosen)
        return begins, False
