"""Lets a retried run go on from the plan that its last attempt had reached."""

from planner.schedule.problem import Problem
from planner.schedule.records import NEVER, NONE
from planner.schedule.shop import Shop


def as_drafted(problem: Problem) -> Shop:
    """A copy whose steps are planned as in the draft. What is frozen stays as it is."""
    assert problem.basis.draft is not None
    shop, plant, steps = problem.shop, problem.plant, problem.shop.steps.copy()
    rows = {(row.order, row.step, row.batch): row for row in problem.basis.draft.operations}
    steps["planned_option"], steps["planned_start"] = NONE, NEVER
    for step in steps:
        batch = shop.operations[step.first_operation].batch
        row = rows.get((problem.orders[step.order].order, step.number, batch))
        for option in range(step.first_option, step.end_option):
            if row and row.facility == plant.facilities[shop.options[option].facility].facility:
                step.planned_option = option
                step.planned_start = plant.clock.milliseconds(row.start) // shop.tick
    return shop._replace(steps=steps)
