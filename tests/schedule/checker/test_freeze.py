"""A new plan against a published one, whose first two lots are frozen."""

from dataclasses import replace

import pytest

from planner.model.request import Basis, Request
from planner.schedule.checker import check
from tests.schedule.written import plant_of, result_of

PLANT = plant_of(
    routings="part,step,facility,run_time; A,1,M,2; A,1,N,2",
    orders="order,part; O1,A; O2,A; O3,A",
)
LATE = "Order O2, step 1: frozen on M, but starts 1 min late."
THAWED = "Order O2, step 1: no longer frozen, as M is closed at its planned start."


def plan(places, basis=None):
    """From each order's machine and start, as in `M0 M4 N1`."""
    text = ""
    for number, place in enumerate(places.split(), 1):
        machine, start, end = place[0], int(place[1:]), int(place[1:]) + 2
        text += f"O{number} 1 1 @ {machine} {start} {start} {end} {end}\n"
        text += f"O{number} 1 1 run - {machine} - - {start} {end}\n"
    return result_of(PLANT, text, basis)


def faults(places, *notes, now=0):
    basis = Basis(now=now, start=plan("M0 M4 M6"), freeze_until=6)
    return check(PLANT, Request(), basis, replace(plan(places, basis), notes=notes))


@pytest.mark.parametrize(
    ("places", "notes"),
    [
        ("M0 M4 N0", ()),
        ("M0 M5 M7", (LATE,)),
        ("M0 N0 M2", (THAWED,)),
        ("N0 N2 M0", ("Nothing is frozen: it would deadlock.",)),
    ],
)
def test_frozen_work_stays_or_has_a_note(places, notes):
    assert faults(places, *notes) == []


def test_work_that_has_missed_its_start_is_not_frozen():
    assert faults("N1 M4 M6", now=1) == []


@pytest.mark.parametrize(
    ("places", "notes", "fault"),
    [
        ("M0 N4 M6", (), "O2, step 1, batch 1: it is frozen on M, but has moved to N."),
        ("M0 N5 M6", (LATE,), "O2, step 1, batch 1: it is frozen on M, but has moved to N."),
        ("M0 M5 M7", (), "O2, step 1, batch 1: it is frozen at 4, but starts at 5."),
        ("M0 M3 M6", (LATE,), "O2, step 1, batch 1: it is frozen at 4, but starts at 3."),
        ("M1 M4 M6", (THAWED,), "O1, step 1, batch 1: it is frozen at 0, but starts at 1."),
        ("M0 M5 M3", (LATE,), "O2, step 1: it is frozen, but order O3 takes its turn."),
    ],
)
def test_frozen_work_that_moves_is_refused(places, notes, fault):
    assert faults(places, *notes) == [f"Order {fault}"]
