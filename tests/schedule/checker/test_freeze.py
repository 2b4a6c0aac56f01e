"""A new plan against a published one, whose first two lots are frozen."""

from dataclasses import replace

import pytest

from planner.model.notes import row_key, warning
from planner.model.request import Basis, Request
from planner.schedule.checker import check
from tests.schedule.written import plant_of, result_of

TABLES = {
    "routings": "part,step,facility,run_time; A,1,M,2; A,1,N,2",
    "orders": "order,part; O1,A; O2,A; O3,A",
}
DOWN = {"downtime": "resource,start,end; M,3,5"}
RELEASED = {"orders": "order,part,release; O1,A,; O2,A,5; O3,A,"}
ONLY_N = {"routings": "part,step,facility,run_time; A,1,N,2"}
UNMANNED = {"facilities": "facility,attended; M,run; N,"}
BUFFERED = {"facilities": "facility,out_buffer; M,1; N,"}
# O1 has run for a minute, and stands still until 4.
HELD_UP = {
    "progress": "order,step,facility,started; O1,1,M,-1",
    "downtime": "resource,start,end; M,0,4",
    "routings": "part,step,facility,run_time; A,1,M,2",
}


def note(kind, order="O2"):
    return warning(f"freeze.{kind}", row_key("operations", order=order, step=1))


LATE, DEADLOCK = note("late"), warning("freeze.deadlock")


def plan(plant, places, basis=None):
    """From each order's machine and start, as in `M0 M4 N1`. `M4-5` also gives the end."""
    text = ""
    for number, place in enumerate(places.split(), 1):
        start, _, end = place[1:].partition("-")
        machine, end = place[0], end or int(start) + 2
        text += f"O{number} 1 1 @ {machine} {start} {start} {end} {end}\n"
        text += f"O{number} 1 1 run - {machine} - - {start} {end}\n"
    return result_of(plant, text, basis)


def faults(places, *notes, now=0, **tables):
    plant = plant_of(**TABLES | tables)
    basis = Basis(now=now, start=plan(plant_of(**TABLES), "M0 M4 M6"), freeze_until=6)
    return check(plant, Request(), basis, replace(plan(plant, places, basis), note_data=notes))


@pytest.mark.parametrize(
    ("places", "notes", "tables"),
    [
        ("M0 M4 N0", (), {}),
        ("M4-5 M5 M7", (LATE,), HELD_UP),
        ("M0 N0 N2", (note("thawed.closed"),), DOWN),
        ("M0 N5 M2", (note("thawed.not_ready"),), RELEASED),
        ("N0 N2 N4", (note("thawed.unable", "O1"), note("thawed.unable")), ONLY_N),
        ("N0 N2 N4", (note("thawed.unable", "O1"), note("thawed.unable")), UNMANNED),
        ("N0 N2 M0", (DEADLOCK,), BUFFERED),
    ],
)
def test_frozen_work_stays_or_has_a_true_reason(places, notes, tables):
    assert faults(places, *notes, **tables) == []


def test_work_that_has_missed_its_start_is_not_frozen():
    assert faults("N1 M4 M6", now=1) == []


@pytest.mark.parametrize(
    ("places", "notes", "tables", "fault"),
    [
        ("M0 N4 M6", (), {}, "O2, step 1, batch 1: it is frozen on M, but has moved to N."),
        ("M0 N5 M6", (LATE,), {}, "O2, step 1, batch 1: it is frozen on M, but has moved to N."),
        ("M0 M5 M7", (), {}, "O2, step 1, batch 1: it is frozen at 4, but starts at 5."),
        ("M0 M5 M7", (LATE,), {}, "O2, step 1, batch 1: it is frozen at 4, but starts at 5."),
        ("M0 M3 M6", (LATE,), {}, "O2, step 1, batch 1: it is frozen at 4, but starts at 3."),
        ("M4-5 M5 M7", (), HELD_UP, "O2, step 1, batch 1: it is frozen at 4, but starts at 5."),
        (
            "M4-5 M6 M8",
            (LATE,),
            HELD_UP,
            "O2, step 1, batch 1: it is frozen at 4, but starts at 6.",
        ),
        (
            "M5-6 M6 M8",
            (LATE,),
            HELD_UP,
            "O2, step 1, batch 1: it is frozen at 4, but starts at 6.",
        ),
        ("M0 M4 M2", (), {}, "O2, step 1: it is frozen, but order O3 takes its turn."),
    ],
)
def test_frozen_work_that_moves_is_refused(places, notes, tables, fault):
    assert faults(places, *notes, **tables) == [f"Order {fault}"]


@pytest.mark.parametrize("reason", ["closed", "not_ready", "unable", "behind", "because"])
def test_a_reason_to_thaw_that_the_tables_do_not_show_is_refused(reason):
    assert faults("M0 N0 M2", note(f"thawed.{reason}")) == [
        "Order O2, step 1: it is frozen, and the reason given to free it does not hold."
    ]


def test_a_shop_with_room_to_spare_cannot_plead_a_deadlock():
    assert faults("N0 N2 M0", DEADLOCK) == [
        "Nothing is frozen, though the frozen work could not deadlock."
    ]
