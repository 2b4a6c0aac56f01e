"""The method `auto`: a bound, a short search, a try at a proof, and then a long search."""

from planner.engine.attempt import Attempt
from planner.layout.floor.arrays import Layout
from planner.layout.floor.bounds import lower_bound
from planner.layout.floor.branch_and_bound import NOTHING_FITS, branch_and_bound
from planner.layout.floor.ground import EUCLIDEAN
from planner.layout.floor.problem import FloorProblem
from planner.layout.floor.proof import Proof, tree_size
from planner.layout.floor.search import construct, improve
from planner.layout.options import enumerating
from planner.model.errors import InfeasibleError

#: Trees up to these powers of ten get a long try at a proof, or a short one.
_PROMISING, _POSSIBLE = 24, 60
#: For this many slices the proof also collects alternatives, which prunes less.
_SLICES_FOR_ALTERNATIVES = 5


def auto(problem: FloorProblem, attempt: Attempt[Layout]) -> None:
    if enumerating(attempt.options):
        branch_and_bound(problem, attempt)
        return
    best = attempt.best
    start = construct(problem, attempt)
    euclidean = problem.floor.ground.metric == EUCLIDEAN
    best.raise_bound(lower_bound(problem.pieces, problem.weights, euclidean))
    size = tree_size(problem.pieces)
    if size <= _POSSIBLE and not best.proved:
        proof = Proof(problem.floor, problem.pieces, problem.weights)
        small = size <= _PROMISING
        _prove(problem, attempt.share(0.25 if small else 0.02, most_seconds=1), proof)
        if not proof.done:
            improve(problem, attempt.share(0.1, most_seconds=0.5), start)
            promising = small or best.solution is None
            _prove(problem, attempt.share(0.6 if promising else 0.03), proof)
    improve(problem, attempt, start)


def _prove(problem: FloorProblem, attempt: Attempt[Layout], proof: Proof) -> None:
    best, slices = attempt.best, 0

    def cutoff() -> float:
        return problem.pool.cutoff if slices < _SLICES_FOR_ALTERNATIVES else best.value

    while not proof.done and not attempt.budget.spent:
        proof.advance(attempt.budget, cutoff, lambda layout: problem.keep(layout, attempt))
        slices += 1
    best.metrics |= proof.metrics
    if proof.done and best.solution is None:
        raise InfeasibleError(NOTHING_FITS)
    if proof.done:
        best.raise_bound(best.value)
