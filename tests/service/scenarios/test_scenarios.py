from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planner
from planner import InputError
from planner.examples import example
from planner.model.tables import Flow, Order
from planner.service.plants.differences import differences
from planner.service.runs.inputs import inputs_of, plant_of
from tests.service.canned import PLANT, use_method

NO_DUE = replace(PLANT, orders=(Order(order="008", part="Shaft"),))


@pytest.fixture
def shop(workspace, monkeypatch):
    use_method(monkeypatch)
    workspace.import_plant(PLANT)
    return workspace


def test_a_scenario_builds_on_its_parent_and_follows_the_newest_revision(shop):
    shop.add_scenario("shop", "v1.2 busy", ["set orders.*.quantity=10"])
    child = shop.add_scenario("shop", "busier", ["orders.*.quantity=+20%"], parent="v1.2 busy")
    assert (child.inherited, child.changes) == (
        ("set orders.*.quantity=10",),
        ("set orders.*.quantity=+20%",),
    )
    assert [(d.key, d.before, d.after) for d in child.differences] == [("007", "1", "12")]
    shop.import_plant(NO_DUE)
    shop.change_scenario("shop", "v1.2 busy", ["set orders.*.quantity=20"], drop=[1])
    (order,) = shop.plant("shop", scenario="busier").orders
    assert (order.order, order.quantity) == ("008", 24)


def test_a_refused_change_stores_nothing(shop):
    shop.add_scenario("shop", "a", ["set orders.007.due=5"])
    for attempt, message in (
        (lambda: shop.add_scenario("shop", "b", ["remove orders.9"]), "not in orders"),
        (lambda: shop.add_scenario("shop", "a", ["remove orders.007"]), "already has"),
        (lambda: shop.add_scenario("shop", " "), "required"),
        (lambda: shop.add_scenario("shop", "b", parent="c"), "not a scenario of shop"),
        (
            lambda: shop.change_scenario("shop", "a", ["remove facilities.Saw"], drop=[1]),
            "routings",
        ),
        (lambda: shop.change_scenario("shop", "a", drop=[2]), "no change 2"),
        (lambda: shop.change_scenario("shop", "base", ["remove orders.*"]), "as it was imported"),
    ):
        with pytest.raises(InputError, match=message):
            attempt()
    found = {each.name: each.changes for each in shop.scenarios()}
    assert found == {"base": (), "a": ("set orders.007.due=5",)}


def test_a_change_that_no_longer_applies_is_told_on_import_and_fails_its_run(shop):
    shop.add_scenario("shop", "rush", ["set orders.007.due=5"])
    (note,) = shop.import_plant(NO_DUE).notes
    assert note.startswith("The scenario rush no longer applies. set orders.007.due=5")
    assert shop.scenario("shop", "rush").faults
    with pytest.raises(InputError, match=r"set orders\.007\.due=5"):
        shop.solve("shop", scenario="rush")
    assert shop.run(1).state == "failed"
    assert "set orders.007.due=5" in shop.run(1).cause
    assert not shop.change_scenario("shop", "rush", drop=[1]).faults


def test_an_archived_scenario_keeps_its_runs_and_takes_no_more(shop):
    shop.add_scenario("shop", "a")
    shop.add_scenario("shop", "b", parent="a")
    run = shop.solve("shop", scenario="b")
    with pytest.raises(InputError, match="in use by the scenario b"):
        shop.archive_scenario("shop", "a")
    shop.archive_scenario("shop", "b")
    assert [each.name for each in shop.scenarios("shop")] == ["base", "a"]
    assert shop.scenarios("shop", archived=True)[-1].archived
    assert shop.show(run)["scenario"] == "b"
    with pytest.raises(InputError, match="is archived"):
        shop.solve("shop", scenario="b")
    shop.archive_scenario("shop", "b", archived=False)
    assert shop.solve("shop", scenario="b").has_plan


