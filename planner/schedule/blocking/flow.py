"""The search for blocking flow shops, where the launch order decides everything."""

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.dice import new_dice
from planner.engine.jit import Ints
from planner.schedule.blocking.launch import TOO_LONG, anneal, departures, new_line
from planner.schedule.blocking.lots import cool, is_blocking, releases, step_times, timetable_of
from planner.schedule.shop import Shop
from planner.schedule.timetable import Timetable, offer

#: Temperatures, in mean step times.
_HOT, _COLD = 0.1, 0.035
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
    launches = [_light_at_both_ends(times)]
    if known := attempt.best.solution:
        launches.append(np.lexsort(known.start.reshape(times.shape).T[::-1]))
    launch = min(launches, key=lambda launch: _starts(times, launch)[:, -1].max())

    def report(launch: Ints) -> None:
        start = _starts(times, launch)[:, :-1].ravel() + releases(shop)[0]
        offer(shop, attempt, timetable_of(shop, start))

    report(launch)
    # Times too long for narrow numbers are rounded for the search, by a billionth of their sum.
    narrow = (times // (2 * times.sum() // TOO_LONG + 1)).astype(np.int32)
    size = 1 + _SLICE_WORK // (times.size + 200)

    def work(thread: int) -> None:
        line, dice = new_line(narrow, launch), new_dice(attempt.generator(thread))

        def advance(steps: int, temperature: float) -> None:
            before = line.best_makespan[0]
            anneal(line, dice, steps, temperature)
            if line.best_makespan[0] < before:
                report(line.best_launch)

        cool(attempt.budget, size, float(narrow.mean()), (_HOT, _COLD), advance)

    if len(times) > 1:
        attempt.on_threads(work)


def _light_at_both_ends(times: Ints) -> Ints:
    """Neighbours of like size block each other little, and small ones fill and empty a line fast."""
    rising = np.argsort(times.sum(axis=1), kind="stable")
    return np.concatenate([rising[::2], rising[1::2][::-1]])


def _starts(times: Ints, launch: Ints) -> Ints:
    """[order, machine]: when an order takes a machine. One more column has its end."""
    left = np.zeros((times.shape[1] + 1, len(times) + 1), np.int64)
    departures(times[launch], left)
    starts = np.empty((len(times), len(left)), np.int64)
    starts[launch, 0], starts[launch, 1:] = left[0, :-1], left[:-1, 1:].T
    return starts
