from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.engine.budget import Budget
from planner.engine.dice import new_dice
from planner.layout.assign.problem import Assign
from planner.layout.quadratic import classic, tabu
from planner.layout.quadratic.bounds import lower_bound
from planner.layout.quadratic.matching import least_matching
from planner.layout.quadratic.problem import cost_of, quadratic
from planner.model.request import Basis, Request
from tests.layout.slot_plants import example_plant, seeds


def random_problem(seed, facilities, spare):
    """Whole numbers. Each matrix is symmetric half the time."""
    dice = np.random.default_rng(seed)
    flow, distance = (
        dice.integers(8, size=(size, size)) for size in (facilities, facilities + spare)
    )
    flow, distance = (m + m.T if dice.random() < 0.5 else m for m in (flow, distance))
    return quadratic(flow, distance, dice.integers(20, size=(facilities, facilities + spare)))


def swapped(layout, pair):
    other = layout.copy()
    other[list(pair)] = layout[list(pair[::-1])]
    return other


@given(seeds, st.integers(1, 5), st.integers(0, 2))
def test_no_bound_is_above_the_optimum(seed, facilities, spare):
    problem = random_problem(seed, facilities, spare)
    layouts = np.array(list(permutations(range(facilities + spare), facilities)))
    least = min(cost_of(problem, layout) for layout in layouts)
    assert lower_bound(problem, Budget()) <= least + 1e-9
    cheapest = problem.fixed[np.arange(facilities), layouts].sum(axis=1).min()
    assert least_matching(problem.fixed, Budget()) == cheapest
    assert least_matching(problem.fixed, Budget(iterations=0)) <= cheapest


@given(seeds, st.integers(2, 40), st.integers(0, 20))
def test_the_tabu_search_keeps_every_swaps_effect_up_to_date(seed, facilities, spare):
    problem, size = random_problem(seed, facilities, spare), facilities + spare
    dice = np.random.default_rng(seed)
    walk = tabu.new_walk(size, new_dice(dice))
    tabu.begin(walk, dice.permutation(size))
    tabu.advance(tabu.tables_of(problem), walk, tabu.Pace(steps=30, kick=3, tenure=5), 50)
    unit = 2.0 ** (np.frexp(problem.flow.max())[1] + np.frexp(problem.distance.max())[1])
    cost = cost_of(problem, walk.layout[:facilities])
    for lower in dice.integers(min(facilities, size - 1), size=20):
        higher = dice.integers(lower + 1, size)
        other = swapped(walk.layout, (higher, lower))[:facilities]
        assert walk.change[higher, lower] * unit == cost_of(problem, other) - cost


@given(seeds)
def test_exchange_ends_where_no_swap_helps(seed):
    problem = random_problem(seed, 6, 1)
    end = classic.exchange(problem, classic.max_min(problem), Budget())
    costs = [cost_of(problem, swapped(end, pair)) for pair in combinations(range(6), 2)]
    assert min(costs) >= cost_of(problem, end)


def test_modified_exchange_reaches_the_dissertations_four_end_points():
    assign = Assign(example_plant("exchange"), Request(problem="assign"), Basis())
    ends = classic.modified_exchange(assign.whole, assign.today, Budget())
    assert [assign.cost(end) for end in ends] == [1650, 1650, 1450, 1650]


@pytest.mark.parametrize("iterations", [1, 200])
def test_modified_exchange_stops_among_exploding_ties(iterations):
    line = np.abs(np.arange(40)[:, None] - np.arange(40))
    problem, budget = quadratic(np.eye(40, k=20), line), Budget(iterations=iterations)
    ends = list(classic.modified_exchange(problem, np.arange(40), budget))
    assert budget.spent
    assert cost_of(problem, ends[0]) < 400
