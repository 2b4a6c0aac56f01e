"""Each test breaks a valid plan, by changing its rows or the plant under it."""

from dataclasses import replace

import pytest

from planner.model.request import Basis, Request
from planner.schedule.checker import check
from tests.schedule.written import WORKSHOP, WORKSHOP_PLAN, plant_of, result_of, rows_of

LINE = {
    "facilities": "facility,buffer,out_buffer; M1,,2; M2,2,",
    "routings": "part,step,facility,run_time; A,1,M1,1; A,2,M2,5",
    "travel": "mover,from,to,time; conveyor,M1,M2,2",
    "orders": "order,part; O1,A; O2,A; O3,A",
}
LINE_PLAN = """
    O1 1 1 @ M1 0 0 1 1
    O1 1 1 run - M1 - - 0 1
    O1 2 1 haul M1 M2 - - 1 3
    O1 2 1 @ M2 3 3 8 8
    O1 2 1 run - M2 - - 3 8
    O2 1 1 @ M1 1 1 2 4
    O2 1 1 run - M1 - - 1 2
    O2 2 1 haul M1 M2 - - 4 6
    O2 2 1 @ M2 6 8 13 13
    O2 2 1 run - M2 - - 8 13
    O3 1 1 @ M1 2 2 3 5
    O3 1 1 run - M1 - - 2 3
    O3 2 1 haul M1 M2 - - 5 7
    O3 2 1 @ M2 7 13 18 18
    O3 2 1 run - M2 - - 13 18
"""

BENCH = {
    "parts": "part,family; A,F; B,F",
    "routings": """
        part,step,facility,setup_time,run_time
        A,1,M,2,3
        A,2,M,1,1
        B,1,M,4,3
        B,1,N,4,3
        B,2,M,0,0
    """,
    "orders": "order,part; O1,A; O2,B",
}
BENCH_PLAN = """
    O1 1 - setup - M - - 0 2
    O1 1 1 @ M 2 2 5 9
    O1 1 1 run - M - - 2 5
    O2 1 1 @ M 5 5 8 9
    O2 1 1 run - M - - 5 8
    O2 2 1 @ M 9 9 9 9
    O1 2 1 @ M 9 9 10 10
    O1 2 1 run - M - - 9 10
"""

NIGHTS = {
    "plant": "setting,value; start,2027-03-27 20:00; timezone,Europe/Prague; time_unit,h",
    "facilities": "facility,calendar,attended; M,Night,run",
    "routings": "part,step,facility,run_time; A,1,M,9",
    "operators": "operator,calendar; W1,Evening; W2,",
    "skills": "operator,resource; W1,M; W2,M",
    "shifts": "calendar,days,start,end; Night,Mon-Sun,22:00,6:00; Evening,Mon-Sun,16:00,24:00",
    "orders": "order,part; O1,A",
}
# The clocks go forward in the first night, which so has seven hours.
NIGHTS_PLAN = """
    O1 1 1 @ M 2 2 28 28
    O1 1 1 run - M - W1 2 4
    O1 1 1 run - M - W2 4 9
    O1 1 1 run - M - W2 26 28
"""

CASES = {
    "workshop": (WORKSHOP, WORKSHOP_PLAN),
    "line": (LINE, LINE_PLAN),
    "bench": (BENCH, BENCH_PLAN),
    "nights": (NIGHTS, NIGHTS_PLAN),
}


def faults(case, changes=None, basis=None, **tables):
    """What the checker says once some texts in the plan, or some tables, are replaced."""
    original, text = CASES[case]
    result = result_of(plant_of(**original), text)
    for old, new in (changes or {}).items():
        assert old in text
        text = text.replace(old, new)
    plant = plant_of(**original | tables)
    operations, tasks = rows_of(plant, text)
    result = replace(result, operations=operations, tasks=tasks)
    return "\n".join(check(plant, Request(), basis or Basis(), result))


