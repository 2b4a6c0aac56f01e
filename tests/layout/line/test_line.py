from dataclasses import replace

import pytest
from hypothesis import given, settings
from pytest import approx

from planner.layout.line.bounds import lower_bound
from planner.layout.line.kind import KIND
from planner.model.errors import InputError
from planner.model.request import Basis, Request
from planner.model.tables import Flow
from tests.layout.slot_plants import (
    example_plant,
    flow_rows,
    line_costs,
    order_of,
    plant_of,
    random_line,
    seeds,
    solve,
)

EXACT = ("auto", "branch-and-bound", "exact")


@pytest.mark.parametrize("method", [*EXACT, "search"])
def test_the_dissertations_line(method):
    result = solve(example_plant("line"), "line", method, iterations=500)
    assert (result.objective, order_of(result)) == (7662.5, "M1 M2 M4 M5 M3 M6")
    assert [row.x for row in result.placements] == [0.5, 3, 6.5, 11, 15, 16.5]
    assert result.status == ("feasible" if method == "search" else "optimal")


@pytest.mark.parametrize("method", [*EXACT, "search"])
@pytest.mark.parametrize(
    ("objective", "value", "order"),
    [
        ("cost", 13094.25, "M1 M2 M4 M3 M5 M6"),
        ("regret", 2039.25, "M1 M2 M4 M3 M5 M6"),
        ("worst-regret", 3045, "M1 M5 M2 M3 M4 M6"),
    ],
)
def test_the_dissertations_forecasts(method, objective, value, order):
    plant = example_plant("line-forecasts")
    result = solve(plant, "line", method, objective=objective, iterations=1000)
    assert (result.objective, order_of(result)) == (approx(value), order)


def test_best_forecast_misses_the_least_regret():
    plant = example_plant("line-forecasts")
    result = solve(plant, "line", "best-forecast", objective="regret")
    assert (result.objective, order_of(result)) == (approx(2283.75), "M1 M2 M5 M3 M4 M6")
    assert (result.status, result.metrics["cost"]) == ("feasible", approx(13338.75))
    best = [row.cost for row in result.regrets if row.best_for == row.forecast]
    assert best == [13780, 8370, 10990, 9280]
    chance = {row.forecast: row.probability for row in plant.forecasts}
    expected = [
        sum(chance[row.forecast] * row.regret for row in result.regrets if row.best_for == name)
        for name in chance
    ]
    assert expected == approx([2724.75, 2454.75, 2283.75, 2481.75])
    assert 14860 in [row.cost for row in result.regrets]
    assert all(row.exact for row in result.regrets)


@pytest.mark.parametrize("method", [*EXACT, "search"])
@settings(max_examples=15)
@given(seed=seeds)
def test_regrets_equal_brute_force(method, seed):
    plant = random_line(seed, forecasts=3)
    costs = line_costs(plant)
    regrets = costs - costs.min(axis=0)
    chances = [row.probability for row in plant.forecasts]
    for objective, values in (("regret", regrets @ chances), ("worst-regret", regrets.max(axis=1))):
        result = solve(plant, "line", method, objective=objective, iterations=4000)
        assert result.objective == approx(values.min(), abs=1e-9)
        assert result.status == "optimal" or method == "search"


@pytest.mark.parametrize("objective", ["cost", "regret", "worst-regret"])
@pytest.mark.parametrize("forecasts", [1, 3])
def test_regrets_without_proofs_say_so(objective, forecasts):
    plant = random_line(5, size=30, forecasts=forecasts)
    result = solve(plant, "line", objective=objective, iterations=600)
    assert result.status == "feasible"
    assert not any(row.exact for row in result.regrets)
    assert any("not exact" in note for note in result.notes)


@pytest.mark.parametrize("choices", [{"objective": "regret"}, {"method": "best-forecast"}])
def test_regret_needs_forecasts(choices):
    with pytest.raises(InputError, match="needs a forecasts table"):
        solve(example_plant("line"), "line", **choices)


def test_the_checker_refuses_a_wrong_table_of_regrets():
    plant = example_plant("line-forecasts")
    result = solve(plant, "line")
    first, *rest = result.regrets
    for changes in (
        {"cost": 1},
        {"regret": 1},
        {"facilities": first.facilities[::-1]},
        {"best_for": None},
    ):
        spoilt = replace(result, regrets=(replace(first, **changes), *rest))
        assert KIND.check(plant, Request(problem="line"), Basis(), spoilt)


@given(seeds)
def test_the_bound_for_long_lines_is_true(seed):
    plant = random_line(seed)
    line = KIND.build(plant, Request(problem="line", objective="cost"), Basis())
    assert lower_bound(line.row) <= line_costs(plant).min() + 1e-9


def test_the_exact_method_agrees_with_the_search_past_one_block_of_sets():
    plant = random_line(7, size=16)
    proved = solve(plant, "line", "exact")
    assert proved.status == "optimal"
    assert proved.objective == approx(solve(plant, "line", "search", iterations=50_000).objective)


def test_a_line_faces_the_way_that_moves_least():
    facilities = [{"facility": name, "x": x} for name, x in (("A", 30), ("B", 20), ("C", 10))]
    plant = plant_of(facilities=facilities, flows=flow_rows(("A", "B", 5), ("B", "C", 5)))
    result = solve(plant, "line")
    assert (order_of(result), result.metrics["moves"], result.alternatives) == ("C B A", 0, ())


@pytest.mark.parametrize(
    ("positions", "reason"),
    [
        (("first", 1, None), "A and B are pinned to one place, position 1."),
        ((3, None, "last"), "A and C are pinned to one place, position 3."),
        ((None, 4, None), "B is pinned to position 4, but the line has only 3 facilities."),
    ],
)
def test_pins_that_cannot_hold_are_named(positions, reason):
    plant = plant_of(
        facilities=[{"facility": name} for name in "ABC"], flows=flow_rows(("A", "B", 1))
    )
    ranks = [{"first": 1, "last": -1}.get(position, position) for position in positions]
    rows = [replace(row, position=rank) for row, rank in zip(plant.facilities, ranks, strict=True)]
    result = solve(replace(plant, facilities=tuple(rows)), "line")
    assert result.status == "infeasible"
    assert result.notes[0].startswith(reason)


@settings(max_examples=10)
@given(seeds)
def test_small_regrets_of_huge_costs_pass_the_checker(seed):
    plant = random_line(seed, forecasts=2)
    flows = tuple(
        replace(row, cost=1e11 / 3) if row.forecast is None else row for row in plant.flows
    )
    assert solve(replace(plant, flows=flows), "line", objective="regret").status == "optimal"


@pytest.mark.parametrize("method", EXACT)
def test_the_least_regret_is_found_when_the_probabilities_are_rounded(method):
    plant = example_plant("line-forecasts")
    first, *others = plant.forecasts
    # Every layout pays this flow alike, as its ends are pinned to the ends of the line.
    steady = Flow(from_="M1", to="M6", amount=1e9)
    rounded = replace(first, probability=first.probability - 5e-7)
    plant = replace(plant, forecasts=(rounded, *others), flows=(*plant.flows, steady))
    result = solve(plant, "line", method, objective="regret")
    assert (order_of(result), result.status) == ("M1 M2 M4 M3 M5 M6", "optimal")
