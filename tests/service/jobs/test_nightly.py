"""Re-planning from end to end: a source on disk, a job, the real solver and the checker."""

import pytest

from planner.service.jobs import intake

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])

ORDERS = "order,part,quantity,due\n" + "".join(f"O{n},Shaft,10,{200 * n}\n" for n in range(1, 10))
TABLES = {
    "plant": "setting,value\nstart,2027-01-11 06:00\n",
    "facilities": "facility,group\nSaw,\nLathe 1,Lathes\nLathe 2,Lathes\nMill,\n",
    "routings": "part,step,facility,run_time\nShaft,10,Saw,3\nShaft,20,Lathes,6\n",
    "orders": ORDERS,
}
HEADING = "order,step,facility,started,finished,quantity_done\n"
NOW = 30


class Shop:
    """After the first night, the saw takes O1, O2, ... for 30 minutes each."""

    def __init__(self, workspace, source):
        self.workspace, self.source = workspace, source
        self.write(**TABLES)
        job = {"plant": "shop", "cron": "0 6 * * *", "source": source, "freeze": "2 h"}
        workspace.add_job("nightly", method="search", iterations=300, threads=1, **job)
        self.first = self.night(0)[0]

    def write(self, **tables):
        for name, text in tables.items():
            (self.source / f"{name}.csv").write_text(text)

    def fire(self, now=NOW, **tables):
        self.write(**tables)
        return self.workspace.run_job("nightly", now=str(now))

    def night(self, now=NOW, **tables):
        firing = self.fire(now, **tables)
        assert firing.state == "done", firing.cause
        (outcome,) = firing.outcomes
        assert all(move["reason"] for move in outcome.report["moves"] if move["frozen"])
        rows = self.workspace.result(outcome.run).operations
        return {(row.order, row.step): row for row in rows}, outcome.report

    def sawn_at(self, start):
        return next(o for (o, step), row in self.first.items() if (step, row.start) == (10, start))


@pytest.fixture
def shop(workspace, tmp_path, monkeypatch):
    monkeypatch.setattr(intake, "QUIET_SECONDS", 0)
    (tmp_path / "source").mkdir()
    return Shop(workspace, tmp_path / "source")


def warned(report, words):
    return any(words in warning for warning in report["warnings"])


def test_a_night_that_went_to_plan_moves_nothing(shop):
    done = shop.sawn_at(0)
    plan, report = shop.night(progress=f"{HEADING}{done},10,Saw,0,30,10\n")
    assert plan == {key: row for key, row in shop.first.items() if key != (done, 10)}
    assert (report["moves"], report["warnings"], report["new_orders"]) == ([], [], [])


def test_a_rush_order_waits_for_the_frozen_window_and_is_reported(shop):
    done = shop.sawn_at(0)
    progress = f"{HEADING}{done},10,Saw,0,10,10\n{done},20,Lathe 1,10,30,10\n"
    plan, report = shop.night(progress=progress, orders=f"{ORDERS}Rush,Shaft,10,100\n")
    assert plan["Rush", 10].start == NOW + 120
    assert not any(move["frozen"] for move in report["moves"])
    names = ("new_orders", "finished_orders", "newly_late_orders")
    assert [report[name] for name in names] == [["Rush"], [done], ["Rush"]]
    (logged,) = shop.workspace.sql("SELECT * FROM v_job_firings WHERE run_id = 2")
    assert [logged[name] for name in names] == [1, 1, 1]
    assert logged["moves"] == len(report["moves"]) > 0


@pytest.mark.parametrize(
    ("row", "steps_left", "warning"),
    [
        ("10,Saw,,30,", [20], "finished with no start"),
        ("20,Lathe 1,20,,", [20], "step 20 has begun"),
        ("10,Saw,0,,12", [20], "12 done of 10"),
        ("99,Saw,0,30,10", [10, 20], "no such step"),
    ],
)
def test_an_untidy_report_does_not_stop_the_plan(shop, row, steps_left, warning):
    order = shop.sawn_at(0)
    plan, report = shop.night(progress=f"{HEADING}{order},{row}\n")
    assert [step for name, step in plan if name == order] == steps_left
    assert warned(report, warning)