@pytest.mark.parametrize("case", CASES)
def test_a_valid_plan_passes(case):
    assert faults(case) == ""


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"O1 1 2 @ M1 8 12 19 19": ""}, "step 1, batch 2: it is not planned"),
        ({"O1 1 2 @": "O1 1 2 @ M1 8 12 19 19\nO1 1 2 @"}, "planned twice"),
        ({"O1 1 2 @": "O1 1 3 @ M1 8 12 19 19\nO1 1 2 @"}, "batch 3: it is not work to be done"),
        ({"O1 1 2 @ M1": "O1 1 2 @ M2"}, "M2 is not one of its facilities"),
        ({"O1 1 2 run": "O1 1 2 polish"}, "it has no activity polish"),
        ({"O1 1 - setup - M1 - W1 2 4": ""}, "its set-up takes 0, not 2"),
        ({"W1 2 4": "W1 4 6"}, "its set-up ends after its first batch starts"),
        ({"M1 8 12 19": "M1 8 11 19", "W1 12 13": "W1 11 12"}, "before batch 1 has freed"),
        ({"- - 6 9": "- - 6 8"}, "its run takes 2, not 3"),
        ({"- - 6 9": "- - 5 8"}, "its run begins before the batch is ready"),
        ({"- - 22 26": "- - 21 25"}, "its run begins before the batch is ready"),
        ({"M2 21 21 26": "M2 21 21 25"}, "frees the machine before its work is over"),
        ({"M2 21 21 26 27": "M2 21 21 28 27"}, "arrive, start, end and leave are out of order"),
        ({"M1 8 12 19": "M1 8 11 19"}, "its start is not the start of its load"),
        ({"M1 4 5 12": "M1 4 4 12", "W1 5 6": "W1 4 5"}, "starts before its drop-off is over"),
        ({"M1 4 5 12 12": "M1 4 5 10 12"}, "M1: its output buffer of 0 is over its size at 10"),
        ({"M2 14 14": "M2 14 15"}, "M2: its input buffer of 0 is over its size at 14"),
        ({"V1 - 11 12": "V1 - 10 11", "5 12 12": "5 11 11"}, "its wait time are over"),
        ({"V1 - 1 2": "V1 - 0 1"}, "before it is released, at 1"),
        ({"V1 - 2 4": "V1 - 2 3"}, "its haul takes 1, not 2"),
        ({"O1 2 1 pickup M1 M2 V1 - 11 12": ""}, "its pickup takes 0, not 1"),
        ({"V2 - 5 7": "V2 - 4 6"}, "pick-up, leave, haul, arrive and drop-off are out of order"),
        ({"M2 14 14 21 22": "M2 14 14 21 23"}, "does not leave as its pick-up ends"),
        ({"M1 8 12": "M1 7 12"}, "does not arrive as its drop-off starts"),
        ({"V1 - 2 4": "V2 - 2 4"}, "changes vehicle on the way"),
        ({"Raw M1 V2": "Raw M1 V1"}, "V1 is not free until 5"),
        ({"M2 Done V2": "M2 Done V1"}, "V1 cannot come from Done before 27"),
        ({"Raw M1 V2": "Raw M1 V3"}, "V3 cannot carry it from Raw to M1"),
        ({"Raw M1 V2": "Raw M1 -"}, "needs one of the plant's vehicles"),
        ({"haul Raw M1 V2": "haul M2 M1 V2"}, "its haul is in the wrong place"),
        ({"run - M1 - - 6": "run - M2 - - 6"}, "its run is in the wrong place"),
        ({"run - M1 - - 6": "run - M1 V1 - 6"}, "its run needs no vehicle"),
        ({"W1 5 6": "- 5 6"}, "its load needs an operator with the skill for M1"),
        ({"W1 5 6": "W2 5 6"}, "its load needs an operator with the skill for M1"),
        ({"- - 6 9": "- W1 6 9"}, "its run needs no operator"),
        ({"W1 2 4": "W1 1 3"}, "W1, who is walking until 2"),
        ({"W1 9 10": "W1 12 13"}, "W1, who is not free until 13"),
        ({"- - 18 21": "- - 17 20"}, "its run goes on while M2 is closed"),
        ({"- - 18 21": "- - 19 22"}, "does not go on as soon as M2 opens"),
        ({"- - 6 9": "- - 6 7\nO1 1 1 run - M1 - - 7 9"}, "is split at 7, when nothing closes"),
        ({"- - 6 9": "- - 6 8\nO1 1 1 run - M1 - - 7 8"}, "has tasks that overlap"),
        ({"- - 22 26": "- - 22 26\nO1 2 2 load - M2 - - 22 22"}, "has a task of no time"),
        ({"V2 - 29 30": "V2 - 30 31"}, "its completion should be given as 31"),
    ],
)
def test_a_broken_plan_with_vehicles_and_operators(changes, fault):
    assert fault in faults("workshop", changes)


