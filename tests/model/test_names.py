from dataclasses import replace

from planner.model import tables as t
from planner.model.names import names_of, with_implied
from planner.model.plant import Plant


def routed(*facilities):
    return tuple(t.Routing(part="A", step=n, facility=name) for n, name in enumerate(facilities))


def test_names_in_use_define_the_tables_that_are_left_out():
    plant = with_implied(
        Plant(
            settings=t.Settings(raw_store="Yard"),
            routings=routed("Saw", "Mill", "Saw"),
            vehicles=(t.Vehicle(vehicle="Cart"),),
            skills=(t.Skill(operator="Setter 1", resource="Cart"),),
            distances=(t.Distance(from_="L2", to="L1", distance=1),),
        )
    )
    assert list(names_of(plant, "facility")) == ["Saw", "Mill", "Yard"]
    assert list(names_of(plant, "location")) == ["L2", "L1"]
    assert plant.implied == {"facilities", "parts", "locations"}


def test_an_implied_table_follows_a_change_to_the_others():
    changed = replace(with_implied(Plant(routings=routed("Saw"))), routings=routed("Mill"))
    assert with_implied(changed) == with_implied(Plant(routings=routed("Mill")))


def test_an_implied_table_with_a_cell_set_is_given():
    buffered = (t.Facility(facility="Saw", buffer=2),)
    plant = with_implied(replace(with_implied(Plant(routings=routed("Saw"))), facilities=buffered))
    assert (plant.facilities, plant.implied) == (buffered, {"parts"})
