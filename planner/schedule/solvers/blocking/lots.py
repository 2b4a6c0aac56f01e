"""Which shops are blocking ones, their lots' times, and how a large one is solved in groups."""

from collections.abc import Callable

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.budget import Budget
from planner.engine.dice import Dice, new_dice
from planner.engine.jit import Ints
from planner.schedule.features import INPUT_BUFFERS, JOB_SHOP, OUT_BUFFERS, fits
from planner.schedule.shop import Shop
from planner.schedule.times import lot_times
from planner.schedule.timetable import Timetable

#: A shop is large if it makes this many groups, and then spends this share of the budget on them.
LEAST_GROUPS, _GROUPS_SHARE = 8, 0.8

SUPPORTS = JOB_SHOP | {INPUT_BUFFERS, OUT_BUFFERS}


def is_blocking(shop: Shop) -> bool:
    """Whether no machine has a buffer, and no order ends with a wait."""
    used = shop.facilities[shop.options["facility"]]
    return (
        len(used) > 0
        and fits(shop, SUPPORTS)
        and not (used["buffer"] | used["out_buffer"]).any()
        and not shop.options["wait"][shop.orders["last_step"]].any()
    )


def step_times(shop: Shop) -> Ints:
    """The least time that each step keeps its machine, on which it also spends its wait."""
    return np.asarray(lot_times(shop).sum(axis=1) + shop.options["wait"])


def releases(shop: Shop) -> Ints:
    return np.asarray(shop.operations["ready"][shop.orders["first_step"]])


def timetable_of(shop: Shop, start: Ints) -> Timetable:
    """A lot leaves a machine as it starts on the next."""
    last = shop.orders["last_step"]
    end = np.roll(start, -1)
    end[last] = (start + step_times(shop))[last]
    return Timetable(np.arange(len(start)), start, start, end, end, end[last])


def in_groups(
    attempt: Attempt[Timetable],
    orders: Ints,
    size: int,
    solve: Callable[[Ints, Budget, Dice], Ints],
) -> Ints:
    """Solves orders in groups of about this size, each as a shop of its own, and joins the answers.

    A move costs as much as its shop is large, so in a large shop this gets far more of them made.
    """
    groups = np.array_split(orders, len(orders) // size)
    answers, budget = list(groups), attempt.budget.share(_GROUPS_SHARE)

    def work(thread: int) -> None:
        dice = new_dice(attempt.generator(attempt.threads + thread))
        own = range(thread, len(groups), attempt.threads)
        for done, number in enumerate(own):
            answers[number] = solve(groups[number], budget.share(1 / (len(own) - done)), dice)

    attempt.on_threads(work)
    return np.concatenate(answers)
