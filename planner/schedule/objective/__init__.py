"""The objectives: each is a sum of weighted terms, and then its tie-breaks in order."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from planner.schedule.objective.flow_time import longest_flow_time, mean_flow_time
from planner.schedule.objective.forms import Term
from planner.schedule.objective.lateness import lateness
from planner.schedule.objective.makespan import makespan
from planner.schedule.objective.moved import moved
from planner.schedule.shop import TERM, Shop

#: The terms of each level, with their weights. A term that a shop does not have is None.
Levels = Sequence[Mapping[Callable[[Shop], Term | None], float]]

OBJECTIVES: dict[str, Levels] = {
    "makespan": ({makespan: 1}, {moved: 1}),
    "tardiness": ({lateness: 1}, {makespan: 1}, {moved: 1}),
    "flow-time": ({mean_flow_time: 1}, {moved: 1}),
    "max-flow-time": ({longest_flow_time: 1}, {moved: 1}),
}


def with_objective(shop: Shop, levels: Levels) -> Shop:
    """Compiles the terms into a shop whose times are in ticks."""
    found = [
        (level, weight, term)
        for level, terms in enumerate(levels)
        for make, weight in terms.items()
        if (term := make(shop))
    ]
    shape = len(found), len(shop.orders)
    records, targets, weights = np.zeros(shape[0], TERM), np.zeros(shape, np.int64), np.zeros(shape)
    for number, (level, weight, term) in enumerate(found):
        records[number] = level, term.form, weight * term.scale, weight * term.offset
        targets[number], weights[number] = term.targets, term.weights
    return shop._replace(terms=records, targets=targets, weights=weights)
