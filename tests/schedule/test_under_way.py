"""Plans that begin while work is under way. Every right value is worked out in its row's remark."""

import pytest

from planner.model.request import Basis, Request
from planner.service.solving import Solve
from tests.schedule.written import plant_of

ONE, TEN = "order,part; A,P", "order,part,quantity; A,P,10"
IN_TWOS = "order,part,quantity,transfer_batch; A,P,10,2"
REPORTS = "order,step,facility,started,finished,quantity_done; "
TIMES = "part,step,facility,setup_time,load_time,run_time,unload_time,wait_time; "
PLATED = TIMES + "P,1,Saw,,,10,,; P,2,Plater,,,,,5000; P,3,Pack,,,10,,"
WELDED = TIMES + "P,1,Weld,,,30,,; P,2,Dress,,,2,,"
TWINS = TIMES + "P,1,M1,60,,10,,; P,1,M2,60,,10,,"
MILLED = TIMES + "P,1,Mill,120,30,100,20,"
# Time zero is a Monday at midnight, and the day shift is from 480 to 960.
DAYS = {
    "plant": "setting,value; start,2027-01-04 00:00",
    "shifts": "calendar,days,start,end; Day,Mon-Fri,08:00,16:00",
}


def down(start, end, resource="M1"):
    return {"downtime": f"resource,start,end; {resource},{start},{end}"}


CASES = {
    "in the set-up": (MILLED, ONE, "A,1,,0,,", 5, 270, {}),
    "in the set-up, with a count of 0": (MILLED, ONE, "A,1,,0,,0", 100, 270, {}),
    "in the load": (MILLED, ONE, "A,1,,0,,", 130, 270, {}),
    "in the run": (MILLED, ONE, "A,1,,0,,", 200, 270, {}),
    "in the unload": (MILLED, ONE, "A,1,,0,,", 260, 270, {}),
    "after a changeover for the first use": (
        *(TIMES + "P,1,Mill,,,100,,", ONE, "A,1,,0,,", 95, 190),
        {"setups": "to,time; P,90"},
    ),
    # From 10: 40 of changeover and 100 of run.
    "in the changeover from the lot before": (
        *(TIMES + "P,1,Mill,5,,100,,; Q,1,Mill,,,10,,", ONE + "; B,Q"),
        *("B,1,,0,10,; A,1,,10,,", 20, 150),
        {"setups": "from,to,time; Q,P,40"},
    ),
    "after a lot that shared its set-up": (
        *(TIMES + "P,1,Mill,50,,100,,", ONE + "; B,P", "B,1,,0,150,; A,1,,150,,", 200, 250, {}),
    ),
    # The last two pieces leave Weld at 300.
    "in the third transfer batch": (WELDED, IN_TWOS, "A,1,,0,,", 130, 304, {}),
    "in two steps at once": (WELDED, IN_TWOS, "A,1,,0,,; A,2,,60,,", 130, 304, {}),
    # 60 of the set-up on Monday, and the other 210 from Tuesday at 1920.
    "over a night": (
        *(MILLED, ONE, "A,1,,900,,", 1930, 2130),
        DAYS | {"facilities": "facility,calendar; Mill,Day"},
    ),
    "over the operator's night": (
        *(MILLED, ONE, "A,1,,900,,", 1930, 2130),
        DAYS | {"operators": "operator,calendar; Ann,Day", "skills": "operator,resource; Ann,Mill"},
    ),
    "at the plater's": (PLATED, ONE, "A,1,,0,10,; A,2,,10,,", 4010, 5020, {}),
    "at the plater's, with 0 back": (PLATED, ONE, "A,2,,10,,0", 4010, 5020, {}),
    "reported finished as it left": (PLATED, ONE, "A,1,,0,10,; A,2,,10,10,", 4010, 5020, {}),
    "overdue at the plater's": (PLATED, ONE, "A,1,,0,10,; A,2,,10,,", 6000, 6010, {}),
    "back from the plater's": (PLATED, ONE, "A,1,,0,10,; A,2,,10,4000,", 4010, 4020, {}),
    "back, by its count": (PLATED, ONE, "A,1,,0,10,; A,2,,10,,1", 4010, 4020, {}),
    "at the plater's for its last step": (
        *(PLATED.rpartition("; ")[0], ONE, "A,1,,0,10,; A,2,,10,,", 4010, 5010, {}),
    ),
    # The last batch leaves at 100, and is back at 5100 to be packed.
    "partly at the plater's": (PLATED, IN_TWOS, "A,1,,0,,4; A,2,,20,,", 40, 5120, {}),
    "with the next step set up early": (WELDED, TEN, "A,1,,0,,2; A,2,,0,,0", 60, 320, {}),
    "with the next step set up before any report": (WELDED, TEN, "A,2,,0,,0", 60, 380, {}),
    # Eight pieces to weld, and then nine to dress.
    "with a piece through the next step": (WELDED, TEN, "A,1,,0,,2; A,2,,50,,1", 60, 318, {}),
    "with more through the next step": (WELDED, IN_TWOS, "A,1,,0,,2; A,2,,50,,6", 60, 304, {}),
    "on a machine that breaks": (TWINS, TEN, "A,1,M1,0,,2", 80, 220, down(80, 10000)),
    "on one that breaks, with no count": (TWINS, TEN, "A,1,M1,0,,", 85, 225, down(85, 10000)),
    "on one that breaks, in batches": (TWINS, IN_TWOS, "A,1,M1,0,,3", 90, 220, down(90, 10000)),
    "on one that is soon mended": (TWINS, TEN, "A,1,M1,0,,2", 80, 190, down(80, 110)),
    "on one that is soon mended, in a piece": (TWINS, TEN, "A,1,M1,0,,", 85, 190, down(85, 115)),
    "on one that is soon mended, in the set-up": (TWINS, TEN, "A,1,M1,0,,", 40, 170, down(40, 50)),
    # M2 would be done at 1140.
    "on one that only closes for the night": (
        *(TWINS, TEN, "A,1,M1,880,,2", 1000, 2000),
        DAYS | {"facilities": "facility,calendar; M1,Day; M2,"},
    ),
    "on one that will not open in the morning": (
        *(TWINS, TEN, "A,1,M1,880,,2", 1000, 1140),
        DAYS | {"facilities": "facility,calendar; M1,Day; M2,"} | down(1920, 9000),
    ),
    # The ride from M1 takes 7, during the set-up of 5.
    "on one that breaks, a ride away from the other": (
        *(TWINS.replace("60", "5"), TEN, "A,1,M1,0,,2", 25, 112),
        down(25, 9000) | {"travel": "mover,from,to,time; conveyor,M1,M2,7"},
    ),
    "on one that breaks, with no way to the other": (
        *(TWINS, TEN, "A,1,M1,0,,2", 80, 9080),
        down(80, 9000) | {"travel": "mover,from,to,time; conveyor,M2,M1,7"},
    ),
}


@pytest.mark.parametrize("method", ["auto", "search", "rules", "exact"])
@pytest.mark.parametrize("case", CASES)
def test_begun_work_ends_when_it_should(case, method):
    routings, orders, reports, now, right, tables = CASES[case]
    plant = plant_of(routings=routings, orders=orders, progress=REPORTS + reports, **tables)
    request = Request(method=method, iterations=2_000, threads=1)
    result = Solve(plant, request, Basis(now=float(now))).run()
    assert result.objective == right
    assert result.bound <= right
