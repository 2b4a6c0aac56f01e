from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.model import tables as t
from planner.model.plan import Operation, Plan
from planner.model.plant import Plant
from planner.model.progress import remaining
from planner.model.request import Basis
from planner.report.notes import worded
from planner.report.wording import Wording

MINUTE = 60_000
PLANT = Plant(
    facilities=tuple(t.Facility(facility=name) for name in ("Saw", "Lathe 1", "Lathe 2", "Mill")),
    routings=(
        t.Routing(part="Shaft", step=10, facility="Saw", setup_time=5.0, run_time=2.0),
        t.Routing(part="Shaft", step=20, facility="Lathe 1", run_time=3.0, wait_time=30.0),
        t.Routing(part="Shaft", step=20, facility="Lathe 2", run_time=4.0, wait_time=30.0),
        t.Routing(part="Shaft", step=30, facility="Mill", run_time=1.0),
    ),
    orders=(
        t.Order(order="A", part="Shaft", quantity=10, transfer_batch=4),
        t.Order(order="B", part="Shaft", quantity=10),
    ),
)


def report(order, step, **facts):
    return t.Progress(order=order, step=step, **facts)


def left_after(*reports, start=None):
    return remaining(replace(PLANT, progress=reports), Basis(now=100.0, start=start))


def steps(left, name):
    return {
        step.number: step for order, found in left.orders if order.order == name for step in found
    }


def pieces(left, name):
    return {number: [b.pieces for b in step.batches] for number, step in steps(left, name).items()}


def test_with_no_report_everything_is_left_from_now_on():
    left = left_after()
    assert pieces(left, "A") == {step: [4, 4, 2] for step in (10, 20, 30)}
    assert steps(left, "B")[10].batches[0].ready == 100 * MINUTE
    assert (left.warnings, left.finished, left.last_on) == ([], [], {})


def test_finished_pieces_come_off_their_own_step_once():
    left = left_after(report("A", 10, started=80.0, quantity_done=5))
    assert pieces(left, "A") == {10: [3, 2], 20: [4, 4, 2], 30: [4, 4, 2]}
    assert [batch.follows for batch in steps(left, "A")[20].batches] == [False, True, True]
    assert steps(left, "A")[10].resumed and left.last_on == {"Saw": ("Shaft", 10)}
    assert left.warnings == []


def test_a_start_with_no_count_credits_the_time_worked_but_never_all_of_it():
    def credit(started):
        return steps(left_after(report("B", 10, started=started)), "B")[10].begun.work_done

    assert (credit(97.0), credit(88.0)) == (0, 7 * MINUTE)
    assert 19 * MINUTE < credit(0.0) < 20 * MINUTE


def test_a_wait_runs_from_the_reported_end():
    done = {"started": 10.0, "finished": 90.0}
    left = left_after(report("B", 10, **done), report("B", 20, facility="Lathe 2", **done))
    (batch,) = steps(left, "B")[30].batches
    assert (batch.origin, batch.ready, batch.follows) == ("Lathe 2", 120 * MINUTE, False)


def test_an_order_whose_last_step_is_done_stays_closed():
    left = left_after(report("B", 30, started=1.0, finished=2.0))
    assert (left.finished, pieces(left, "B")) == (["B"], {})


@pytest.mark.parametrize(
    ("facts", "still_open", "warning"),
    [
        ({"step": 10, "finished": 50.0}, [20, 30], "finished with no start"),
        ({"step": 10, "started": 60.0, "finished": 50.0}, [20, 30], "finished with no start"),
        ({"step": 10, "quantity_done": 12}, [20, 30], "12 done of 10"),
        ({"step": 10, "started": 1.0, "finished": 9.0, "quantity_done": 8}, [20, 30], "with 8"),
        ({"step": 10, "started": 1.0, "finished": 900.0}, [20, 30], "dated after"),
        ({"step": 20, "started": 90.0, "facility": "Lathe 2"}, [20, 30], "step 20 has begun"),
        ({"step": 10, "facility": "Saw"}, [10, 20, 30], "not begun"),
        ({"step": 15, "finished": 50.0}, [10, 20, 30], "no such step"),
        ({"step": 10, "started": 90.0, "facility": "Band saw"}, [10, 20, 30], "not in facilities"),
        ({"step": 10, "started": 90.0, "facility": "Mill"}, [10, 20, 30], "not in its routing"),
    ],
)
def test_an_untidy_report_has_an_outcome_and_a_warning(facts, still_open, warning):
    left = left_after(t.Progress(order="B", **facts))
    assert list(steps(left, "B")) == still_open
    assert [warning in text for text in worded(left.warnings, Wording(PLANT))] == [True]


def test_begun_work_with_no_facility_is_where_the_start_plan_has_it():
    planned = Plan(operations=(Operation("B", "Shaft", 20, 1, 10, "Lathe 2", 0, 0, 40, 40),))
    begun = report("B", 20, started=90.0)
    assert list(steps(left_after(begun, start=planned), "B")[20].alternatives) == ["Lathe 2"]
    assert list(steps(left_after(begun), "B")[20].alternatives) == ["Lathe 1"]


def test_of_two_lots_begun_on_one_machine_the_later_is_on_it():
    left = left_after(report("A", 10, started=95.0), report("B", 10, started=50.0))
    assert (steps(left, "A")[10].resumed, steps(left, "B")[10].resumed) == (True, False)
    assert [(n.step, n.kind) for n in left.warnings] == [(("B", 10), "progress.interrupted")]


REPORTS = st.builds(
    t.Progress,
    order=st.sampled_from(["A", "B", "Gone"]),
    step=st.sampled_from([10, 20, 30, 40]),
    facility=st.sampled_from([None, "Saw", "Lathe 2", "Nowhere"]),
    started=st.none() | st.integers(-10, 200).map(float),
    finished=st.none() | st.integers(-10, 200).map(float),
    quantity_done=st.none() | st.integers(0, 12),
)


@given(st.lists(REPORTS, max_size=6, unique_by=lambda row: (row.order, row.step)))
def test_any_reports_leave_consistent_work(reports):
    left = left_after(*reports)
    assert sorted([*left.finished, *(order.order for order, _ in left.orders)]) == ["A", "B"]
    for order, found in left.orders:
        batches = [{batch.number for batch in step.batches} for step in found]
        assert found[-1].number == 30 and batches == sorted(batches, key=len)
        assert all(0 < sum(b.pieces for b in step.batches) <= order.quantity for step in found)
        assert all(batch.ready >= 100 * MINUTE for step in found for batch in step.batches)
    held = [name for _, found in left.orders for s in found if s.resumed for name in s.alternatives]
    assert len(held) == len(set(held))
    assert all(text.startswith("Order ") for text in worded(left.warnings, Wording(PLANT)))


def test_a_report_that_names_a_group_is_on_one_of_its_machines():
    grouped = [replace(row, group=f"{row.facility} bay") for row in PLANT.facilities]
    begun = report("B", 20, started=90.0, facility="Lathe 2 bay")
    sawn = report("B", 10, started=1.0, finished=50.0)
    plant = replace(PLANT, facilities=tuple(grouped), progress=(sawn, begun))
    left = remaining(plant, Basis(now=100.0))
    assert (list(steps(left, "B")[20].alternatives), left.warnings) == (["Lathe 2"], [])
