"""The search for blocking flow shops, where the launch order decides everything."""

from collections.abc import Callable

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.budget import Budget
from planner.engine.dice import Dice, new_dice
from planner.engine.jit import Ints
from planner.schedule.shop import Shop
from planner.schedule.solvers.blocking.launch import TOO_LONG, anneal, departures, new_line
from planner.schedule.solvers.blocking.lots import (
    LEAST_GROUPS,
    cooling,
    in_groups,
    is_blocking,
    releases,
    step_times,
    timetable_of,
)
from planner.schedule.timetable import Timetable, offer

#: First and last, in mean step times. The second pair is for a launch order made of groups.
_TEMPERATURES, _POLISH = (0.1, 0.035), (0.03, 0.01)
#: The orders in a group of a large shop.
_GROUP = 300
_SLICE_WORK = 5_000_000


def applies(shop: Shop) -> bool:
    """Orders that are all there at once take the same machines, each once, in the same sequence."""
    if not is_blocking(shop) or np.ptp(releases(shop)) or np.ptp(np.bincount(shop.steps["order"])):
        return False
    routes = shop.options["facility"].reshape(len(shop.orders), -1)
    return bool((routes == routes[0]).all() and len(set(routes[0])) == len(routes[0]))


def search(shop: Shop, attempt: Attempt[Timetable]) -> None:
    """Each thread anneals on its own. An iteration tries one run of orders at every place."""
    times = step_times(shop).reshape(len(shop.orders), -1)

    def report(launch: Ints) -> None:
        start = _starts(times, launch)[:, :-1].ravel() + releases(shop)[0]
        offer(shop, attempt, timetable_of(shop, start))

    def solve_group(orders: Ints, budget: Budget, dice: Dice) -> Ints:
        return _anneal(times, orders, budget, dice, _TEMPERATURES, lambda _: None)

    launches, temperatures = [_light_at_both_ends(times)], _TEMPERATURES
    if known := attempt.best.solution:
        launches.append(np.lexsort(known.start.reshape(times.shape).T[::-1]))
    report(launches[0])
    if len(times) >= LEAST_GROUPS * _GROUP:
        mixed = attempt.generator().permutation(len(times))
        launches.append(in_groups(attempt, mixed, _GROUP, solve_group))
        temperatures = _POLISH
    launch = min(launches, key=lambda launch: _starts(times, launch)[:, -1].max())
    report(launch)

    def work(thread: int) -> None:
        dice = new_dice(attempt.generator(thread))
        _anneal(times, launch, attempt.budget, dice, temperatures, report)

    if len(times) > 1:
        attempt.on_threads(work)


def _anneal(
    times: Ints,
    launch: Ints,
    budget: Budget,
    dice: Dice,
    temperatures: tuple[float, float],
    report: Callable[[Ints], None],
) -> Ints:
    """The best launch order that it finds for these orders."""
    # Times too long for narrow numbers are rounded for the search, by a billionth of their sum.
    own = times[launch]
    narrow = (own // (2 * own.sum() // TOO_LONG + 1)).astype(np.int32)
    line, unit = new_line(narrow), float(narrow.mean())
    for steps, heat in cooling(budget, 1 + _SLICE_WORK // (own.size + 200), temperatures):
        before = line.best_makespan[0]
        anneal(line, dice, steps, heat * unit)
        if line.best_makespan[0] < before:
            report(launch[line.best_launch])
    return np.asarray(launch[line.best_launch])


def _light_at_both_ends(times: Ints) -> Ints:
    """Neighbours of like size block each other little, and small ones fill a line fast."""
    rising = np.argsort(times.sum(axis=1), kind="stable")
    return np.concatenate([rising[::2], rising[1::2][::-1]])


def _starts(times: Ints, launch: Ints) -> Ints:
    """[order, machine]: when an order takes a machine. One more column has its end."""
    left = np.zeros((times.shape[1] + 1, len(times) + 1), np.int64)
    departures(times[launch], left)
    starts = np.empty((len(times), len(left)), np.int64)
    starts[launch, 0], starts[launch, 1:] = left[0, :-1], left[:-1, 1:].T
    return starts
