import json
import shutil
import signal
import subprocess
import sys
import time

import planner
from planner.cli.rendering import progress
from planner.engine.stopwatch import COMPILER
from planner.examples import example
from tests.service.canned import use_method


def test_help_imports_nothing_heavy():
    started = [sys.executable, "-X", "importtime", "-m", "planner", "--help"]
    done = subprocess.run(started, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "solve" in done.stdout
    assert not imported & {"sqlalchemy", "numpy", "numba", "pydantic", "fastapi", "celery"}


def test_version(command):
    assert command("--version").out == f"planner {planner.__version__}\n"


def test_importing_twice_makes_one_revision(command):
    assert command("check", example("job-shop"), "--json")["tables"]["orders"] == 2
    imports = [command("import", example("job-shop"), "--plant", "North", "--json") for _ in "12"]
    assert [(each["revision"], each["changed"]) for each in imports] == [(1, True), (1, False)]
    assert command("sql", "SELECT DISTINCT plant FROM v_parts", "--json") == [{"plant": "North"}]


def test_faults_reach_scripts_with_their_place(command, tmp_path):
    (tmp_path / "routings.csv").write_text("part,step,facility,run_time\nShaft,1,Saw,soon\n")
    (fault,) = command("solve", tmp_path, "--json", status=2)["faults"]
    assert (fault["file"], fault["row"], fault["column"]) == ("routings.csv", 2, "run_time")
    assert not (tmp_path / "planner.db").exists()


def test_a_plant_without_the_tables_for_a_problem_leaves_nothing_behind(command):
    assert "no orders" in command("solve", example("line"), status=2).err
    job = ("job", "add", "nightly", "--plant", "line", "--cron", "@daily")
    assert "no orders" in command(*job, "--source", example("line"), status=2).err
    assert command("sql", "SELECT * FROM v_facilities", "--json") == []
    command("import", example("line"))
    assert "floor table" in command("solve", "line", "--problem", "floor", status=2).err
    assert "no orders" in command("sweep", "line", "--vary", "plant.block_size=1,2", status=2).err
    assert "no orders" in command(*job, status=2).err
    assert command("runs", "--json") == []


def test_the_template_is_a_valid_plant_and_replaces_nothing(command):
    command("template", "shop.xlsx")
    assert "exists" in command("template", "shop.xlsx", status=2).err
    name = command("import", "shop.xlsx", "--json")["plant"]
    command("export", name, "--to", "again.xlsx")
    assert planner.load("again.xlsx") == planner.load("shop.xlsx")


def test_solve_show_and_export_give_one_document(command, shop, tmp_path):
    solved = command("solve", "shop", "--json")
    command("export", 1, "--to", "plan.json")
    assert (
        solved == command("show", 1, "--json") == json.loads((tmp_path / "plan.json").read_text())
    )
    command("export", 1, "--to", "orders.csv", "--content", "orders")
    assert "007" in (tmp_path / "orders.csv").read_text(encoding="utf-8")


def test_a_schedules_summary_answers_the_first_questions(command, shop):
    lines = [" ".join(line.split()) for line in command("solve", "shop").out.splitlines()]
    for answer in ("All done Sun 28 Mar 04:23", "Late orders 1 of 1", "Bottleneck [bold]Lathe"):
        assert any(line.startswith(answer) for line in lines)
    assert "007 Shaft Sun 28 Mar 03:40 Sun 28 Mar 04:23 43 min" in lines
    assert "78.7%" in command("show", 1).out


def test_a_layouts_summary_says_what_to_move_and_what_it_saves(command, shop):
    text = " ".join(command("solve", "shop", "--problem", "line").out.split())
    for part in (
        "Saving 57",
        "Saw 2 1.5 moves",
        "Saw > [bold]Lathe",
        "151.5",
        "Chosen 143 (3)",
        "C1 Shaft",
    ):
        assert part in text


def test_runs_are_listed_newest_first(command, shop):
    command("solve", "shop")
    command("publish", 1)
    assert command("solve", "shop", "--queue", "--json")["state"] == "queued"
    listed = command("runs", "--json")
    assert [(run["run"], run["published"]) for run in listed] == [(2, False), (1, True)]
    assert "queued" not in command("runs", "--state", "done").out
    assert "queued" in command("export", 2, "--to", "plan.html", status=2).err


def test_bad_usage_ends_with_status_2_and_a_way_out(command, shop):
    command("solve", "shop")
    for arguments, message in (
        (("solve", "shpo"), 'Did you mean "shop"?'),
        (("solve", "missing.xlsx"), "missing.xlsx"),
        (("solve", "shop", "--problem", "lines"), 'Did you mean "line"?'),
        (("solve", "shop", "--scenario", "rush"), "Choose from: base"),
        (("solve", "shop", "--option", "fast"), "KEY=VALUE"),
        (("solve", "shop", "--time-limit", "nan"), "above 0"),
        (("solve", "shop", "--threads", "many"), "planner solve --help"),
        (("solve", "shop", "--format", "jsp"), "stored plant"),
        (("show", 10**30), "There is no run"),
        (("runs", "--state", "finished"), "Choose from"),
        (("runs", "--scenario", "bass"), 'Did you mean "base"?'),
        (
            ("solve", example("line"), "--scenario", "rush", "--problem", "line"),
            "not been imported",
        ),
        (("solve", "shop", "--time-limit", "soon"), "not a duration"),
        (("export", 1, "--to", "plan.pdf"), ".json"),
        (("export", 1, "--to", "nowhere/plan.csv"), "no folder"),
    ):
        assert message in command(*arguments, "--json", status=2)["error"]


def test_finding_no_plan_ends_with_status_3(command, shop, monkeypatch):
    use_method(monkeypatch, lambda plan, attempt: None)
    document = command("solve", "shop", "--json", status=3)
    assert (document["status"], document["objective"], document["tasks"]) == ("unknown", None, [])


def test_a_bug_ends_with_status_1_and_no_traceback(command, shop, monkeypatch):
    use_method(monkeypatch, lambda plan, attempt: 1 / 0)
    assert command("solve", "shop", status=1).err.startswith("ZeroDivisionError")
    assert "failed" in command("show", 1).out


def test_progress_is_shown_and_ctrl_c_keeps_the_best_plan(command, shop, monkeypatch):
    said = []

    def search(plan, attempt):
        attempt.best.offer(plan, 143)
        attempt.best.raise_bound(120)
        COMPILER.begin()
        while not any("Compiling" in line for line in said):
            time.sleep(0.01)
        COMPILER.end()
        while not any("s left, best makespan 143, bound 120" in line for line in said):
            time.sleep(0.01)
        signal.raise_signal(signal.SIGINT)
        while not attempt.budget.stopped:
            time.sleep(0.01)

    use_method(monkeypatch, search)
    monkeypatch.setattr(progress, "remark", said.append)
    monkeypatch.setattr(progress, "_LOG_SECONDS", 0)
    command("solve", "shop", "--time-limit", 3600)
    stored = command("show", 1, "--json")
    assert (stored["state"], stored["status"], len(stored["operations"])) == ("done", "feasible", 2)


def test_names_cannot_steer_the_terminal(command):
    assert "\x1b" not in command("sql", "SELECT char(27) || '[2J' AS name").out


def test_the_environment_chooses_the_database(command, blank_url, monkeypatch, tmp_path):
    monkeypatch.setenv("PLANNER_DATABASE_URL", blank_url)
    assert [command("db", "upgrade", "--json")["upgraded"] for _ in "12"] == [True, False]
    assert not (tmp_path / "planner.db").exists()


def test_the_demo_stores_and_draws_a_schedule_and_a_layout(command, tmp_path):
    plans = command("demo", "--iterations", 200, "--json")
    assert [(plan["problem"], plan["state"]) for plan in plans] == [
        ("schedule", "done"),
        ("floor", "done"),
    ]
    for picture in ("demo-schedule.html", "demo-layout.html"):
        assert "Lathe 1" in (tmp_path / picture).read_text(encoding="utf-8")


def test_an_export_never_replaces_a_plants_source(command, shop, tmp_path):
    command("template", "mine.xlsx")
    shutil.copytree(example("job-shop"), "folder")
    for source in ("mine.xlsx", "folder"):
        command("import", source)
    command("solve", "shop")
    before = (tmp_path / "mine.xlsx").read_bytes()
    for target, file in (
        (1, "mine.xlsx"),
        ("mine", "folder/../mine.xlsx"),
        (1, "folder/orders.csv"),
        (1, "folder/Work Orders.xlsx"),
    ):
        assert "is read from" in command("export", target, "--to", file, status=2).err
    assert (tmp_path / "mine.xlsx").read_bytes() == before
    for _ in "12":
        command("export", 1, "--to", "folder/plan.csv")


def test_a_start_that_has_passed_is_pointed_out_and_now_plans_from_the_present(command, shop):
    for name, year in (("old", 2020), ("far", 2200)):
        command("scenario", "add", name, "--set", f"plant.start={year}-01-06")
        warned = "--now now" in command("solve", "shop", "--scenario", name).err
        assert warned == (name == "old")
        assert not command("solve", "shop", "--scenario", name, "--now", "now").err
    nows = command("sql", "SELECT now_time FROM v_runs ORDER BY run_id", "--json")
    assert [bool(row["now_time"]) for row in nows] == [False, True, False, False]
    assert "no start" in command("solve", example("job-shop"), "--now", "now", status=2).err


def test_a_sweep_plans_from_a_given_now(command, shop):
    command("sweep", "shop", "--vary", "orders.*.weight=1,2", "--now", "1 h")
    assert command("sql", "SELECT now_time FROM v_runs", "--json") == [{"now_time": 60}] * 2


def test_a_time_limit_may_have_a_unit(command, shop):
    queued = command("solve", "shop", "--queue", "--time-limit", "1,5 min", "--json")
    assert queued["time_limit"] == 90


def test_ctrl_c_outside_a_search_ends_with_status_1(command, monkeypatch):
    monkeypatch.setattr(planner.Workspace, "sql", lambda *_: signal.raise_signal(signal.SIGINT))
    assert command("sql", "SELECT 1", "--json", status=1)["error"] == "Stopped."


def test_a_group_of_commands_lists_them(command):
    assert "pause" in command("job", status=2).err
