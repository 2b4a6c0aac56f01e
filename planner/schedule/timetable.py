"""A solution to a shop, and what it is worth."""

from dataclasses import dataclass, field

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.jit import Ints
from planner.schedule.objective.forms import measures, worth
from planner.schedule.records import NEVER, Records, record
from planner.schedule.shop import Shop

#: `work` is the operation (a lot's first, for its set-up) or the trip; see `shop.delivery`.
TASK = record("work", "activity", "vehicle", "operator", "start", "end")


@dataclass(frozen=True)
class Timetable:
    """An option for each step, four instants for each operation, and when each order completes.

    `tasks` holds only the work of vehicles and operators. The rest follows from the instants: an
    unattended set-up ends as late as it can, and an unattended load, run or unload begins as early.
    """

    option: Ints
    arrive: Ints
    start: Ints
    end: Ints
    leave: Ints
    completion: Ints
    tasks: Records = field(default_factory=lambda: np.empty(0, TASK))
    #: Steps in an order that each machine keeps. Needed only if lots of no time share an instant.
    sequence: Ints | None = None

    def moved(self, shop: Shop) -> int:
        """How many steps differ from the start plan in their machine or start."""
        steps, planned = shop.steps, shop.steps["planned_start"]
        kept = self.option == steps["planned_option"]
        kept &= self.start[steps["first_operation"]] == planned
        return int(((planned != NEVER) & ~kept).sum())

    def steps_in_order(self, shop: Shop) -> Ints:
        """All steps, in an order that agrees with every machine's."""
        if self.sequence is not None:
            return self.sequence
        first, last = shop.steps["first_operation"], shop.steps["end_operation"] - 1
        return np.lexsort((self.end[last], self.start[first]))

    def steps_by_start(self, shop: Shop) -> Ints:
        """The same by start, where those of one order that share an instant are put in turn."""
        steps = self.steps_in_order(shop)
        steps = steps[np.argsort(self.start[shop.steps["first_operation"][steps]], kind="stable")]
        steps[np.argsort(shop.steps["order"][steps], kind="stable")] = np.arange(len(steps))
        return steps


def in_units(shop: Shop, ticks: float) -> float:
    return float(ticks) * shop.tick / shop.unit


def score(shop: Shop, timetable: Timetable) -> tuple[float, float]:
    """The objective in the plant's unit, and all the tie-breaks as one number."""
    if len(shop.orders) == 0:
        return 0.0, 0.0
    measured = measures(shop, timetable.completion, timetable.moved(shop))
    return in_units(shop, worth(shop, measured)), worth(shop, measured, tie=True)


def offer(shop: Shop, attempt: Attempt[Timetable], timetable: Timetable) -> bool:
    """Keeps the timetable if it is the best so far."""
    return attempt.best.offer(timetable, *score(shop, timetable))
