import pytest

import planner
from planner.model.errors import InfeasibleError
from planner.model.notes import as_text
from tests.service.canned import use_method
from tests.workers.fleet import free_port
from tests.workers.runs import change

ADD = ("job", "add", "nightly", "--plant", "shop", "--cron", "0 6 * * *")


def test_a_job_is_added_fired_paused_and_removed(command, shop):
    assert "06:00 (Europe/Prague)" in command(*ADD, "--freeze", "8h").out
    assert "already" in command(*ADD, status=2).err
    assert "Newly late orders  1 (007)" in command("job", "run", "nightly").out
    (run,) = command("job", "run", "nightly", "--now", "2027-03-28 03:30", "--json")["runs"]
    assert (run["published"], run["report"]["now"], run["report"]["new_orders"]) == (True, 90, [])
    assert command("job", "pause", "nightly", "--json")["next_due_at"] is None
    assert "paused" in command("job", "list").out
    command("job", "resume", "nightly")
    (listed,) = command("job", "list", "--json")
    assert (listed["paused"], listed["last_firing"]["state"]) == (False, "done")
    command("job", "remove", "nightly")
    assert "not a job" in command("job", "run", "nightly", status=2).err


def test_a_layout_job_reports_the_facilities_that_moved(command, shop):
    command(*ADD, "--problem", "line")
    assert "Facilities moved  0" in command("job", "run", "nightly").out


@pytest.mark.parametrize(("error", "status"), [(ValueError, 1), (InfeasibleError, 3)])
def test_a_failed_firing_shows_in_the_exit_status(command, shop, monkeypatch, error, status):
    def fail(plan, attempt):
        raise error(as_text("No saw.") if error is InfeasibleError else "No saw.")

    command(*ADD)
    command("job", "pause", "nightly")
    assert "All is well" in command("status").out
    use_method(monkeypatch, fail)
    assert "No saw." in command("job", "run", "nightly", status=status).err
    assert "No saw." in command("status", status=1).out


def test_status_names_what_nobody_is_attending_to(command, shop):
    command(*ADD)
    assert "Nothing is running to fire nightly" in command("status", status=1).out
    command("solve", "shop", "--queue")
    with planner.Workspace() as workspace:
        change(workspace, "UPDATE jobs SET next_due_at = '2020-01-01 05:00:00'")
    unattended, overdue = command("status", "--json", status=1)["problems"]
    assert "1 run queued" in unattended and "due since 2020-01-01 06:00" in overdue
    assert "is cancelled" in command("cancel", 1).out
    assert command("status", "--alive", "--json", status=1) == {"ok": False}


def test_status_names_a_dead_broker_without_its_password(command, monkeypatch):
    monkeypatch.setenv("PLANNER_BROKER_URL", f"redis://:secret@127.0.0.1:{free_port()}/0")
    shown = command("status", status=1)
    assert "cannot be reached" in shown.out and "secret" not in shown.out + shown.err
    monkeypatch.setenv("PLANNER_BROKER_URL", "localhost")
    assert "Redis URL" in command("worker", status=2).err


def test_solve_plans_from_a_given_now(command, shop, monkeypatch):
    bases = use_method(monkeypatch)
    command("solve", "shop", "--now", "2027-03-28 03:00")
    assert bases[0].now == 60
    for wrong in (("--now", "soon"), ("--now", "2020-01-01"), ("--now", 5, "--problem", "line")):
        assert '"now"' in command("solve", "shop", *wrong, status=2).err
    assert len(command("runs", "--json")) == 1


def test_a_backup_is_restored_into_another_database(command, shop, monkeypatch):
    solved = command("solve", "shop", "--json")
    file = command("db", "backup", "--json")["file"]
    monkeypatch.setenv("PLANNER_DATABASE_URL", "other.db")
    command("db", "restore", file)
    assert command("show", 1, "--json") == solved


def test_compile_names_what_is_ready(command):
    assert "loop is ready" in command("compile", "--problem", "loop").out
    (ready,) = command("compile", "--problem", "loop", "--json")
    assert ready["problem"] == "loop"
    assert "not a problem" in command("compile", "--problem", "lop", status=2).err
