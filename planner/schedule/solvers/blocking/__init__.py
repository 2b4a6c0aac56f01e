"""The search for blocking job shops."""

import math
from collections.abc import Iterator

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.budget import Budget
from planner.engine.cooling import between, cooling
from planner.engine.dice import Dice, new_dice
from planner.engine.jit import Ints
from planner.schedule.records import NONE
from planner.schedule.shop import Shop
from planner.schedule.solvers.blocking.events import new_events, routes_of
from planner.schedule.solvers.blocking.insertion import new_insertion
from planner.schedule.solvers.blocking.lots import (
    LEAST_GROUPS,
    in_groups,
    is_blocking,
    releases,
    step_times,
    timetable_of,
)
from planner.schedule.solvers.blocking.rebuild import BEST, PRESENT, anneal, new_plans
from planner.schedule.timetable import Timetable, offer

#: First and last, in mean step times. The second pair is for a plan made of groups.
_TEMPERATURES, _POLISH = (0.42, 0.2), (0.2, 0.05)
#: The orders in a group of a large shop.
_GROUP = 60
#: An insertion fills a table of the longest order's steps by all steps.
_LARGEST_TABLE = 20_000_000
_SLICE_WORK = 2_000_000


def applies(shop: Shop) -> bool:
    return is_blocking(shop) and bool(_lengths(shop).max() * len(shop.steps) <= _LARGEST_TABLE)


def search(shop: Shop, attempt: Attempt[Timetable]) -> None:
    """Each thread anneals on its own. An iteration takes some orders out and puts them back."""
    times, orders = step_times(shop), np.argsort(releases(shop), kind="stable")

    def solve_group(group: Ints, budget: Budget, dice: Dice) -> Ints:
        annealer = _Annealer(shop, times, group, dice, [])
        for _ in annealer.records(budget, _TEMPERATURES):
            pass
        return annealer.best_sequence()

    sequences, temperatures = [], _TEMPERATURES
    if known := attempt.best.solution:
        sequences.append(known.steps_in_order(shop))
    if len(orders) >= LEAST_GROUPS * _GROUP:
        in_line = _Annealer(shop, times, orders, new_dice(attempt.generator()), [])
        offer(shop, attempt, timetable_of(shop, in_line.best_starts()))
        sequences.append(in_groups(attempt, orders, _GROUP, solve_group))
        temperatures = _POLISH

    def work(thread: int) -> None:
        annealer = _Annealer(shop, times, orders, new_dice(attempt.generator(thread)), sequences)
        for _ in annealer.records(attempt.budget, temperatures):
            offer(shop, attempt, timetable_of(shop, annealer.best_starts()))

    attempt.on_threads(work)


def _lengths(shop: Shop) -> Ints:
    return np.asarray(shop.orders["last_step"] - shop.orders["first_step"] + 1)


class _Annealer:
    """Anneals some of a shop's orders, from the best of some sequences of their steps."""

    def __init__(
        self, shop: Shop, times: Ints, orders: Ints, dice: Dice, sequences: list[Ints]
    ) -> None:
        lengths = _lengths(shop)[orders]
        shifts = shop.orders["first_step"][orders] - (lengths.cumsum() - lengths)
        steps = np.arange(lengths.sum()) + shifts.repeat(lengths)
        facility = shop.options["facility"]
        routes = routes_of(lengths, facility[steps], times[steps], releases(shop)[orders])
        self._arrays = routes, new_events(routes), new_insertion(routes)
        self._dice, self._plans = dice, new_plans(routes)
        self._unit = float(times[steps].mean())
        self._slice = 1 + _SLICE_WORK // ((int(lengths.max()) + 10) * len(steps) + 100)
        self._step_of = np.full(len(routes.time), NONE)
        self._step_of[routes.machine != NONE] = steps
        self._event_of = np.zeros(len(times), np.uint32)
        self._event_of[steps] = np.flatnonzero(routes.machine != NONE)
        # Orders that keep one sequence on every machine cannot deadlock. Another start might.
        for sequence in steps, *sequences:
            by_machine = sequence[np.argsort(facility[sequence], kind="stable")]
            self._plans.turns[PRESENT] = self._event_of[by_machine]
            anneal(*self._arrays, self._plans, dice, 0, 0.0)
        self._plans.turns[PRESENT] = self._plans.turns[BEST]

    def records(self, budget: Budget, temperatures: tuple[float, float]) -> Iterator[None]:
        """Spends the budget. It pauses at the start, and after each slice that sets a record."""
        yield
        for progress, steps in cooling(budget, math.inf, self._slice):
            heat = between(*temperatures, progress)
            before = self._plans.makespan[BEST]
            anneal(*self._arrays, self._plans, self._dice, steps, heat * self._unit)
            if self._plans.makespan[BEST] < before:
                yield

    def best_sequence(self) -> Ints:
        """The steps in a sequence that each machine keeps."""
        return np.asarray(self._step_of[self._plans.turns[BEST]])

    def best_starts(self) -> Ints:
        routes, events, _ = self._arrays
        best = new_plans(routes)
        best.turns[PRESENT] = self._plans.turns[BEST]
        anneal(*self._arrays, best, self._dice, 0, 0.0)
        return np.asarray(events.head[self._event_of])
