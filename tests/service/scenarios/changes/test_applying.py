import csv
from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planner
from planner import InputError
from planner.examples import example
from planner.model.tables import TABLES
from planner.service.scenarios.changes import changed, read_change

DEMO = planner.load(example("demo"))
JOB_SHOP = planner.load(example("job-shop"))
BARE = {
    "routings": [
        {"part": "1/2 in. bolt", "step": 1, "facility": "Saw", "run_time": 3},
        {"part": "1/2 in. bolt", "step": 2, "facility": "M*", "run_time": 5},
        {"part": "Nut", "step": 1, "facility": "M07", "run_time": 7},
    ],
    "orders": [
        {"order": "A.1", "part": "1/2 in. bolt", "quantity": 1, "due": 10},
        {"order": "B [2]", "part": "Nut", "quantity": 13},
    ],
}
SMALL = planner.load(BARE)


def edited(plant, *lines):
    return changed(plant, list(map(read_change, lines)), layouts=None)


def files(name):
    paths = example(name).glob("*.csv")
    return {path.stem: list(csv.DictReader(path.read_text().splitlines())) for path in paths}


#: For some columns of the demo, values as a person might type them. Not all are valid.
TYPED = {
    "orders": {
        "quantity": ["7", "1 200", "0"],
        "due": ["2027-01-20", "2027-01-13 14:30", "600", ""],
        "part": ["Pinion", "Unknown"],
        "transfer_batch": ["3", ""],
    },
    "routings": {"run_time": ["90 s", "1.5", "0:02", ""], "facility": ["Lathe 1", "Turning"]},
    "facilities": {
        "buffer": ["0", "2"],
        "attended": ["none", "run"],
        "calendar": ["Day shift", ""],
    },
    "shifts": {"end": ["24:00", "6 pm"], "days": ["Sat Sun", "Mon-Sat"]},
    "vehicles": {"speed": ["12.5", ""], "home": ["Saw", ""]},
    "setups": {"time": ["1 h", "-1"], "from": ["", "Pinion"]},
    "skills": {"resource": ["Saw", "Forklift 1"]},
    "sites": {"cost": ["5"]},
}


@st.composite
def edits(draw):
    """The demo's files after some edits by hand, and the changes that say the same."""
    tables, lines = files("demo"), []
    for name in draw(st.lists(st.sampled_from([*TYPED]), min_size=1, max_size=3, unique=True)):
        rows, columns = tables[name], TABLES[name].key
        model = draw(st.sampled_from(rows))
        key = {c: draw(st.sampled_from([model.get(c, ""), model.get(c, ""), "*"])) for c in columns}
        hit = [row for row in rows if all(key[c] in ("*", row.get(c, "")) for c in columns)]
        target = f"{name}.{'/'.join(key.values())}"
        column = draw(st.sampled_from([*TYPED[name]]))
        value = draw(st.sampled_from(TYPED[name][column]))
        match draw(st.sampled_from(["set", "set", "add", "remove"])):
            case "set":
                lines.append(f"set {target}.{column}={value}")
                tables[name] = [row | {column: value} if row in hit else row for row in rows]
            case "remove":
                lines.append(f"remove {target}")
                tables[name] = [row for row in rows if row not in hit]
            case "add":
                new = model | {column: value}
                new |= {columns[0]: "New no. 1"} if len(columns) == 1 else {}
                lines.append(", ".join([f"add {name}", *(f"{c}={v}" for c, v in new.items())]))
                rows.append(new)
    return tables, lines


def outcome(make, *arguments):
    try:
        return make(*arguments)
    except InputError:
        return "refused"


@settings(max_examples=120)
@given(edits())
def test_a_scenario_gives_the_same_plant_as_the_same_edits_in_the_files(case):
    tables, lines = case
    assert outcome(edited, DEMO, *lines) == outcome(planner.load, tables)


def test_implied_tables_follow_the_changes_as_they_would_in_the_files():
    row = {"part": "Nut", "step": 2, "facility": "Tap"}
    by_hand = planner.load(BARE | {"routings": [*BARE["routings"], row]})
    assert edited(SMALL, "add routings.Nut//2/Tap") == by_hand
    for change in ("set facilities.Tap.buffer=1", "add facilities.Tap, buffer=1"):
        assert edited(SMALL, "add routings.Nut//2/Tap", change).facilities[-1].buffer == 1
    with pytest.raises(InputError, match='"Saw" is not in facilities'):
        edited(SMALL, "remove facilities.Saw")


@pytest.mark.parametrize(
    ("key", "times"),
    [
        ("1/2 in. bolt/*/1/Saw", [9, 5, 7]),
        ("1/2 in. bolt", [9, 9, 7]),
        ("*//01", [9, 5, 9]),
        ("*/*/*/M*", [3, 9, 7]),
        ("*/*/*/M0*", [3, 5, 9]),
        ("*", [9, 9, 9]),
    ],
)
def test_keys_with_dots_spaces_slashes_and_wildcards(key, times):
    plant = edited(SMALL, f"set routings.{key}.run_time=9")
    assert [row.run_time for row in plant.routings] == times


