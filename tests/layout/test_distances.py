from dataclasses import replace

import pytest

from planner.layout.checking import flow_cost, traffic
from planner.layout.distances import between
from planner.model.errors import InputError
from planner.model.request import Basis
from tests.layout.slot_plants import example_plant, solve


def test_a_line_measures_centre_to_centre():
    plant = example_plant("line")
    distances = between(plant, "line", solve(plant, "line"))
    assert distances["M1", "M2"] == distances["M2", "M1"] == 2.5
    assert distances["M1", "M6"] == 16


def test_a_loop_measures_one_way():
    plant = example_plant("loop")
    distances = between(plant, "loop", solve(plant, "loop"))
    assert (distances["M1", "M3"], distances["M3", "M1"], distances["M3", "M3"]) == (1, 4, 0)


def test_locations_give_the_distances_that_were_paid_for():
    plant = example_plant("exchange")
    distances = between(plant, "assign", solve(plant, "assign"))
    assert flow_cost(traffic(plant, Basis()), lambda *pair: distances[pair]) == 1450


def test_a_location_that_is_gone_is_named():
    plant = example_plant("exchange")
    with pytest.raises(InputError, match="uses L6"):
        between(replace(plant, locations=plant.locations[:5]), "assign", solve(plant, "assign"))