@pytest.mark.parametrize(
    ("tables", "fault"),
    [
        ({"orders": "order,part,quantity; O1,A,2"}, "it should be 2 of A, not 1 of A"),
        ({"travel": "mover,from,to,time; vehicles,Raw,M1,1"}, "its haul takes 2, not 1"),
        ({"travel": "mover,from,to,time; vehicles,Raw,M1,2; V2,Raw,M1,3"}, "takes 2, not 3"),
        ({"travel": "mover,from,to,time; operators,Raw,M1,3"}, "walking until 3"),
        ({"hauls": "vehicle,part,from,time; V1,,,; V1,A,,5; V1,,Raw,2"}, "haul takes 2, not 5"),
        ({"hauls": "vehicle,to,dropoff_time; V1,,; V1,M2,3"}, "its dropoff takes 1, not 3"),
        ({"hauls": "vehicle,time,pickup_time,dropoff_time; V3,0,0,0"}, "needs no trip, but has"),
        ({"vehicles": "vehicle,speed,home; V1,1,M1; V2,1,; V3,1,"}, "cannot come from M1"),
        ({"vehicles": "vehicle,speed; V1,0.7; V2,1; V3,1"}, "takes 2, not 2.866666667"),
        ({"vehicles": "vehicle,speed,attended; V1,1,haul; V2,1,; V3,1,"}, "the skill for V1"),
        (
            {"vehicles": "vehicle,home; V1,M1; V2,; V3,", "hauls": "vehicle,time; V1,2; V2,2"},
            "V1 has no way from M1 to fetch it at Raw",
        ),
        ({"downtime": "resource,start,end; V2,6,7"}, "its haul goes on while V2 is closed"),
        ({"downtime": "resource,start,end; W1,9,10"}, "its unload goes on while W1 is off"),
        ({"downtime": "resource,start,end; ,7,8"}, "its run goes on while M1 is closed"),
    ],
)
def test_a_plan_that_its_plant_does_not_allow(tables, fault):
    assert fault in faults("workshop", **tables)


def test_nothing_comes_before_now_and_an_adopted_layout_gives_the_distances():
    assert "its setup begins before the plan does, at 3" in faults("workshop", basis=Basis(now=3))
    moved = Basis(distances={("Raw", "M1"): 5.0})
    assert "its haul takes 2, not 5" in faults("workshop", basis=moved)


OVERTAKING = {
    "6 8 13 13": "6 13 18 18",
    "7 13 18 18": "7 8 13 13",
    "O2 2 1 run - M2 - - 8 13": "O2 2 1 run - M2 - - 13 18",
    "O3 2 1 run - M2 - - 13 18": "O3 2 1 run - M2 - - 8 13",
}


@pytest.mark.parametrize(
    ("changes", "tables", "fault"),
    [
        ({"O1 2 1 haul M1 M2 - - 1 3": ""}, {}, "nothing takes it from M1 to M2"),
        ({"- - 4 6": "- - 4 5"}, {}, "its ride takes 1, not 2"),
        ({"M1 1 1 2 4": "M1 1 1 2 3"}, {}, "the conveyor never stops"),
        ({"M2 6 8": "M2 7 8"}, {}, "the conveyor never stops"),
        ({"O1 2 1 haul": "O1 2 1 pickup"}, {}, "a conveyor ride is one haul"),
        ({"M2 7 13 18 18": "M2 7 13 18 19"}, {}, "must leave as it ends"),
        ({"M1 2 2 3": "M1 1 2 3"}, {}, "must start as it arrives"),
        ({"6 8 13 13": "6 7 12 12", "- 8 13": "- 7 12"}, {}, "takes M2 while order O1 has it"),
        (OVERTAKING, {}, "overtakes order O2 in the input buffer"),
        ({}, {"travel": "mover,from,to,time; conveyor,M2,M1,2"}, "has no way from M1 to M2"),
        ({}, {"facilities": "facility,buffer; M1,; M2,1"}, "input buffer of 1 is over its size"),
        ({}, {"facilities": "facility,out_buffer; M1,1; M2,"}, "output buffer of 1 is over"),
    ],
)
def test_a_broken_plan_on_a_conveyor(changes, tables, fault):
    assert fault in faults("line", changes, **tables)


