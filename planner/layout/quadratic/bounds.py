"""Lower bounds on a whole quadratic assignment problem."""

import numpy as np

from planner.engine.budget import Budget
from planner.engine.jit import Floats
from planner.layout.quadratic.matching import least_matching
from planner.layout.quadratic.problem import Quadratic, symmetrised

# Past this many locations the eigenvalues, which cannot be interrupted, take too long.
_MOST_FOR_EIGENVALUES = 300


def lower_bound(problem: Quadratic, budget: Budget) -> float:
    """The better of two bounds: the first suits sparse flows, and the second dense ones."""
    problem = symmetrised(problem)
    flow, distance, _ = problem
    bound = _gilmore_lawler(problem, budget)
    symmetric = np.array_equal(flow, flow.T) and np.array_equal(distance, distance.T)
    if symmetric and len(distance) <= _MOST_FOR_EIGENVALUES:
        bound = max(bound, _projected_eigenvalues(problem, budget))
    return bound


def _gilmore_lawler(problem: Quadratic, budget: Budget) -> float:
    """At any location, a facility's largest flows at best go the shortest distances."""
    falling = -np.sort(-problem.flow)[:, :-1]
    rising = np.sort(problem.distance)[:, 1 : len(problem.flow)]
    return least_matching(falling @ rising.T + problem.fixed, budget)


def _projected_eigenvalues(problem: Quadratic, budget: Budget) -> float:
    """Hadley, Rendl and Wolkowicz: match the row sums, and pair the other eigenvalues."""
    flow, distance, fixed = problem
    size = len(distance)
    row_sums = 2 / size * np.outer(flow.sum(axis=1), distance.sum(axis=1))
    constant = flow.sum() * distance.sum() / size**2
    pairs = _eigenvalues(np.pad(flow, (0, size - len(flow)))) @ _eigenvalues(distance)[::-1]
    bound = pairs + least_matching(row_sums + fixed, budget) - constant
    # The margin covers the rounding in the eigenvalues.
    return float(bound - 1e-9 * (constant + abs(pairs)))


def _eigenvalues(matrix: Floats) -> Floats:
    """In rising order, on the vectors whose entries add up to 0."""
    basis = np.linalg.qr(np.ones((len(matrix), 1)), mode="complete")[0][:, 1:]
    return np.linalg.eigvalsh(basis.T @ matrix @ basis).astype(float)
