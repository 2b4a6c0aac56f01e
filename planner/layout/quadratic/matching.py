"""The linear assignment problem, solved one row at a time by shortest augmenting paths."""

from typing import NamedTuple

import numpy as np

from planner.engine.budget import Budget
from planner.engine.jit import Flags, Floats, Ints, lean


class Matching(NamedTuple):
    """Rows matched to columns at least cost. No cost is below its row's and column's prices."""

    cost: Floats
    row_price: Floats
    column_price: Floats
    #: Each column's row, or -1. The last entry is where the path of a new row begins.
    owner: Ints
    reach: Floats
    came_from: Ints
    visited: Flags


def new_matching(cost: Floats) -> Matching:
    rows, columns = cost.shape
    return Matching(
        cost,
        np.zeros(rows),
        np.zeros(columns + 1),
        np.full(columns + 1, -1),
        np.zeros(columns + 1),
        np.zeros(columns + 1, np.int64),
        np.zeros(columns + 1, np.bool_),
    )


def least_matching(cost: Floats, budget: Budget) -> float:
    """The least cost of giving each row a column, or a lower bound on it if time runs out."""
    matching = new_matching(np.ascontiguousarray(cost))
    total = 0.0
    for row, costs in enumerate(cost):
        total += costs.min() if budget.spent else match_row(matching, row, len(costs))
    return float(total)


@lean
def match_row(matching: Matching, row: int, columns: int) -> float:
    """Adds a row to the matching of the first `columns`, and returns the rise in its cost."""
    cost, row_price, column_price, owner, reach, came_from, visited = matching
    for column in range(columns):
        reach[column], visited[column] = np.inf, False
    end, rise = columns, 0.0
    owner[end], row_price[row] = row, 0.0
    while owner[end] >= 0:
        visited[end] = True
        nearest, step = 0, np.inf
        for column in range(columns):
            if not visited[column]:
                reduced = cost[owner[end], column] - row_price[owner[end]] - column_price[column]
                if reduced < reach[column]:
                    reach[column], came_from[column] = reduced, end
                if reach[column] < step:
                    nearest, step = column, reach[column]
        if step == np.inf:
            return step
        for column in range(columns + 1):
            if visited[column]:
                row_price[owner[column]] += step
                column_price[column] -= step
            else:
                reach[column] -= step
        end, rise = nearest, rise + step
    while end != columns:
        owner[end] = owner[came_from[end]]
        end = came_from[end]
    return rise
