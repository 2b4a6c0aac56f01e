"""The classic `max-min-exchange`: first the cells on their modules, then the machines in them."""

import math

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.budget import Budget
from planner.engine.jit import Floats, Ints
from planner.layout.cells.construct import completed
from planner.layout.cells.problem import CellsLayout, Grouping, steps_between
from planner.layout.quadratic.classic import max_min, modified_exchange
from planner.layout.quadratic.problem import cost_of, quadratic
from planner.model.notes import info


def max_min_exchange(grouping: Grouping, attempt: Attempt[CellsLayout]) -> None:
    """A start plan's layout takes the place of the two constructions."""
    budget = attempt.budget
    if grouping.problem.start:
        layout = completed(grouping, grouping.problem.start)
    else:
        layout = _constructed(grouping, budget.share(0.5))
    away = (layout != grouping.today[:, None]).any(axis=2)
    fixed = np.where(grouping.together, grouping.move_costs[:, None] * away, np.inf)
    whole = quadratic(grouping.weights / 2, steps_between(layout).astype(float), fixed)
    for end in modified_exchange(whole, np.arange(len(layout)), budget):
        grouping.keep(layout[end], attempt)
    if budget.spent:
        attempt.best.notes.append(info("cut_short.swaps"))


def _constructed(grouping: Grouping, budget: Budget) -> Ints:
    cells = len(grouping.members)
    # Wide enough for a row of a few cells, and for any compact arrangement of many.
    reach = min(cells - 1, math.isqrt(cells) + 3)
    modules = _max_min_on_square(grouping.cell_weights, 2 * reach + 1, budget)
    problem = quadratic(grouping.cell_weights, steps_between(modules).astype(float))
    ends = modified_exchange(problem, np.arange(cells), budget)
    modules = modules[min(ends, key=lambda end: cost_of(problem, end))]
    corners = (modules - modules.min(axis=0)) * grouping.side
    layout = np.zeros((len(grouping.names), 2), np.int64)
    for corner, members in zip(corners, grouping.members, strict=True):
        inside = grouping.weights[np.ix_(members, members)]
        layout[members] = corner + _max_min_on_square(inside, grouping.side, budget)
    return layout


def _max_min_on_square(weights: Floats, side: int, budget: Budget) -> Ints:
    """The (x, y) that max-min gives each facility, beginning with the busiest in the middle."""
    places = np.column_stack(np.divmod(np.arange(side * side), side)[::-1])
    fixed = np.zeros((len(weights), len(places)))
    return places[
        max_min(quadratic(weights, steps_between(places).astype(float), fixed), None, budget)
    ]
