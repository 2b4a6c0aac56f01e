"""The search for flow shops, where all orders take one route, on the order in which they set out.

With no buffers, or one machine, that launch order is the whole plan. Elsewhere it is nearly so.
"""

from collections.abc import Callable

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.budget import Budget
from planner.engine.cooling import between, coolings
from planner.engine.dice import Dice, new_dice
from planner.engine.jit import Ints
from planner.schedule.features import (
    CALENDARS,
    JOB_SHOP,
    OWN_TARGETS,
    SETUPS,
    SUM_COUNTS,
    TIMED_TIES,
    WAITS,
    fits,
)
from planner.schedule.hours import on_clock
from planner.schedule.shop import Shop
from planner.schedule.solvers.blocking.lots import LEAST_GROUPS, in_groups, is_blocking
from planner.schedule.solvers.launch.walk import TOO_LONG, Narrow, Orders, anneal, new_launch
from planner.schedule.solvers.search.aim import Aim
from planner.schedule.solvers.search.network import Network
from planner.schedule.timetable import Timetable

#: With buffers. Without them, it supports what the blocking job search does.
SUPPORTS = JOB_SHOP - {WAITS} | {SETUPS, CALENDARS, SUM_COUNTS, OWN_TARGETS, TIMED_TIES}

#: First and last, in mean step times: for a makespan, for a sum, and after groups are joined.
_WORST, _SUM, _POLISH = (0.1, 0.035), (2.0, 0.01), (0.03, 0.01)
#: A cooling's moves for each order. A sum has deep valleys, and gains from many fresh starts.
_WORST_MOVES, _SUM_MOVES = 10**9, 3_000
#: Every other cooling begins at this share of the heat, and so only warms the best order up again.
_WARM = 0.15
#: The longest run, and how many are compared for the set-up that they leave behind.
_RUN, _SETUP_RUN, _TRIES = 8, 25, 30
#: The orders in a group of a large shop.
_GROUP = 300
_SLICE_WORK = 5_000_000
_MOST_SETUPS = 20_000_000
#: For a sum, a move takes time with the square of the orders.
_MOST_SUMMED = 500


def applies(shop: Shop, network: Network, aim: Aim) -> bool:
    """All orders take the same machines, each once, in the same sequence and on one calendar."""
    count = len(shop.orders)
    if not (fits(shop, SUPPORTS) or is_blocking(shop)) or np.ptp(np.bincount(shop.steps["order"])):
        return False
    by_option = network.lane, network.clock, network.floor
    lanes, clock, floor = (each[: len(shop.steps)].reshape(count, -1) for each in by_option)
    if count < 2 or (lanes != lanes[0]).any() or len(set(lanes[0])) < len(lanes[0]):
        return False
    if np.ptp(clock) or count * lanes.size * network.has_setups > _MOST_SETUPS:
        return False
    if aim.is_sum:
        return count <= _MOST_SUMMED
    return aim.targets is not None and not (np.ptp(floor) or np.ptp(aim.targets))


def share_of(shop: Shop) -> float:
    """Of the budget. What is left goes to tie-breaks, and to orders that overtake."""
    return 1.0 if is_blocking(shop) else 0.97 if len(shop.steps) == len(shop.orders) else 0.7


def search(
    shop: Shop,
    network: Network,
    aim: Aim,
    attempt: Attempt[Timetable],
    report: Callable[[Ints], object],
) -> None:
    """Each thread anneals on its own, and reports its records as sequences of steps.

    An iteration tries one run of orders at every place.
    """
    orders = _orders_of(shop, network, aim.is_sum)
    steps = np.arange(len(shop.steps)).reshape(orders.times.shape)

    def report_launch(launch: Ints) -> None:
        report(steps[launch].ravel())

    def solve_group(group: Ints, budget: Budget, dice: Dice) -> Ints:
        return _anneal(orders, group, budget, dice, _WORST, lambda _: None)

    report_launch(_first_launch(orders))
    temperatures = _SUM if orders.is_sum else _WORST
    if len(steps) >= LEAST_GROUPS * _GROUP:
        mixed = attempt.generator().permutation(len(steps))
        report_launch(in_groups(attempt, mixed, _GROUP, solve_group))
        temperatures = _POLISH
    assert attempt.best.solution is not None
    launch = np.lexsort(attempt.best.solution.start.reshape(steps.shape).T[::-1])

    def work(thread: int) -> None:
        dice = new_dice(attempt.generator(thread))
        _anneal(orders, launch, attempt.budget, dice, temperatures, report_launch)

    attempt.on_threads(work)


def _orders_of(shop: Shop, network: Network, is_sum: bool) -> Orders:
    """Times that are too long for narrow numbers are rounded, by a billionth of their sum."""
    options = np.arange(len(shop.steps)).reshape(len(shop.orders), -1)
    times, release = (network.time + network.wait)[options], network.floor[options[:, 0]]
    setups = np.zeros((times.shape[1], 1, 1), np.int64)
    if network.has_setups:
        # The order after the last stands for none.
        every = np.vstack([options, len(shop.options) + network.lane[options[0]]]).T
        setups = network.setups[
            network.setup_row[every][:, :, None] + network.setup_column[every][:, None]
        ]
    longest = release.max() + times.sum() + times.size * setups.max()
    coarse = 2 * longest // TOO_LONG + 1
    target = np.array(
        [on_clock(shop.hours, network.clock[0], due) for due in shop.targets[0].tolist()]
    )
    weight = (shop.weights[0] if is_sum else np.ones(len(times))).astype(np.float32)

    def narrow(values: Ints) -> Narrow:
        return np.ascontiguousarray(values.clip(-longest, longest) // coarse, np.int32)

    arrays = narrow(times), narrow(setups), narrow(release), narrow(target)
    return Orders(*arrays, weight, is_blocking(shop), is_sum)


def _anneal(
    orders: Orders,
    first: Ints,
    budget: Budget,
    dice: Dice,
    temperatures: tuple[float, float],
    report: Callable[[Ints], None],
) -> Ints:
    """The best launch order that it finds for some of the orders."""
    has_setups, times = orders.setups.size > len(orders.setups), orders.times[first]
    launch = new_launch(orders, first, _SETUP_RUN if has_setups else _RUN)
    unit = float(times.mean() + orders.setups.mean()) * float(orders.weight.mean()) or 1.0
    size = 1 + _SLICE_WORK // (times.size * (1 + len(first) // 8 * orders.is_sum) + 200)
    length = len(first) * (_SUM_MOVES if orders.is_sum else _WORST_MOVES)
    for number, stages in enumerate(coolings(budget, length, length, size)):
        hot, cold = temperatures[0] * (_WARM if number % 2 else 1), temperatures[1]
        launch.order[:] = launch.best
        for progress, moves in stages:
            before, heat = launch.record[0], unit * between(hot, cold, progress)
            anneal(orders, launch, dice, moves, heat, _TRIES if has_setups else 1)
            if launch.record[0] < before:
                report(launch.best)
    return launch.best


def _first_launch(orders: Orders) -> Ints:
    if orders.is_sum:
        return np.argsort(
            np.maximum(orders.target, orders.release + orders.times.sum(axis=1)), kind="stable"
        )
    # Neighbours of like size hold each other up little, and small ones fill a line fast.
    rising = np.argsort(orders.times.sum(axis=1), kind="stable")
    return np.concatenate([rising[::2], rising[1::2][::-1]])
