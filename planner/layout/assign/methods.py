"""The methods of `assign`."""

from functools import partial

import numpy as np

from planner.engine.attempt import Attempt, reaches
from planner.engine.budget import Budget
from planner.engine.jit import Ints
from planner.layout.assign.problem import Assign
from planner.layout.locations import points
from planner.layout.options import enumerating
from planner.layout.proving import MOST_TREE_SLOTS, prove_or_search, run_tree
from planner.layout.quadratic import classic
from planner.layout.quadratic.bounds import lower_bound
from planner.layout.quadratic.problem import NOWHERE, Quadratic
from planner.layout.quadratic.search import search as search_quadratic
from planner.layout.quadratic.tree import assignment_tree
from planner.model.notes import info

# In free locations and free facilities: where a proof is quick, and where it is worth trying.
_EASY_PROOF = 10
_HOPEFUL_PROOF = 22
# With more free facilities than this, a search from a random layout is slow to catch up max-min.
_WORTH_CONSTRUCTING = 100


def auto(problem: Assign, attempt: Attempt[Ints]) -> None:
    if enumerating(attempt.options) or not len(problem.free_facilities):
        branch_and_bound(problem, attempt)
        return
    problem.offer_starts(attempt)
    facilities, locations = problem.open.fixed.shape
    if locations > _EASY_PROOF:
        problem.raise_bound(attempt, lower_bound(problem.open, attempt.budget.share(0.3)))
    hopeful = facilities <= _HOPEFUL_PROOF and locations <= MOST_TREE_SLOTS
    prove = partial(branch_and_bound, problem) if hopeful else None
    prove_or_search(attempt, partial(search, problem), prove, locations <= _EASY_PROOF)


def search(problem: Assign, attempt: Attempt[Ints]) -> None:
    starts = problem.offer_starts(attempt)
    if len(problem.free_facilities) > _WORTH_CONSTRUCTING:
        starts.append(_constructed(problem, problem.pinned, attempt.budget.share(0.5)))
        problem.offer(attempt, starts[-1])
        starts.sort(key=problem.cost)

    def offer(layout: Ints, cost: float) -> None:
        if reaches(problem.pool.cutoff, cost):
            problem.offer(attempt, problem.widened(layout))

    if len(problem.free_facilities) and not attempt.budget.spent:
        search_quadratic(
            problem.open, attempt, offer, [problem.narrowed(start) for start in starts]
        )
    problem.offer_neighbours(attempt)


def branch_and_bound(problem: Assign, attempt: Attempt[Ints]) -> None:
    problem.offer_starts(attempt)
    tree, layout_of = assignment_tree(problem.open)
    run_tree(problem, attempt, tree, lambda path: problem.widened(layout_of(path)))


def max_min(problem: Assign, attempt: Attempt[Ints]) -> None:
    problem.offer(attempt, _constructed(problem, problem.pinned, attempt.budget))


def exchange(problem: Assign, attempt: Attempt[Ints]) -> None:
    start = _start(problem, attempt.budget)
    problem.offer(attempt, classic.exchange(problem.whole, start, attempt.budget))
    _note_if_cut_short(attempt)


def modified_exchange(problem: Assign, attempt: Attempt[Ints]) -> None:
    """Only the equals of the best end point are its alternatives."""
    start = _start(problem, attempt.budget)
    problem.pool.nearly = 0.0
    for count, end in enumerate(classic.modified_exchange(problem.whole, start, attempt.budget), 1):
        problem.offer(attempt, end)
        attempt.best.metrics["end_points"] = count
    _note_if_cut_short(attempt)


def _note_if_cut_short(attempt: Attempt[Ints]) -> None:
    if attempt.budget.spent:
        attempt.best.notes.append(info("cut_short.swaps"))


def _start(problem: Assign, budget: Budget) -> Ints:
    wanted = problem.start if (problem.start != NOWHERE).any() else problem.today
    return _constructed(problem, problem.granted(wanted), budget)


def _constructed(problem: Assign, placed: Ints, budget: Budget) -> Ints:
    """Max-min, with the locations numbered row by row, as that settles its ties."""
    order = np.lexsort(points(problem.locations).T)
    flow, distance, fixed = problem.whole
    by_rows = Quadratic(flow, distance[np.ix_(order, order)], fixed[:, order])
    placed = np.where(placed == NOWHERE, NOWHERE, np.argsort(order)[placed])
    return order[classic.max_min(by_rows, placed, budget)]