LATER = st.one_of(
    st.tuples(st.sampled_from(["import", "parent", "own"]), st.integers(1, 5)),
    st.tuples(st.just("drop"), st.just(1)),
)


@settings(max_examples=8)
@given(steps=st.lists(LATER, min_size=2, max_size=5))
def test_no_later_import_or_edit_changes_a_stored_run(shop, steps):
    name = f"shop {len(shop.plants())}"
    shop.import_plant(PLANT, name=name)
    shop.add_scenario(name, "parent", ["set orders.*.weight=2"])
    shop.add_scenario(name, "own", ["set routings.*.run_time=+10%"], parent="parent")
    seen = {}
    for step, number in steps:
        run = shop.solve(name, scenario="own")
        seen[run.id] = shop.show(run), shop.plant(name, scenario="own")
        if step == "import":
            orders = tuple(Order(order=str(n), part="Shaft") for n in range(number))
            shop.import_plant(replace(PLANT, orders=orders), name=name)
        elif step == "drop":
            shop.change_scenario(name, "own", ["set orders.*.quantity=*2"], drop=[number])
        else:
            shop.change_scenario(name, step, [f"set orders.*.quantity={number}"])
    for run_id, (document, plant) in seen.items():
        assert shop.show(run_id) == document
        for run in (run_id, shop.repeat(run_id).id):
            assert plant_of(shop.database, inputs_of(shop.database, run)) == plant


@pytest.mark.parametrize("backend", ["sqlite"])
def test_a_repeated_run_gives_the_same_plan(workspace):
    workspace.import_plant(example("demo"))
    workspace.add_scenario("demo", "more", ["set orders.*.quantity=+20%"])
    first = workspace.solve("demo", scenario="more", iterations=300, threads=1, seed=3)
    workspace.change_scenario("demo", "more", ["remove orders.WO-101*"])
    again = workspace.repeat(first)
    assert again.request == first.request
    assert workspace.result(again).tasks == workspace.result(first).tasks


def test_any_revision_of_a_scenario_exports_to_the_same_plant(workspace, tmp_path):
    workspace.import_plant(example("demo"))
    changes = ["set facilities.Saw.count=2", "add orders.=Rush, part=Pinion, due=2027-01-12"]
    workspace.add_scenario("demo", "rush", changes)
    first = workspace.plant("demo", scenario="rush")
    workspace.import_plant(replace(workspace.plant("demo"), downtime=()))
    workspace.export_plant("demo", tmp_path / "old.xlsx", scenario="rush", revision=1)
    assert planner.load(tmp_path / "old.xlsx") == first != workspace.plant("demo", scenario="rush")


def test_revisions_and_what_changed_between_them(shop):
    shop.import_plant(NO_DUE)
    routings = (replace(PLANT.routings[0], run_time=4.5), PLANT.routings[1])
    shop.import_plant(replace(NO_DUE, routings=routings, facilities=PLANT.facilities[::-1]))
    assert [each.number for each in shop.revisions("shop")] == [3, 2, 1]
    assert [tuple(vars(each).values()) for each in shop.diff("shop", 1).differences] == [
        ("facilities", "", "reordered", None, None, None),
        ("routings", "Shaft//10/Saw", "changed", "run_time", "30", "4.5"),
        ("orders", "007", "removed", None, "part=Shaft, due=100", None),
        ("orders", "008", "added", None, None, "part=Shaft"),
    ]
    assert (shop.diff("shop").before, len(shop.diff("shop").differences)) == (2, 2)
    with pytest.raises(InputError, match="revisions 1 to 3"):
        shop.diff("shop", 4)


def test_repeated_flows_are_told_apart():
    flow = Flow(from_="Saw", to="Saw", amount=1.0)
    (found,) = differences(replace(PLANT, flows=(flow,)), replace(PLANT, flows=(flow, flow)))
    assert (found.change, found.after) == ("added", "amount=1")