def test_an_unlimited_buffer_is_served_in_any_order():
    assert "overtakes" not in faults("line", OVERTAKING, facilities="facility; M1; M2")


@pytest.mark.parametrize(
    ("changes", "tables", "fault"),
    [
        ({"M 2 2 5 9": "M 2 2 5 8"}, {}, "does not arrive as it leaves the step before"),
        ({"O2 2 1 @": "O2 2 - setup - M - - 8 9\nO2 2 1 @"}, {}, "no time has no set-up"),
        ({}, {"parts": "part; A; B"}, "Order O2, step 1: its set-up takes 0, not 4"),
        ({}, {"setups": "to,time; A,1"}, "Order O1, step 1: its set-up takes 2, not 1"),
        ({}, {"setups": "from,to,time; A,F,5; F,B,6"}, "O2, step 1: its set-up takes 0, not 6"),
        ({}, {"setups": "from,to,time; A,B,5; F,B,6"}, "O2, step 1: its set-up takes 0, not 5"),
        ({}, {"setups": "facility,from,to,time; ,A,B,5; M,F,F,7"}, "set-up takes 0, not 7"),
        ({}, {"progress": "order,step,quantity_done; O1,1,1"}, "it is not work to be done"),
        ({}, {"progress": "order,step,facility,started; O2,1,N,0"}, "M is not one of its"),
        ({}, {"progress": "order,step,facility,started; O2,1,M,0"}, "must go first there"),
        ({}, {"progress": "order,step,facility,started; O1,1,M,-2"}, "set-up takes 2, not 0"),
        ({}, {"progress": "order,step,facility,started; O1,1,M,-1"}, "set-up takes 2, not 1"),
    ],
)
def test_a_broken_plan_with_set_ups_or_progress(changes, tables, fault):
    assert fault in faults("bench", changes, **tables)


def test_a_lot_stays_on_one_facility():
    plant = plant_of(
        routings="part,step,facility; A,1,M; A,1,N",
        orders="order,part,quantity,transfer_batch; O1,A,2,1",
    )
    result = result_of(plant, "O1 1 1 @ M 0 0 0 0\nO1 1 2 @ N 0 0 0 0")
    assert check(plant, Request(), Basis(), result) == [
        "Order O1, step 1: its batches are on several facilities."
    ]


@pytest.mark.parametrize(("back", "valid"), [(0, True), (1, False)])
def test_lots_of_no_time_at_one_instant_need_some_order_without_set_ups(back, valid):
    plant = plant_of(
        facilities="facility,buffer; M,1",
        routings="part,step,facility; A,1,M; B,1,M",
        setups=f"from,to,time; A,B,1; B,A,{back}",
        orders="order,part; O1,A; O2,B",
    )
    result = result_of(plant, "O1 1 1 @ M 0 0 0 0\nO2 1 1 @ M 0 0 0 0")
    assert (check(plant, Request(), Basis(), result) == []) is valid


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"W2 4 9": "W2 4 10", "26 28": "27 28"}, "its run goes on while M is closed"),
        ({"W2 4 9": "W1 4 9"}, "its run goes on while W1 is off"),
        ({"W1 2 4": "W2 2 4"}, "is split at 4, when nothing closes"),
    ],
)
def test_a_broken_plan_on_shifts(changes, fault):
    assert fault in faults("nights", changes)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"objective": 28}, "The objective is given as 28, but the rows make it 29"),
        ({"objective_name": "tardiness"}, "the rows make it 8"),
        ({"bound": 30}, "is above the plan's own"),
        ({"status": "optimal", "bound": 28}, "no bound proves it"),
        ({"metrics": {}}, "The metric makespan is given as None"),
        ({"orders": ()}, "The table of orders"),
        ({"resources": ()}, "The table of resources"),
    ],
)
def test_figures_that_do_not_follow_from_the_rows(change, fault):
    plant = plant_of(**WORKSHOP)
    result = replace(result_of(plant, WORKSHOP_PLAN), **change)
    assert fault in "\n".join(check(plant, Request(), Basis(), result))
