"""The classic `branch-and-bound`: depth first, with the facilities in a fixed order.

A node's bound is the exact cost of what is placed, the cheapest placing cost of each facility that
is not, and distance 1 for every flow that has an end not placed.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.jit import Floats, Ints, inner, lean
from planner.layout.floor.arrays import (
    Floor,
    Layout,
    add_cover,
    block_if_allowed,
    empty_layout,
    is_clear,
    standing_cost,
)
from planner.layout.floor.bounds import references_differ
from planner.layout.floor.construct import classic_order, first_fit, known_poses
from planner.layout.floor.geometry import box_around
from planner.layout.floor.ground import Records, distance
from planner.layout.floor.problem import FloorProblem
from planner.layout.metrics import tree_metrics
from planner.layout.options import enumerating
from planner.model.errors import InfeasibleError
from planner.model.notes import error, info

COUNTS = np.dtype([(name, np.int64) for name in ("depth", "nodes", "pruned", "layouts")])
NOTHING_FITS = error("infeasible.no_layout")

_SLICE = 50_000
_FOUND, _PAUSED, _DONE = range(3)


class _Tree(NamedTuple):
    order: Ints
    depth_of: Ints
    #: For each depth, the window of all the piece's forms, and whether they are sites.
    windows: Ints
    sited: Ints
    #: The least that the pieces from each depth on can add.
    rest: Floats
    #: The cost of the pieces above each depth, and the number of the pose to try there next.
    cost: Floats
    cursor: Ints
    layout: Layout
    cover: Ints
    counts: Records


def branch_and_bound(problem: FloorProblem, attempt: Attempt[Layout]) -> None:
    counting = enumerating(attempt.options)
    for wanted in known_poses(problem):
        layout, valid = first_fit(problem, wanted)
        if valid:
            problem.keep(layout, attempt)
    tree, best = _plant_tree(problem), attempt.best
    counts, outcome = tree.counts[0], _PAUSED
    while outcome != _DONE and (steps := attempt.budget.take(_SLICE)):
        left = np.array([steps])
        while left[0] and outcome != _DONE:
            # A tie is no improvement, whatever the rounding.
            prune = math.inf if counting else best.value * (1 - 1e-12)
            report = problem.pool.cutoff * (1 - 1e-12) if counting else prune
            outcome = _descend(problem.floor, tree, prune, report, left)
            if outcome == _FOUND:
                problem.keep(tree.layout, attempt)
    layouts = counts["layouts"] if counting and outcome == _DONE else None
    best.metrics |= tree_metrics(counts["nodes"], counts["pruned"], layouts)
    if outcome == _DONE and best.solution is None:
        raise InfeasibleError(NOTHING_FITS)
    if counting and outcome != _DONE:
        best.notes.append(info("cut_short.count", layouts=counts["layouts"]))
    best.raise_bound(best.value if outcome == _DONE else tree.rest[0])


def _plant_tree(problem: FloorProblem) -> _Tree:
    order = np.array(classic_order(problem))
    pieces = [problem.pieces[piece] for piece in order]
    windows = np.array([box_around(form.window for form in piece.forms) for piece in pieces])
    sited = np.array([int(all(form.room.size == 1 for form in piece.forms)) for piece in pieces])
    adds = np.array([min(form.cost for form in piece.forms) for piece in pieces])
    if references_differ(problem.pieces):
        adds += np.tril(problem.weights[np.ix_(order, order)]).sum(axis=1)
    depths = len(order) + 1
    return _Tree(
        order,
        np.argsort(order),
        windows,
        sited,
        rest=np.append(np.cumsum(adds[::-1])[::-1], 0.0),
        cost=np.zeros(depths),
        cursor=np.zeros(depths, np.int64),
        layout=empty_layout(len(order)),
        cover=np.zeros(problem.usable.size, np.int64),
        counts=np.zeros(1, COUNTS),
    )


@lean
def _descend(floor: Floor, tree: _Tree, prune: float, report: float, steps: Ints) -> int:
    """Tries poses until a layout costs less than `report`, or `steps[0]` is down to 0."""
    counts, layout = tree.counts[0], tree.layout
    while steps[0]:
        steps[0] -= 1
        depth = counts["depth"]
        form, block = _next_pose(floor, tree, depth)
        if form < 0:
            if depth == 0:
                return _DONE
            counts["depth"] -= 1
            piece = tree.order[depth - 1]
            add_cover(floor, tree.cover, layout.form[piece], layout.block[piece], -1)
        elif block >= 0 and is_clear(floor, tree.cover, form, block):
            piece = tree.order[depth]
            cost = tree.cost[depth] + _added_cost(floor, tree, depth, form, block)
            layout.form[piece], layout.block[piece] = form, block
            counts["nodes"] += 1
            if cost + tree.rest[depth + 1] >= prune:
                counts["pruned"] += 1
            elif depth + 1 < len(tree.order):
                add_cover(floor, tree.cover, form, block, 1)
                counts["depth"], tree.cost[depth + 1], tree.cursor[depth + 1] = depth + 1, cost, 0
            else:
                counts["layouts"] += 1
                if cost < report:
                    return _FOUND
    return _PAUSED


@inner
def _next_pose(floor: Floor, tree: _Tree, depth: int) -> tuple[int, int]:
    """The next site, or else the next turn and then the next block. After the last, form is -1."""
    piece, number = floor.pieces[tree.order[depth]], tree.cursor[depth]
    tree.cursor[depth] += 1
    place, turn = divmod(number, piece["end_form"] - piece["first_form"])
    form = piece["first_form"] + turn
    if tree.sited[depth]:
        x, y = floor.forms[form]["left"], floor.forms[form]["top"]
        return -1 if place else form, block_if_allowed(floor, form, x, y)
    left, top = tree.windows[depth, 0], tree.windows[depth, 1]
    down, across = divmod(place, tree.windows[depth, 2] - left + 1)
    block = block_if_allowed(floor, form, left + across, top + down)
    return -1 if top + down > tree.windows[depth, 3] else form, block


@inner
def _added_cost(floor: Floor, tree: _Tree, depth: int, form: int, block: int) -> float:
    piece = tree.order[depth]
    cost = standing_cost(floor, piece, form, block)
    for link in floor.links[floor.pieces[piece]["first_link"] : floor.pieces[piece]["end_link"]]:
        if tree.depth_of[link["other"]] < depth:
            cost += link["weight"] * distance(floor.ground, block, tree.layout.block[link["other"]])
    return cost
