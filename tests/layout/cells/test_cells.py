from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.layout.cells.bounds import lower_bound
from planner.layout.cells.checker import check
from planner.layout.cells.modules import module_side
from planner.layout.cells.problem import Grouping, build
from planner.model import tables as t
from planner.model.errors import InputError
from planner.model.plan import FamilyMember
from planner.model.request import Basis, Request
from tests.layout.block_plants import best_efficacy, least_cells_cost, random_cells, routed
from tests.layout.slot_plants import example_plant, flow_rows, plant_of, seeds, solve

METHODS = ("auto", "search", "max-min-exchange")


def cells_of(result):
    return {row.facility: row.cell for row in result.placements}


def test_module_sides():
    assert [module_side(n) for n in (1, 9, 10, 25, 26, 49, 50)] == [3, 3, 5, 5, 7, 7, 9]


def test_the_dissertations_cells():
    plant = example_plant("cells")
    classic = solve(plant, "cells", "max-min-exchange")
    assert (classic.metrics["module_side"], classic.metrics["cell_cost"]) == (5, 46850)
    auto = solve(plant, "cells", iterations=200_000, threads=2)
    assert auto.bound < auto.objective < 0.8 * classic.objective
    assert (auto.status, auto.families) == ("feasible", ())
    assert auto.alternatives


def test_no_arrangement_of_the_dissertations_cells_has_a_lower_cell_cost():
    plant = example_plant("cells")
    cell = {row.facility: row.cell for row in plant.facilities}
    rate, cells = plant.settings.cost_between_cells, len(set(cell.values()))
    flows = [(cell[row.from_], cell[row.to], rate * row.amount) for row in plant.flows]
    modules = [
        {"location": f"X{x}Y{y}", "x": 5 * x, "y": 5 * y}
        for x in range(cells)
        for y in range(cells)
    ]
    between = flow_rows(*(flow for flow in flows if flow[0] != flow[1]))
    result = solve(plant_of(flows=between, locations=modules), "assign", "branch-and-bound")
    assert (result.objective, result.status) == (46850, "optimal")


@settings(max_examples=30)
@given(seeds)
def test_auto_proves_what_brute_force_finds(seed):
    plant = random_cells(seed)
    least = least_cells_cost(plant)
    result = solve(plant, "cells", iterations=100_000)
    assert (result.status, result.objective) == ("optimal", pytest.approx(least))
    assert solve(plant, "cells", "max-min-exchange").objective >= least - 1e-9
    cells = {row.facility: row.cell for row in plant.facilities}
    assert lower_bound(Grouping(build(plant, Request(), Basis()), cells, None)) <= least + 1e-9


@pytest.mark.parametrize("seed", range(10))
def test_the_search_reaches_small_optima(seed):
    plant = random_cells(seed)
    found = solve(plant, "cells", "search", iterations=30_000).objective
    assert found == pytest.approx(least_cells_cost(plant))


@given(st.lists(st.sets(st.sampled_from("ABCD"), min_size=1), min_size=1, max_size=5))
def test_forming_reaches_the_efficacy_of_brute_force(machines):
    visits = ["".join(sorted(visited)) for visited in machines]
    result = solve(routed(*visits), "cells", "max-min-exchange", iterations=50_000)
    assert result.metrics["grouping_efficacy"] == pytest.approx(best_efficacy(visits))


@pytest.mark.parametrize("method", METHODS)
def test_formed_cells_come_with_families_and_without_a_proof(method):
    result = solve(routed("AC", "BD", "CA", "DBA"), "cells", method, iterations=100_000)
    assert cells_of(result) == {"A": "Cell 1", "B": "Cell 2", "C": "Cell 1", "D": "Cell 2"}
    assert [row.cell for row in result.families] == ["Cell 1", "Cell 2", "Cell 1", "Cell 2"]
    assert (result.metrics["grouping_efficacy"], result.metrics["exceptional_visits"]) == (8 / 9, 1)
    assert (result.status, result.bound) == ("feasible", None)
    assert "is not proved" in " ".join(result.notes)


def test_a_store_is_a_cell_of_its_own_and_does_not_count_in_the_efficacy():
    stores = tuple(t.Facility(facility=name) for name in ("A", "B", "Cell 1"))
    plant = routed("AB", facilities=stores, settings=t.Settings(raw_store="Cell 1"))
    result = solve(plant, "cells", iterations=20_000)
    assert cells_of(result) == {"A": "Cell 2", "B": "Cell 2", "Cell 1": "Cell 1"}
    assert result.metrics["grouping_efficacy"] == 1


def test_what_cells_cannot_honour_is_noted():
    plant = plant_of(
        facilities=[{"facility": "A", "cell": "B", "width": 4}, {"facility": "B", "move_cost": 1}],
        flows=flow_rows(("A", "B", 1)),
        plant=[{"setting": "distance", "value": "euclidean"}],
    )
    result = solve(plant, "cells", iterations=20_000)
    assert cells_of(result) == {"A": "B", "B": "B alone"}
    for words in ("cell of its own: B", "not euclidean", "one block for each", "move_cost of B"):
        assert words in " ".join(result.notes)


def test_without_cells_or_routings_there_is_nothing_to_form_from():
    with pytest.raises(InputError, match="no routings to form cells from"):
        solve(plant_of(flows=flow_rows(("A", "B", 1))), "cells")


@pytest.mark.parametrize(("method", "most"), [("auto", 1000), ("max-min-exchange", 300)])
def test_too_many_facilities_are_refused(method, most):
    many = tuple(t.Facility(facility=f"M{n}", cell="C") for n in range(most + 1))
    with pytest.raises(InputError, match=f"at most {most:,} facilities"):
        solve(routed("A", facilities=many), "cells", method)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", ["cells", "demo"])
def test_a_start_plan_is_never_lost(method, name):
    plant = example_plant(name)
    start = solve(plant, "cells", "search", iterations=100_000)
    result = solve(plant, "cells", method, Basis(start=start), iterations=1)
    assert result.objective <= start.objective
    assert (cells_of(result), result.families) == (cells_of(start), start.families)


def test_a_seed_repeats():
    plant = example_plant("demo")
    first, again = (solve(plant, "cells", iterations=50_000, seed=2) for _ in range(2))
    assert (first.placements, first.families) == (again.placements, again.families)


def test_the_checker_finds_each_broken_rule():
    plant = routed("AC", "BD", "CA", "DBA")
    result = replace(solve(plant, "cells", "max-min-exchange"), alternatives=())
    a, b, c, d = result.placements

    def faults(**changes):
        return " ".join(check(plant, Request(), Basis(), replace(result, **changes)))

    def at(row, other):
        return replace(row, x=other.x, y=other.y, blocks=other.blocks)

    assert faults() == ""
    assert "shares its block" in faults(placements=(a, b, at(c, a), d))
    assert "outside the module" in faults(placements=(at(a, b), at(b, a), c, d))
    assert "Two cells share" in faults(placements=(replace(a, cell="New"), b, c, d))
    assert "not the one at its x and y" in faults(placements=(replace(a, blocks="Z9"), b, c, d))
    assert "objective" in faults(objective=1)
    assert "cell cost" in faults(metrics=result.metrics | {"cell_cost": 1})
    assert "efficacy" in faults(metrics=result.metrics | {"grouping_efficacy": 1})
    assert "one family" in faults(families=result.families[1:])
    assert "no parts" in faults(families=[FamilyMember(f"P{n}", "Cell 1") for n in range(4)])
    assert "bound" in faults(bound=0)
