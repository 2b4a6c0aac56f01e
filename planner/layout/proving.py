"""How the problems over slots run a tree search, and how `auto` combines it with a search."""

import math
from collections.abc import Callable

from planner.engine.attempt import Attempt
from planner.engine.jit import Ints
from planner.layout.metrics import tree_metrics
from planner.layout.options import enumerating, require_at_most
from planner.layout.slots import Slotted
from planner.layout.tree import TreeSearch
from planner.model.notes import info
from planner.model.request import Request

Phase = Callable[[Attempt[Ints]], None]

#: A tree that has more slots than this would not get far from its first leaf.
MOST_TREE_SLOTS = 60
_BRIEF_STEPS = 50_000


def require_small_tree(request: Request, slots: int, what: str) -> None:
    """Refuses a large plant if the request asks for a tree search by name, or for a count."""
    if request.method == "branch-and-bound" or enumerating(request.options):
        require_at_most(slots, MOST_TREE_SLOTS, what, "A tree search", "Use auto or search.")


def run_tree(
    problem: Slotted,
    attempt: Attempt[Ints],
    tree: TreeSearch,
    layout_of: Callable[[Ints], Ints],
    alternatives: bool = True,
) -> None:
    """Offers the tree's layouts, and reports its bound and its counts.

    With `alternatives`, it keeps open every node that could still lead to one.
    """
    best, counting = attempt.best, enumerating(attempt.options)

    def wanted() -> float:
        return problem.pool.cutoff if alternatives or counting else best.value

    for path in tree.leaves(attempt.budget, wanted, prune=not counting):
        problem.offer(attempt, layout_of(path))
    nodes, pruned, leaves = tree.counts
    finished = tree.open_bound == math.inf
    best.metrics |= tree_metrics(nodes, pruned, leaves if counting and finished else None)
    if counting and not finished:
        best.notes.append(info("cut_short.count", layouts=leaves))
    problem.raise_bound(attempt, min(best.value, tree.open_bound))


def prove_or_search(attempt: Attempt[Ints], search: Phase, prove: Phase | None, easy: bool) -> None:
    """Tries the proof, if there is one, after a brief search unless it is `easy` without."""
    if prove is not None:
        if not easy:
            # Counting steps keeps the search brief, and yet not over while its kernels load.
            brief = attempt.share(0.4)
            brief.budget.iterations = min(_BRIEF_STEPS, brief.budget.iterations or _BRIEF_STEPS)
            search(brief)
        if not attempt.best.proved:
            prove(attempt.share(1 if easy else 0.85))
    if not attempt.best.proved:
        search(attempt)
