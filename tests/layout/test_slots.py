"""One suite for all three problems over slots, and for each of their methods."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from pytest import approx

from planner.engine.attempt import Attempt, Best
from planner.engine.budget import Budget
from planner.model import tables as t
from planner.model.errors import InputError
from planner.model.request import Basis, Request
from planner.service.solving import kind_of
from tests.layout import slot_plants as plants
from tests.layout.slot_plants import example_plant, seeds, solve

RANDOM = {"line": plants.random_line, "loop": plants.random_loop, "assign": plants.random_assign}
COSTS = {
    "line": lambda plant: sorted(plants.line_costs(plant)[:, 0]),
    "loop": plants.loop_costs,
    "assign": plants.assign_costs,
}
EXAMPLES = {"line": "line", "loop": "loop", "assign": "exchange"}
EXACT = [(problem, method) for problem in RANDOM for method in ("auto", "branch-and-bound")]
EXACT.append(("line", "exact"))
EVERY = [
    *EXACT,
    *((problem, "search") for problem in RANDOM),
    *(("assign", method) for method in ("max-min", "exchange", "modified-exchange")),
]


@pytest.mark.parametrize(("problem", "method"), EXACT)
@given(seed=seeds)
def test_exact_methods_equal_brute_force(problem, method, seed):
    plant = RANDOM[problem](seed)
    result = solve(plant, problem, method)
    assert result.status == "optimal"
    assert result.objective == approx(COSTS[problem](plant)[0])


@pytest.mark.parametrize("problem", RANDOM)
@given(seed=seeds)
def test_search_finds_the_optimum_of_a_small_plant(problem, seed):
    plant = RANDOM[problem](seed)
    result = solve(plant, problem, "search", iterations=1500)
    assert result.objective == approx(COSTS[problem](plant)[0])


@pytest.mark.parametrize("problem", RANDOM)
@settings(max_examples=8)
@given(seed=seeds)
def test_search_agrees_with_the_proof_on_a_larger_plant(problem, seed):
    plant = RANDOM[problem](seed, size=9)
    proved = solve(plant, problem)
    assert proved.status == "optimal"
    assert solve(plant, problem, "search", iterations=30_000).objective == approx(proved.objective)


@pytest.mark.parametrize(("problem", "method"), EVERY)
@settings(max_examples=20)
@given(seed=seeds)
def test_a_method_cut_short_has_a_plan_and_a_true_bound(problem, method, seed):
    plant = RANDOM[problem](seed)
    least = COSTS[problem](plant)[0]
    result = solve(plant, problem, method, iterations=1 + seed % 12)
    assert (result.bound or 0) - 1e-9 <= least <= result.objective + 1e-9


@pytest.mark.parametrize("problem", RANDOM)
@settings(max_examples=20)
@given(seed=seeds)
def test_enumerating_counts_the_layouts_that_fit(problem, seed):
    plant = RANDOM[problem](seed)
    costs = COSTS[problem](plant)
    result = solve(plant, problem, "branch-and-bound", options={"enumerate": "true"})
    assert result.metrics["layouts"] == len(costs)
    assert (result.status, result.objective) == ("optimal", approx(costs[0]))


def test_a_count_that_is_cut_short_is_not_reported():
    result = solve(
        example_plant("exchange"), "assign", options={"enumerate": "true"}, iterations=50
    )
    assert "layouts" not in result.metrics
    assert "cut short" in result.notes[0]


@given(seed=seeds)
def test_a_proof_keeps_the_next_best_layouts(seed):
    plant = plants.random_assign(seed)
    least, *others = plants.assign_costs(plant)
    near = [cost for cost in others[:5] if cost <= 1.2 * least + 1e-9]
    result = solve(plant, "assign", options={"enumerate": "true"})
    assert [other.objective for other in result.alternatives] == approx(near)


@pytest.mark.parametrize("problem", RANDOM)
def test_a_seed_repeats_its_plan(problem):
    plant = RANDOM[problem](1, size=30)
    first, again = (solve(plant, problem, iterations=3000, seed=4) for _ in range(2))
    assert (first.placements, first.alternatives) == (again.placements, again.alternatives)
    assert 0 < first.bound < first.objective


@pytest.mark.parametrize("problem", RANDOM)
def test_a_search_sets_out_from_the_start_plan(problem):
    plant = RANDOM[problem](1, size=30)
    good = solve(plant, problem, "search", iterations=20_000, threads=2)
    assert solve(plant, problem, "search", iterations=1).objective > good.objective
    resumed = solve(plant, problem, "search", Basis(start=good), iterations=1)
    assert resumed.objective <= good.objective + 1e-6


@pytest.mark.parametrize("problem", RANDOM)
def test_a_start_plan_may_be_for_other_facilities(problem):
    start = solve(RANDOM[problem](2, size=7), problem)
    plant = RANDOM[problem](3, size=5)
    result = solve(plant, problem, basis=Basis(start=start))
    assert result.objective == approx(COSTS[problem](plant)[0])


@pytest.mark.parametrize(("problem", "method"), EVERY)
def test_a_method_that_is_stopped_at_once_still_has_a_plan(problem, method):
    kind, budget = kind_of(problem), Budget()
    built = kind.build(
        RANDOM[problem](1, size=24), Request(problem=problem, objective="cost"), Basis()
    )
    attempt = Attempt(budget, Best(budget))
    budget.stop()
    kind.methods[method](built, attempt)
    assert len(set(attempt.best.solution)) == 24
    assert not attempt.best.proved


@pytest.mark.parametrize("problem", RANDOM)
def test_dear_moves_keep_todays_layout(problem):
    plant = example_plant(EXAMPLES[problem])
    rows = [
        replace(row, x=n if row.x is None else row.x, move_cost=1e9)
        for n, row in enumerate(plant.facilities)
    ]
    result = solve(replace(plant, facilities=tuple(rows)), problem)
    assert (result.metrics["moves"], result.metrics["saving"]) == (0, 0)
    assert {row.moved for row in result.placements} == {False}


@pytest.mark.parametrize("problem", RANDOM)
def test_a_schedules_trips_replace_the_flows(problem):
    plant = example_plant(EXAMPLES[problem])
    trips = (t.Flow(from_="M2", to="M3", amount=10),)
    result = solve(plant, problem, basis=Basis(flows=trips), options={"flows_from": "1"})
    assert result.objective == (30 if problem == "line" else 10)
    assert result.routes == ()


@pytest.mark.parametrize("problem", RANDOM)
def test_what_only_a_floor_honours_is_noted(problem):
    plant = example_plant(EXAMPLES[problem])
    rows = (replace(plant.facilities[0], place_cost=5), *plant.facilities[1:])
    notes = solve(replace(plant, facilities=rows), problem).notes
    assert notes == (f"The place_cost of M1 counts in floor only, not in {problem}.",)


@pytest.mark.parametrize(
    ("problem", "method", "size", "message"),
    [
        ("line", "auto", 1001, "at most 1,000 facilities"),
        ("line", "exact", 27, "at most 26 facilities"),
        ("line", "branch-and-bound", 61, "at most 60 facilities"),
        ("loop", "auto", 501, "at most 500 facilities"),
        ("loop", "branch-and-bound", 61, "at most 60 locations"),
        ("assign", "auto", 1001, "at most 1,000 facilities"),
        ("assign", "branch-and-bound", 61, "at most 60 free locations"),
    ],
)
def test_a_plant_past_a_limit_is_refused(problem, method, size, message):
    plant = replace(
        example_plant("exchange"),
        facilities=tuple(t.Facility(facility=f"M{n}") for n in range(size)),
        locations=tuple(t.Location(location=f"L{n}", x=n) for n in range(size)),
    )
    with pytest.raises(InputError, match=message):
        solve(plant, problem, method)


def _spoilt(result):
    first, second, *rest = result.placements
    twin = replace(first, facility=second.facility)
    swapped = (replace(second, facility=first.facility), twin, *rest)
    yield replace(result, objective=result.objective + 1)
    yield replace(result, bound=result.objective + 1)
    yield replace(result, metrics=result.metrics | {"cost": 1})
    yield replace(result, metrics=result.metrics | {"today_cost": 1})
    yield replace(result, placements=(second, *rest))
    yield replace(result, placements=(first, twin, *rest))
    yield replace(result, placements=swapped)
    yield replace(result, placements=(replace(first, position=99, location="L99"), second, *rest))
    yield replace(result, placements=(replace(first, moved=not first.moved), second, *rest))
    yield replace(result, alternatives=(replace(result.alternatives[0], objective=1),))


@pytest.mark.parametrize("problem", RANDOM)
def test_the_checker_refuses_a_spoilt_result(problem):
    plant = example_plant(EXAMPLES[problem])
    for spoilt in _spoilt(solve(plant, problem)):
        assert kind_of(problem).check(plant, Request(problem=problem), Basis(), spoilt)
