"""All the methods against one another, on small shops with every mix of features."""

from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from planner.model.errors import InfeasibleError
from planner.model.request import Basis, Request
from planner.schedule.bounds import raise_bounds
from planner.schedule.problem import build
from planner.schedule.solvers import exact
from planner.schedule.solvers.rules import VEHICLE_RULES
from planner.schedule.solvers.rules.choice import MACHINE_RULES
from planner.service.solving import Solve
from tests.schedule.plants import objectives, shops, solved

# Larger models take CP-SAT too long to prove for a test.
_MOST_TERMS = 1_500
_ROUNDING = 1e-9

rule_pairs = st.fixed_dictionaries(
    {
        "machine_rule": st.sampled_from(MACHINE_RULES),
        "vehicle_rule": st.sampled_from(list(VEHICLE_RULES)),
    }
)


def run(plant, method, objective, basis=None, **options):
    """A solve raises an error unless the checker passes its plan."""
    request = Request(
        method=method, objective=objective, options=options, iterations=300, threads=1
    )
    return Solve(plant, request, basis).run()


def is_small(plant, build=build):
    try:
        shop = build(plant, Request(), Basis()).shop
    except InfeasibleError:
        return False
    return len(shop.orders) > 0 and exact.size(shop) <= _MOST_TERMS


@settings(max_examples=100)
@given(shops(), objectives, rule_pairs)
def test_no_method_beats_exact_and_no_bound_is_above_it(plant, objective, rules):
    assume(is_small(plant))
    # With no plan to start from, its proof owes nothing to the other methods.
    proof = solved(exact.solve, plant, objective)
    results = [run(plant, "rules", objective, **rules)]
    results += (run(plant, method, objective) for method in ("search", "auto"))
    if proof.status == "infeasible":
        assert all(result.objective is None for result in results)
        return
    assert proof.status == "optimal"
    assert solved(raise_bounds, plant, objective).bound <= proof.objective + _ROUNDING
    for result in results:
        assert result.objective is not None, f"{result.method} found no plan"
        assert result.bound - _ROUNDING <= proof.objective <= result.objective + _ROUNDING


@settings(max_examples=25)
@given(shops(), objectives, st.integers(0, 6), st.integers(0, 12))
def test_a_replanned_shop_keeps_the_rules_and_its_bounds(plant, objective, now, window):
    assume(is_small(plant))
    old = run(replace(plant, orders=plant.orders[1:]), "rules", objective)
    basis = Basis(now=now, start=old, freeze_until=now + window)
    results = [run(plant, method, objective, basis) for method in ("rules", "search", "exact")]
    # A freeze that cannot be kept is lifted, so there is a plan if there is one without it.
    if solved(exact.first_plan, plant, objective, Basis(now=now)).status == "infeasible":
        assert all(result.objective is None for result in results)
        return
    assert all(result.objective is not None for result in results)
    least = min(result.objective for result in results)
    assert all(result.bound <= least + _ROUNDING for result in results)


@settings(max_examples=25)
@given(shops(), objectives)
def test_a_plan_to_start_from_does_not_change_the_optimum(plant, objective):
    assume(is_small(plant))
    cold = solved(exact.solve, plant, objective)
    warm = solved(exact.solve, plant, objective, start=exact.first_plan)
    assert cold.status in ("optimal", "infeasible")
    assert (warm.status, warm.objective) == (cold.status, pytest.approx(cold.objective))
