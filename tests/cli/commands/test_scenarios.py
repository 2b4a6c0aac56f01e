import signal
from pathlib import Path

import pytest

from tests.service.canned import prove, use_method

pytestmark = pytest.mark.usefixtures("shop")


def test_a_scenario_from_flags_and_a_file(command):
    Path("changes.txt").write_text("# From sales\nadd orders.008, part=Shaft\n", "utf-16")
    flags = ["--set", "orders.*.quantity=4", "--remove", "orders.007", "--changes", "changes.txt"]
    added = command("scenario", "add", "v1.2 rush", "--plant", "shop", *flags, "--json")
    assert [line.split()[0] for line in added["changes"]] == ["add", "remove", "set"]
    assert "added: part=Shaft, quantity=4" in command("scenario", "show", "v1.2 rush").out
    changed = command("scenario", "change", "v1.2 rush", "--drop", 2, "--json")
    assert changed["changes"] == added["changes"][::2]
    assert command("solve", "shop", "--scenario", "v1.2 rush", "--json")["scenario"] == "v1.2 rush"
    command("scenario", "archive", "v1.2 rush")
    assert "rush" not in command("scenario", "list").out
    command("scenario", "restore", "v1.2 rush")
    assert len(command("scenario", "list", "--json")) == 2


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("scenario add a --changes missing.txt", "missing.txt: It cannot be read"),
        ("scenario add a --plant shoop", 'Did you mean "shop"'),
        ("scenario change base", "Give a change"),
        ("scenario archive base", "never archived"),
        ("sweep shop --vary orders.*.due=1 --to chart.png", "must end in .html"),
        ("sweeps 7", "no sweep 7"),
        ("history shop --scenario none", "not a scenario"),
        ("history shop --problem flor", 'Did you mean "floor"'),
        ("repeat 1", "no run 1"),
        ("db prune --older-than nan", "The age must be"),
    ],
)
def test_bad_input_is_refused(command, line, message):
    assert message in command(*line.split(), status=2).err
    assert command("runs", "--json") == []


def test_a_sweep_is_tabled_charted_and_found_again(command):
    said = command("sweep", "shop", "--vary", "facilities.Saw.count=1,2", "--to", "sweep.html")
    assert "facilities.Saw.count" in said.out
    assert "<polyline" in Path("sweep.html").read_text()
    assert [run["values"] for run in command("sweeps", 1, "--json")["runs"]] == [["1"], ["2"]]
    queued = command("sweep", "shop", "--vary", "orders.*.due=1", "--queue", "--json")
    assert queued["runs"][0]["state"] == "queued"
    assert "Some runs have not ended" in command("sweeps", 2).out
    assert "orders.*.due" in command("sweeps").out


def test_ctrl_c_cancels_the_rest_of_a_sweep(command, monkeypatch):
    def interrupted(plan, attempt):
        prove(plan, attempt)
        signal.raise_signal(signal.SIGINT)

    use_method(monkeypatch, interrupted)
    sweep = command("sweep", "shop", "--vary", "orders.*.due=1..3", "--json", status=1)
    assert [run["state"] for run in sweep["runs"]] == ["done", "cancelled", "cancelled"]


def test_pages_keep_names_as_text(command):
    command("scenario", "add", "<i>", "--add", "orders.<script>, part=Shaft")
    command("solve", "shop")
    command("solve", "shop", "--scenario", "<i>")
    for line in ("compare 1 2", "history shop"):
        assert "<i>" in command(*line.split(), "--to", "page.html").out
        page = Path("page.html").read_text()
        assert "&lt;i&gt;" in page
        assert "<i>" not in page
        assert "<script" not in page


def test_a_schedule_and_a_layout_are_not_compared_and_a_layout_is_not_explained(command):
    command("solve", "shop")
    command("solve", "shop", "--problem", "line")
    assert "scenario add --layout" in command("compare", 1, 2, status=2).err
    assert "only a schedule" in command("explain", 2, status=2).err


def test_explain_writes_the_network(command):
    command("solve", "shop")
    assert "Critical path" in command("explain", 1, "--to", "plan.dot").out
    assert Path("plan.dot").read_text().startswith("digraph")
    explained = command("explain", 1, "--order", "007", "--json")
    assert sum(part["time"] for part in explained["causes"]) == explained["flow_time"] == 143


def test_prune_shows_first_and_removes_only_when_told(command):
    for _ in range(3):
        command("solve", "shop")
    rule = ("db", "prune", "--older-than", 0, "--keep", 1)
    assert "--yes removes 2 runs" in command(*rule).out
    assert len(command("runs", "--json")) == 3
    assert command(*rule, "--yes", "--json")["removed"] == [1, 2]
    assert command("repeat", 3, "--json")["run"] == 4
