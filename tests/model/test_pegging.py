from dataclasses import replace

import pytest

from planner.model import limits
from planner.model.errors import InputError
from planner.model.progress import pegging_of, remaining
from planner.model.request import Basis
from planner.model.tables import Component
from planner.model.validate import validated
from tests.schedule.written import plant_of

SHOP = {
    "routings": """
        part,step,facility,run_time
        Cart,1,Bench,1; Cart,2,Booth,1; Frame,1,Weld,1; Tube,1,Saw,1
    """,
    "components": "part,component; Cart,Frame",
    "orders": "order,part; C,Cart",
}


def shop(**tables):
    return plant_of(**SHOP | tables)


def pegs(**tables):
    """As order, step, quantity and supply, which for stock is the minute when it is there."""
    return [
        (order, step, each.quantity, each.order or each.time // 60_000)
        for order, steps in pegging_of(shop(**tables)).supplies.items()
        for step, supplies in steps.items()
        for each in supplies
    ]


def test_a_need_takes_its_own_orders_then_stock_then_deliveries_then_undated_orders():
    assert pegs(
        orders="""
            order,part,quantity,due,for_order
            C,Cart,7,,; Sold,Frame,1,9,; Spare,Frame,1,,; Own,Frame,1,,C; Theirs,Frame,1,,Gone
        """,
        stock="part,quantity,available; Frame,1,90; Frame,1,; Frame,1,30",
    ) == [("C", 1, 1, supply) for supply in ("Own", 0, 30, 90, "Spare")] + [("C", 1, 2, "C/Frame")]


def test_needs_are_served_by_due_date_then_weight_then_name():
    found = pegs(
        orders="order,part,due,weight; A,Cart,,9; D,Cart,5,1; C,Cart,5,1; E,Cart,5,2; F,Cart,4,0",
        stock="part,quantity; Frame,5",
    )
    assert [order for order, *_ in found] == ["F", "E", "C", "D", "A"]


def test_a_component_is_as_urgent_as_its_top_order():
    found = pegs(
        components="part,component; Cart,Frame; Frame,Tube",
        orders="order,part,due; A,Frame,9; Spare,Frame,; C,Cart,5",
        stock="part,quantity; Tube,1",
    )
    assert found == [("C", 1, 1, "Spare"), ("Spare", 1, 1, 0), ("A", 1, 1, "A/Tube")]


def test_one_order_of_whole_pieces_covers_every_step():
    plant = shop(components="part,component,quantity,step; Cart,Frame,0.1,2; Cart,Frame,1.2,")
    pegging = pegging_of(plant)
    assert [(order.order, order.quantity) for order in pegging.orders] == [("C/Frame", 2), ("C", 1)]
    assert {step: each[0].quantity for step, each in pegging.supplies["C"].items()} == {
        1: 1.2,
        2: 0.1,
    }


def test_tenths_add_up():
    assert pegs(
        components="part,component,quantity; Cart,Frame,0.1",
        orders="order,part,quantity; C,Cart,3",
        stock="part,quantity; Frame,0.3",
    ) == [("C", 1, 0.3, 0)]


def test_an_order_for_another_needs_no_row_in_components():
    found = pegs(
        components="part,component", orders="order,part,quantity,for_order; C,Cart,1,; T,Tube,3,C"
    )
    assert found == [("C", 1, 3, "T")]


def test_an_order_for_a_top_order_goes_in_at_any_level():
    assert pegs(
        components="part,component; Cart,Frame; Frame,Tube",
        orders="order,part,for_order; C,Cart,; T,Tube,C",
    ) == [("C", 1, 1, "C/Frame"), ("C/Frame", 1, 1, "T")]


def test_no_order_supplies_one_that_it_waits_for():
    found = pegs(orders="order,part,for_order; A,Frame,; C,Cart,A")
    assert found == [("A", 1, 1, "C"), ("C", 1, 1, "C/Frame")]


def test_a_generated_name_gives_way_to_the_tables():
    assert pegs(orders="order,part,due; C,Cart,; C/Frame,Frame,5") == [("C", 1, 1, "C/Frame (2)")]


def test_a_begun_step_has_taken_its_material():
    tables = {
        "components": "part,component,step; Cart,Frame,1; Cart,Tube,2; Frame,Tube,",
        "progress": "order,step,started,finished; C,1,5,; C/Frame,1,2,3; C/Frame/Tube,1,0,1",
        "stock": "part,quantity; Tube,1",
    }
    assert pegs(**tables) == [("C", 2, 1, 0)]
    assert [note.kind for note in remaining(shop(**tables), Basis(now=5)).warnings] == [
        "progress.taken"
    ]


def test_work_that_stock_has_made_needless_gets_a_warning():
    plant = shop(progress="order,step,started; C/Frame,1,0", stock="part,quantity; Frame,1")
    assert [note.kind for note in remaining(plant, Basis()).warnings] == ["progress.not_needed"]


@pytest.mark.parametrize(("started", "supply"), [(1, "F"), (3, "D/Frame")])
def test_a_finished_order_does_not_give_its_pieces_twice(started, supply):
    assert pegs(
        orders="order,part; C,Cart; D,Cart; F,Frame",
        progress=f"order,step,started,finished; F,1,0,2; C,1,{started},",
    ) == [("D", 1, 1, supply)]


def chain(levels, width=1, quantity=1):
    parts = [[f"L{level}-{n}" for n in range(width)] for level in range(levels + 1)]
    links = (
        f"{whole},{piece},{quantity}"
        for level in range(levels)
        for whole in parts[level]
        for piece in parts[level + 1]
    )
    steps = (f"{part},1,Saw,1" for level in parts for part in level)
    return {
        "components": "; ".join(["part,component,quantity", *links]),
        "routings": "; ".join(["part,step,facility,run_time", *steps]),
        "orders": "order,part; A,L0-0",
    }


def test_components_may_go_as_deep_as_the_limit():
    assert len(pegging_of(shop(**chain(limits.COMPONENT_LEVELS))).orders) == 51


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        (
            {"components": "part,component; Cart,Frame; Frame,Tube; Tube,Cart"},
            r"row \d, component: There is a loop: (\w+) needs \w+, which needs \w+, which needs \1",
        ),
        ({"components": "part,component; Cart,Cart"}, "loop: Cart needs Cart"),
        ({"orders": "order,part,for_order; A,Cart,B; B,Frame,A"}, "for_order: There is a loop"),
        ({"components": "part,component,step; Cart,Frame,7"}, '"7" is not a step of "Cart"'),
        (chain(51), "orders, row 2, part: Its components go more than 50 levels deep"),
        (chain(30, width=2), "more than 50,000 new orders"),
        (chain(4, quantity=1000), 'more than 1,000,000,000 of "L4-0"'),
        (chain(3, quantity=1000), "30 years of work.* Its components' orders count too"),
    ],
)
def test_what_cannot_be_exploded_is_refused(tables, cause):
    with pytest.raises(InputError, match=cause):
        shop(**tables)


def test_a_changed_plant_is_held_to_the_same():
    plant = shop()
    loop = (*plant.components, Component(part="Frame", component="Cart"))
    with pytest.raises(InputError, match="There is a loop"):
        validated(replace(plant, components=loop))
    with pytest.raises(InputError, match="more than 1,000,000,000"):
        validated(replace(plant, components=(replace(loop[0], quantity=1e10),)))