def test_work_goes_on_where_it_is_reported(shop):
    order = shop.sawn_at(0)
    other = {"Lathe 1": "Lathe 2", "Lathe 2": "Lathe 1"}[shop.first[order, 20].facility]
    for machine, warning in ((other, f"reported on {other}"), ("Mill", "not in its routing")):
        rows = f"{HEADING}{order},10,Saw,0,20,10\n{order},20,{machine},20,,2\n"
        plan, report = shop.night(progress=rows)
        going_on = plan[order, 20]
        assert (going_on.facility, going_on.start, going_on.quantity) == (machine, NOW, 8)
        assert warned(report, warning)


def test_an_order_that_has_vanished_is_dropped_with_a_warning(shop):
    orders = ORDERS.replace("O1,Shaft,10,200\n", "").replace("O9,Shaft,10,1800\n", "")
    plan, report = shop.night(orders=orders, progress=f"{HEADING}O1,10,Saw,0,,3\n")
    assert not {"O1", "O9"} & {order for order, _ in plan}
    assert (report["vanished_orders"], report["finished_orders"]) == (["O1", "O9"], [])
    assert warned(report, "O9 has left the source") and warned(report, "O1 has progress")


def test_frozen_work_leaves_a_machine_that_is_down(shop):
    order = shop.sawn_at(0)
    broken = shop.first[order, 20].facility
    plan, report = shop.night(
        progress=f"{HEADING}{order},10,Saw,0,30,10\n",
        downtime=f"resource,start,end\n{broken},30,5000\n",
    )
    assert plan[order, 20].facility != broken
    (move,) = (move for move in report["moves"] if move["order"] == order)
    assert move["frozen"] and f"{broken} is closed" in move["reason"]


def test_a_source_with_a_new_time_zero_keeps_the_plan_on_the_wall_clock(shop):
    plan, report = shop.night("2027-01-11 06:00", plant="setting,value\nstart,2027-01-11 05:30\n")
    assert not any(move["frozen"] for move in report["moves"])
    assert plan[shop.sawn_at(30), 10].start == 60


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"orders": ""}, "orders"),
        ({"orders": "order,part,quantity,due\n"}, "orders is suddenly empty"),
        ({"orders": ORDERS[: ORDERS.index("O4")]}, "orders has 3 rows, where 9"),
        ({"orders": ORDERS[:-7]}, "middle of a row"),
        ({"orders": ORDERS.replace("Shaft", "Shaf", 1)}, "row 2"),
        ({"routings": "\0\1\2"}, "routings"),
        ({"progress": HEADING}, "progress is suddenly empty"),
    ],
)
def test_a_bad_source_fails_the_firing_and_the_published_plan_stays(shop, tables, cause):
    shop.night(progress=f"{HEADING}O1,10,Saw,0,,3\n")
    firing = shop.fire(**tables)
    assert (firing.state, firing.outcomes) == ("failed", ())
    assert cause in firing.cause
    assert shop.workspace.sql("SELECT run_id, revision FROM v_published") == [
        {"run_id": 2, "revision": 2}
    ]
    assert len(shop.workspace.revisions("shop")) == 2


def test_a_shrunk_source_is_taken_once_a_person_has_imported_it(shop):
    assert "import it by hand" in shop.fire(orders=ORDERS[: ORDERS.index("O4")]).cause
    shop.workspace.import_plant(shop.source, name="shop")
    assert len(shop.night()[1]["vanished_orders"]) == 6


def test_orders_may_leave_the_source_once_they_were_due_out(shop):
    assert shop.fire(1000, orders="order,part,quantity\nNew,Shaft,5\n").state == "done"


def test_a_source_is_read_only_once_it_has_stopped_changing(shop, monkeypatch):
    monkeypatch.setattr(intake, "QUIET_SECONDS", 0.01)
    more = iter(range(100))
    monkeypatch.setattr(
        intake.time, "sleep", lambda _: shop.write(orders=ORDERS + "\n" * (1 + next(more)))
    )
    assert "still being written" in shop.fire().cause


def test_a_comparison_and_a_firing_agree_on_what_moved(shop):
    begun = shop.sawn_at(0)
    plan, report = shop.night(progress=f"{HEADING}{begun},10,Saw,0,,5\n")
    (contrast,) = shop.workspace.compare(1, 2).against_first
    moved = [(row.order, row.step) for row in contrast.moved_operations]
    assert moved == [(move["order"], move["step"]) for move in report["moves"]] != []
    assert plan[begun, 10].start == NOW and (begun, 10) not in moved
