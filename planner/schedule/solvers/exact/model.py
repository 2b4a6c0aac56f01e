"""The whole model: variables, constraints and objective, with plans going in and coming out."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from planner.engine.jit import Ints
from planner.schedule.records import NEVER, NONE
from planner.schedule.solvers.exact.activities import Activities
from planner.schedule.solvers.exact.arcs import add_arcs
from planner.schedule.solvers.exact.buffers import add_buffers
from planner.schedule.solvers.exact.frame import Frame
from planner.schedule.solvers.exact.machines import Machines
from planner.schedule.solvers.exact.moves import Moves
from planner.schedule.solvers.exact.variables import Variables
from planner.schedule.timetable import TASK, Timetable

#: Gives the value of an expression in a solution.
Reader = Callable[[Any], int]


class Model:
    def __init__(self, frame: Frame, check_time: Callable[[], None]) -> None:
        self.variables = v = Variables(frame, check_time)
        self._activities = Activities(v)
        self._moves = Moves(v, self._activities)
        self._machines = Machines(v, self._activities)
        add_buffers(v)
        add_arcs(v)
        self._activities.sequence_operators()

    def hint(self, timetable: Timetable) -> None:
        """Suggests a plan's options, starts and vehicles. The solver works out the rest."""
        v = self.variables
        chosen = np.isin(np.arange(len(v.options)), timetable.option)
        hints: list[tuple[cp_model.IntVar, int]] = [
            *zip(v.chosen, chosen.tolist(), strict=True),
            *zip(v.start, timetable.start.tolist(), strict=True),
        ]
        carried = set(timetable.tasks[["work", "vehicle"]].tolist())
        for vehicle, trips in self._moves.trips.items():
            hints += ((trip.way.taken, 0) for trip in trips if (trip.work, vehicle) not in carried)
        # Flags are shared where they can be, and a variable may be hinted only once.
        for variable, value in {hint[0].index: hint for hint in hints}.values():
            v.model.add_hint(variable, int(value))

    def timetable(self, value: Reader) -> Timetable:
        v, shop = self.variables, self.variables.shop
        option = np.flatnonzero([value(flag) for flag in v.chosen])
        arrive, start, end, leave = (
            np.array([value(time) for time in times])
            for times in (v.arrive, v.start, v.end, v.leave)
        )
        # Rule 6, for the moves that have no variables of their own.
        before, origin = shop.operations["before"], shop.operations["origin"]
        facility = shop.options["facility"][option][shop.operations["step"]]
        origin = np.where(before == NONE, origin, facility[before])
        stays = (origin == NONE) | (origin == facility)
        arrive[stays] = start[stays]
        leave[before[stays & (before != NONE)]] = start[stays & (before != NONE)]
        at_store = (shop.operations["after"] == NONE) & (facility == shop.finished_store)
        leave[at_store] = end[at_store]
        completion = np.array([max(map(value, times)) for times in v.done])
        tasks = np.array(list(self._tasks(value)), TASK)
        first, last = shop.steps["first_operation"], shop.steps["end_operation"] - 1
        sequence = np.lexsort((self._ranks(value), end[last], start[first]))
        return Timetable(option, arrive, start, end, leave, completion, tasks, sequence)

    def _tasks(self, value: Reader) -> Iterator[tuple[int, ...]]:
        for activity, operator, stop in self._activities.tasks:
            if value(stop.present):
                start, end = value(stop.start), value(stop.end)
                for opens, closes in self.variables.frame.open_spans(activity.resource.calendar):
                    if opens < end and start < closes:
                        times = max(start, opens), min(end, closes)
                        yield activity.work, activity.kind, activity.vehicle, operator, *times

    def _ranks(self, value: Reader) -> Ints:
        """Each step's turn on its machine, where the instants may not show it."""
        held = self.variables.shop.steps["held"]
        ranks = np.where(held == 0, NEVER, held)
        for steps, links in self._machines.tours:
            following = {earlier: later for earlier, later, flag in links if value(flag)}
            lot = NONE
            for rank in range(len(following)):
                lot = following[lot]
                ranks[steps[lot]] = rank
        return ranks
