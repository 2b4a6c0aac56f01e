"""The search for blocking job shops."""

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.dice import new_dice
from planner.engine.jit import Ints
from planner.schedule.blocking.events import Routes, new_events
from planner.schedule.blocking.insertion import new_insertion
from planner.schedule.blocking.lots import cool, is_blocking, releases, step_times, timetable_of
from planner.schedule.blocking.rebuild import BEST, PRESENT, anneal, new_plans
from planner.schedule.graph.network import Links
from planner.schedule.shop import NEVER, Shop
from planner.schedule.timetable import Timetable, offer

#: Temperatures, in mean step times.
_HOT, _COLD = 0.8, 0.3
#: An insertion fills a table of the longest order's steps by all steps.
_LARGEST_TABLE = 20_000_000
_SLICE_WORK = 2_000_000
P = [2, 2, 3, 0]


def applies(shop: Shop) -> bool:
    return is_blocking(shop) and _table_size(shop) <= _LARGEST_TABLE


def search(shop: Shop, attempt: Attempt[Timetable]) -> None:
    """Each thread anneals on its own. An iteration takes some orders out and puts them back."""
    routes = _routes_of(shop)
    mean = float(step_times(shop).mean())
    size = 1 + _SLICE_WORK // (_table_size(shop) + 10 * len(shop.steps) + 100)
    # With the orders in one sequence on every machine, there is no deadlock.
    in_line = np.argsort(releases(shop)[shop.steps["order"]], kind="stable")
    sequences = [in_line]
    if known := attempt.best.solution:
        sequences.append(known.steps_in_order(shop))

    def work(thread: int) -> None:
        annealer = _Annealer(shop, attempt, routes, thread)
        annealer.begin([_turns_of(shop, sequence) for sequence in sequences])
        cool(attempt.budget, size, mean, (_HOT, _COLD), annealer.advance)

    attempt.on_threads(work)


class _Annealer:
    def __init__(
        self, shop: Shop, attempt: Attempt[Timetable], routes: Routes, thread: int
    ) -> None:
        self._shop, self._attempt, self._routes = shop, attempt, routes
        self._events, self._work = new_events(routes), new_insertion(routes)
        self._dice = new_dice(attempt.generator(thread))
        self._plans = new_plans(routes, self._events.turns, P)
        self._offered = NEVER

    def begin(self, candidates: list[Links]) -> None:
        """Takes the shortest. One that deadlocks, by letting a step of no time slip through a
        busy machine, is passed over.
        """
        for turns in candidates:
            self._plans.turns[PRESENT] = turns
            self.advance(0, 0.0)
        self._plans.turns[PRESENT] = self._plans.turns[BEST]

    def advance(self, steps: int, temperature: float) -> None:
        routes, events, plans = self._routes, self._events, self._plans
        anneal(routes, events, self._work, plans, self._dice, steps, temperature)
        if plans.makespan[BEST] < self._offered:
            self._offered = plans.makespan[BEST]
            best = new_plans(routes, plans.turns[BEST], P)
            anneal(routes, events, self._work, best, self._dice, 0, 0.0)
            start = events.head[routes.machine >= 0]
            offer(self._shop, self._attempt, timetable_of(self._shop, start))


def _table_size(shop: Shop) -> int:
    longest = (shop.orders["last_step"] - shop.orders["first_step"]).max() + 1
    return int(longest) * len(shop.steps)


def _event_of(shop: Shop, steps: Ints) -> Ints:
    return np.asarray(steps + shop.steps["order"][steps] + 1)


def _turns_of(shop: Shop, sequence: Ints) -> Links:
    by_machine = sequence[np.argsort(shop.options["facility"][sequence], kind="stable")]
    return _event_of(shop, by_machine).astype(np.uint32)


def _routes_of(shop: Shop) -> Routes:
    count = len(shop.steps) + len(shop.orders) + 1
    first_event = np.append(_event_of(shop, shop.orders["first_step"]), count)
    order = np.append(0, np.arange(len(shop.orders)).repeat(np.diff(first_event)))
    starts = _event_of(shop, np.arange(len(shop.steps)))
    machine, (time, release) = np.full(count, -1), np.zeros((2, count), np.int64)
    machine[starts] = np.unique(shop.options["facility"], return_inverse=True)[1]
    time[starts], release[first_event[:-1]] = step_times(shop), releases(shop)
    before = time.cumsum() - time
    previous = np.zeros(count, np.uint32)
    previous[starts + 1] = starts
    return Routes(
        first_event=first_event,
        first_turn=np.append(0, np.bincount(machine[starts]).cumsum()),
        order=order,
        machine=machine,
        time=time,
        left=before[first_event[order + 1] - 1] - before,
        release=release,
        previous=previous,
    )
