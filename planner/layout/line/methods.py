"""The methods of `line`, for whichever objective the line has."""

from functools import partial

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.jit import Ints
from planner.layout.line import insertion
from planner.layout.line.bounds import lower_bound
from planner.layout.line.classic import front_tree
from planner.layout.line.problem import LineProblem
from planner.layout.line.subsets import MOST_SETS, count_sets, subset_tree
from planner.layout.options import enumerating
from planner.layout.proving import prove_or_search, run_tree
from planner.layout.sequences import Sequences

# The sets for which the exact method needs no search before it, and those it fills in a second.
EASY_SETS = 2**18
_SETS_PER_SECOND = 1e7


def auto(line: LineProblem, attempt: Attempt[Ints]) -> None:
    if enumerating(attempt.options):
        branch_and_bound(line, attempt)
        return
    line.offer_starts(attempt)
    sets = count_sets(line.row)
    hopeful = sets <= min(MOST_SETS, _SETS_PER_SECOND * attempt.budget.seconds_left)
    if not hopeful and not attempt.budget.spent:
        line.raise_bound(attempt, lower_bound(line.row))
    prove = partial(exact, line) if hopeful else None
    prove_or_search(attempt, partial(search, line), prove, sets <= EASY_SETS)


def exact(line: LineProblem, attempt: Attempt[Ints]) -> None:
    line.offer_starts(attempt)
    if tree := subset_tree(line.row, attempt.budget):
        run_tree(line, attempt, tree, np.argsort)
    line.raise_bound(attempt, lower_bound(line.row))


def branch_and_bound(line: LineProblem, attempt: Attempt[Ints]) -> None:
    line.offer_starts(attempt)
    pinned_last = np.flatnonzero(line.pinned == len(line.names) - 1).tolist()
    tree = front_tree(line.row, pinned_last[0] if pinned_last else -1)
    run_tree(line, attempt, tree, np.argsort, alternatives=False)
    line.offer_neighbours(attempt)


def search(line: LineProblem, attempt: Attempt[Ints]) -> None:
    tables = insertion.tables_of(line.row)
    futures, size, _ = line.row.rate.shape
    swapping = tables.ranked or futures > 1
    Sequences(
        line,
        lambda descent: partial(insertion.advance, tables, insertion.new_walk(line.row, descent)),
        50 + futures * size * (8 if swapping else 3),
    ).search(attempt)