def test_scaling_keeps_counts_whole_and_blanks_blank():
    plant = edited(SMALL, "set orders.*.quantity=+20%", "set routings.*.run_time=*1.2")
    assert [row.quantity for row in plant.orders] == [1, 16]
    assert [row.run_time for row in plant.routings] == [3.6, 6, 8.4]
    assert [row.quantity for row in edited(SMALL, "orders.*.quantity=-90%").orders] == [1, 1]
    halved = edited(DEMO, "set orders.WO-100*.transfer_batch=-50%")
    assert [row.transfer_batch for row in halved.orders[:2]] == [8, None]


def test_a_saturday_shift_for_every_calendar_and_a_rush_order():
    plant = edited(
        DEMO, "add shifts.*/Sat/6:00/14:00", "add orders.Rush, part=Pinion, due=2027-01-12"
    )
    assert {row.calendar for row in plant.shifts if row.days == (5,)} == {
        row.calendar for row in DEMO.shifts
    }
    assert (plant.orders[-1].order, plant.orders[-1].due) == ("Rush", datetime(2027, 1, 13))


def test_another_machine_in_a_group_has_its_models_setups_but_not_its_downtime():
    plant = edited(DEMO, "set facilities.Turning.count=4")
    assert plant.groups["Turning"] == ("Lathe 1", "Lathe 2", "Lathe 3", "Lathe 4")
    assert sum(row.facility == "Lathe 4" for row in plant.setups) == 3
    assert plant.downtime == DEMO.downtime
    assert edited(plant, "set facilities.Turning.count=2") == DEMO


def test_a_copy_of_a_machine_in_no_group_becomes_an_alternative():
    plant = edited(SMALL, "set facilities.M07.count=2", "set facilities.Saw.count=+100%")
    assert [list(step) for step in plant.routes["Nut"][None]] == [["M07", "M08"]]
    assert list(plant.routes["1/2 in. bolt"][None][0]) == ["Saw", "Saw 2"]


def test_copies_can_be_reached_and_worked():
    plant = edited(JOB_SHOP, "set facilities.M1.count=2", "set operators.*.count=3")
    machine, operator = plant.facilities[-1].facility, plant.operators[-1].operator
    ways = {(row.mover, row.from_, row.to): row.time for row in plant.travel}
    for (mover, origin, to), time in ways.items():
        if origin == "M1" and to != machine:
            assert ways[mover, machine, to] == time
            assert ways[mover, machine, "M1"] == ways[mover, "M1", machine] == 0
    assert (operator, machine) in {(row.operator, row.resource) for row in plant.skills}


def test_the_last_machine_of_a_group_takes_the_groups_rows_with_it():
    facilities = [{"facility": name} for name in ("Saw", "M*", "M07")]
    spare = {
        "facilities": [*facilities, {"facility": "Old saw", "group": "Spares"}],
        "setups": [{"facility": "Spares", "to": "Nut", "time": 5}],
        "downtime": [{"resource": "Spares", "start": 0, "end": 9}],
    }
    plant = edited(planner.load(BARE | spare), "set facilities.Spares.count=0")
    assert (plant.groups, plant.setups, plant.downtime) == ({}, (), ())


def test_fewer_takes_the_rows_that_name_them_too():
    plant = edited(DEMO, "set vehicles.*.count=1", "set facilities.Lathe 2.count=0")
    assert [row.resource for row in plant.downtime] == ["Furnace"]
    assert (len(plant.vehicles), plant.groups["Turning"]) == (1, ("Lathe 1",))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("set orders.WO-101.due=1", 'is not in orders. Did you mean "WO-10'),
        ("set routings.Spindle/20/Turning.run_time=1", "is not in routings"),
        ("set orders.*.quantity=many", "quantity"),
        ("set orders.*.quantity=-100%", "above 0"),
        ("set facilities.Saw.buffer=+10%", "blank there"),
        ("set demand.*.quantity=+20%", "change orders.*.quantity"),
        ("set plant.time_unit=h", "cannot change time_unit"),
        ("set plant.name=other", "cannot rename"),
        ("add orders.WO-1001, part=Pinion", "already in orders"),
        ("add orders.Rush", "part: A value is required"),
        ("add orders.Rush, order=Other", "in the key already"),
        ("add orders.Rush, part=Pinon", 'Did you mean "Pinion"'),
        ("remove facilities.Lathe 2", '"set facilities.Lathe 2.count=0" would also remove'),
        ("set facilities.Turning.count=0", "nothing can do step 20 of Drive shaft"),
        ("set facilities.Saw.count=0", "nothing can do step 10"),
        ("set vehicles.*.count=0", "no vehicle is left"),
        ("set operators.*.count=3", "nobody can work Inspection"),
        ("set vehicles.*.count=1000000", "more than the limit of 1,000"),
    ],
)
def test_a_change_that_does_not_apply_is_named(line, message):
    with pytest.raises(InputError) as caught:
        edited(DEMO, "set orders.WO-1002.weight=2", line, "set plant.forward_cost=2")
    assert caught.value.faults[0].file == line
    assert message in str(caught.value)
