"""What the two blocking searches share: the shop that they take, and the way that they cool."""

from collections.abc import Callable

import numpy as np

from planner.engine.budget import Budget
from planner.engine.jit import Ints
from planner.schedule.graph.reduction import has_setups, machines_alone, option_times
from planner.schedule.shop import Shop
from planner.schedule.timetable import Timetable


def is_blocking(shop: Shop) -> bool:
    """Whether every step has one machine with no buffer, and lots move on in no time."""
    return (
        machines_alone(shop, buffer=0)
        and len(shop.options) == len(shop.steps)
        and len(shop.ride) == 0
        and not has_setups(shop)
        and not shop.options["wait"][shop.orders["last_step"]].any()
    )


def step_times(shop: Shop) -> Ints:
    """The least time that each step keeps its machine, on which it also spends its wait."""
    return np.asarray(option_times(shop) + shop.options["wait"])


def releases(shop: Shop) -> Ints:
    return np.asarray(shop.operations["ready"][shop.orders["first_step"]])


def timetable_of(shop: Shop, start: Ints) -> Timetable:
    """A lot leaves a machine as it starts on the next."""
    last = shop.orders["last_step"]
    end = np.roll(start, -1)
    end[last] = (start + step_times(shop))[last]
    return Timetable(np.arange(len(start)), start, start, end, end, end[last])


def cool(
    budget: Budget,
    size: int,
    unit: float,
    temperatures: tuple[float, float],
    anneal: Callable[[int, float], None],
) -> None:
    """Spends the budget in slices of this size, going from the first temperature to the second."""
    hot, cold = temperatures
    if budget.iterations is not None:
        size = min(size, 1 + budget.iterations // 100)
    while steps := budget.take(size):
        anneal(steps, unit * hot * (cold / hot) ** budget.used)
