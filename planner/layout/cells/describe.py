"""Turns a layout of cells into named rows."""

from planner.engine.jit import Ints
from planner.layout.cells.problem import CellsLayout, CellsProblem, Grouping
from planner.layout.floor.measure import centre_of
from planner.layout.metrics import cost_metrics
from planner.model.blocks import block_name
from planner.model.notes import info, warning
from planner.model.plan import Alternative, Placement, Plan


def describe(problem: CellsProblem, solution: CellsLayout) -> Plan:
    grouping, layout = solution
    placements, cost = _placements(grouping, layout), grouping.cost(layout)
    today_cost = grouping.flow_cost(grouping.today) if grouping.standing.all() else None
    metrics = cost_metrics(problem.plant, placements, cost, today_cost) | {
        "cell_cost": grouping.cell_cost(layout),
        "cells": len(grouping.members),
        "module_side": grouping.side,
    }
    notes, formed = list(problem.notes), grouping.formed
    if formed is not None:
        metrics |= {"grouping_efficacy": formed.efficacy, "exceptional_visits": formed.exceptions}
        if formed.efficacy == 1:
            notes.append(info("cells.formed.perfect", efficacy=formed.efficacy))
        else:
            notes.append(info("cells.formed.unproved", efficacy=formed.efficacy))
    if today_cost is not None and metrics["saving"] < -1e-9 * cost:
        notes.append(warning("today.cheaper"))
    others = grouping.pool.alternatives(grouping.key(layout), cost)
    return Plan(
        metrics=metrics,
        note_data=tuple(notes),
        placements=placements,
        alternatives=tuple(Alternative(value, _placements(grouping, o)) for value, o in others),
        families=formed.families if formed else (),
    )


def _placements(grouping: Grouping, layout: Ints) -> tuple[Placement, ...]:
    """A block left of or above A1 has an x and a y, but no name."""
    placements = []
    moved = grouping.moved(layout)
    for machine, (column, row) in enumerate(layout.tolist()):
        x, y = centre_of((column, row), grouping.problem.plant.settings.block_size)
        placements.append(
            Placement(
                grouping.names[machine],
                cell=grouping.cell_names[grouping.cell[machine]],
                x=x,
                y=y,
                blocks=block_name((column, row)) if min(column, row) >= 0 else None,
                moved=bool(moved[machine]) if grouping.standing[machine] else None,
            )
        )
    return tuple(placements)
