"""Supplies, and the longest lags. The moves keep the least lags along a route."""

from planner.schedule.records import NEVER, NONE
from planner.schedule.solvers.exact.variables import Variables, operations_of


def add_arcs(v: Variables) -> None:
    for arc in v.arcs:
        later = v.steps[arc.later]
        if not arc.carries:
            completion = v.time((0, v.frame.horizon))
            v.model.add_max_equality(completion, v.done[v.steps[arc.earlier].order])
            lag = v.start[later.first_operation] - completion
            v.model.add_linear_constraint(lag, arc.least, arc.longest)
        elif arc.longest < NEVER:
            for operation in operations_of(later):
                if (before := v.operations[operation].before) != NONE:
                    v.require(v.start[operation] <= v.worked[before] + arc.longest)
