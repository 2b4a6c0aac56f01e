import pytest

from planner import InputError, solve
from planner.model.request import Basis, Request
from planner.schedule.problem import build
from tests.schedule.written import plant_of

ORDERS = "order,part; O1,A"
TWO_STEPS = "part,step,facility,load_time,run_time; A,10,M1,1,5; A,20,M2,0,5"
MONDAY = "setting,value; start,2027-01-04"


def planned(**tables):
    return solve(plant_of(**tables), method="rules")


@pytest.mark.parametrize(
    ("times", "tick"), [("5,10", 300_000), ("1.5,2", 30_000), ("0.333333333 h,1 s", 1_000)]
)
def test_a_tick_is_the_coarsest_step_that_holds_every_time(times, tick):
    plant = plant_of(
        routings=f"part,step,facility,load_time,run_time; A,1,M,{times}", orders=ORDERS
    )
    assert build(plant, Request(), Basis()).shop.tick == tick


def test_a_time_from_a_speed_is_rounded_up_to_the_second():
    result = planned(
        plant="setting,value; conveyor_speed,7",
        facilities="facility,x,y; M1,0,0; M2,1,0",
        routings=TWO_STEPS,
        orders=ORDERS,
    )
    assert result.objective == pytest.approx(11 + 9 / 60)


@pytest.mark.parametrize(
    ("tables", "reason"),
    [
        (
            {"travel": "mover,from,to,time; conveyor,M2,M1,1"},
            "step 20: the conveyor has no way from M1 to M2",
        ),
        (
            {"vehicles": "vehicle; V; W"},
            "step 20: no vehicle can go from M1 to M2. V, W: The travel time is not known",
        ),
        (
            {"vehicles": "vehicle,speed; V,1", "facilities": "facility,x,y; M1,0,0; M2,,"},
            "V: The distance is not known. Give M2 an x and a y",
        ),
        (
            {
                "vehicles": "vehicle; V",
                "travel": "mover,from,to,time; vehicles,M1,M2,1",
                "hauls": "vehicle,from; V,M2",
            },
            "from M1 to M2. V: No row of hauls allows A there.",
        ),
        (
            {"vehicles": "vehicle,attended; V,haul", "travel": "mover,from,to,time; V,M1,M2,1"},
            "The haul on V needs an operator, but nobody has the skill",
        ),
        (
            {"facilities": "facility,attended; M1,load; M2,"},
            "step 10: The load on M1 needs an operator, but nobody has the skill",
        ),
        (
            {
                "plant": MONDAY,
                "facilities": "facility,calendar; M1,day; M2,",
                "operators": "operator,calendar; W,night",
                "skills": "operator,resource; W,M1",
                "shifts": "calendar,days,start,end; day,Mon-Fri,06:00,14:00; night,Mon,22:00,02:00",
            },
            "nobody with the skill is ever on shift while it is open",
        ),
        (
            {
                "plant": MONDAY,
                "facilities": "facility,calendar; M1,; M2,day",
                "shifts": "calendar,days,start,end; day,Mon-Fri,06:00,14:00",
                "downtime": "resource,start,end; day,2027-01-01,2056-12-15",
            },
            "step 20: M2 is never open",
        ),
    ],
)
def test_what_cannot_be_planned_is_named_by_order_step_and_resource(tables, reason):
    result = planned(routings=TWO_STEPS, orders=ORDERS, **tables)
    assert result.status == "infeasible"
    assert result.notes[0].startswith("Order O1, step")
    assert reason in result.notes[0]


def test_a_cause_is_given_once_for_all_the_orders_that_it_stops():
    orders = "order,part" + "".join(f"; O{number},A" for number in range(1, 9))
    (note,) = planned(routings=TWO_STEPS, orders=orders, vehicles="vehicle; V").notes
    assert note.endswith("This also stops O2, O3, O4, O5, O6 and 2 more.")


def test_an_alternative_with_no_way_on_is_left_out():
    result = planned(
        routings="part,step,facility,run_time; A,1,Quick,1; A,1,Slow,9; A,2,M2,1",
        travel="mover,from,to,time; conveyor,Slow,M2,2",
        orders=ORDERS,
    )
    assert ([row.facility for row in result.operations], result.objective) == (["Slow", "M2"], 12)


def test_the_most_specific_set_up_row_applies():
    result = planned(
        parts="part,family; A,F; B,F; C,G",
        routings="part,step,facility,setup_time,run_time; A,1,M,50,1; B,1,M,50,1; C,1,M,50,1",
        setups="facility,from,to,time; ,,F,7; ,F,C,9; M,F,G,3; M,B,G,4",
        orders="order,part,release; 1,A,0; 2,B,100; 3,C,200",
    )
    setups = {
        task.order: task.end - task.start for task in result.tasks if task.activity == "setup"
    }
    assert setups == {"1": 7, "3": 4}


def test_a_group_has_set_ups_and_downtime_for_its_members():
    result = planned(
        facilities="facility,group; L1,Turning; L2,Turning; Saw,",
        routings="part,step,facility,run_time; A,1,L1,1; B,1,L2,1; C,1,Saw,1",
        setups="facility,to,time; ,A,2; ,B,2; ,C,2; Turning,A,3; Turning,B,3; L2,B,4",
        downtime="resource,start,end; Turning,0,10",
        orders="order,part; 1,A; 2,B; 3,C",
    )
    assert [row.end for row in result.orders] == [14, 15, 3]
    assert [row.open_time for row in result.resources] == [5, 5, 15]


def test_input_that_cannot_apply_gets_a_note():
    result = planned(routings=TWO_STEPS, orders=ORDERS, operators="operator; Setter")
    assert result.notes == ("No work is planned for Setter: skills has no row for them.",)


def test_a_plant_with_no_orders_is_refused():
    with pytest.raises(InputError, match="there are no orders"):
        planned(routings=TWO_STEPS)


def test_the_calendars_reach_past_batches_that_wait_on_their_machine_in_turn():
    result = planned(
        plant=MONDAY + "; time_unit,h",
        facilities="facility,calendar,out_buffer; Press,day,0; Pack,,",
        shifts="calendar,days,start,end; day,Mon-Fri,06:00,14:00",
        routings="part,step,facility,run_time,wait_time; A,1,Press,0.5,24; A,2,Pack,0.5,0",
        orders="order,part,quantity,transfer_batch; O1,A,100,1",
    )
    assert result.metrics["makespan"] > 100 * 24


def test_the_calendars_reach_past_batches_that_each_wait_for_another_weekday():
    result = planned(
        plant=MONDAY + "; time_unit,h",
        facilities="facility,calendar,buffer,out_buffer; Press,Mondays,,0; Pack,Fridays,0,",
        shifts="calendar,days,start,end; Mondays,Mon,06:00,14:00; Fridays,Fri,06:00,14:00",
        routings="part,step,facility,run_time; A,1,Press,0.1; A,2,Pack,0.1",
        orders="order,part,quantity,transfer_batch; O1,A,100,1",
    )
    assert result.metrics["makespan"] > 40 * 7 * 24
