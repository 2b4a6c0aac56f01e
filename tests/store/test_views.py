import re
from pathlib import Path

import sqlalchemy as sa

from tests.service.canned import PLANT, use_method

MANUAL = Path(__file__).parents[2] / "docs" / "sql.md"


def test_the_manual_lists_every_column_and_none_needs_quotes(workspace):
    rows = re.findall(r"^\| `(v_\w+)` \|.*\| (.*) \|$", MANUAL.read_text(), re.MULTILINE)
    listed = {view: columns.split(", ") for view, columns in rows}
    with workspace.database.reading() as connection:
        schema = sa.inspect(connection)
        views = schema.get_view_names()
        assert listed == {view: [c["name"] for c in schema.get_columns(view)] for view in views}
    for view, columns in listed.items():
        assert workspace.sql(f"SELECT {', '.join(columns)} FROM {view}") == []


def test_instants_are_numbers_and_the_plants_wall_clock(workspace, monkeypatch):
    use_method(monkeypatch)
    workspace.solve(PLANT)
    assert workspace.sql(
        "SELECT order_name, start_time, start_at, end_time, end_at FROM v_operations "
        "WHERE end_at >= '2027-03-28 04:23:00'"
    ) == [
        {
            "order_name": "007",
            "start_time": 30.5,
            "start_at": "2027-03-28 01:30:30",
            "end_time": 143,
            "end_at": "2027-03-28 04:23:00",
        }
    ]
    late = workspace.sql("SELECT due_at, tardiness FROM v_orders WHERE late")
    assert late == [{"due_at": "2027-03-28 03:40:00", "tardiness": 43}]


def test_alternatives_stay_out_of_the_chosen_layout(workspace, monkeypatch):
    use_method(monkeypatch)
    workspace.solve(PLANT, problem="line")
    assert workspace.sql("SELECT position FROM v_placements WHERE facility = 'Saw'") == [
        {"position": 2}
    ]
    others = "SELECT objective FROM v_alternatives WHERE facility = 'Saw' ORDER BY alternative"
    assert workspace.sql(others) == [{"objective": 150}, {"objective": 151.5}]
    assert workspace.sql("SELECT facilities FROM v_routes") == [
        {"facilities": '["Saw", "[bold]Lathe"]'}
    ]


def test_one_plan_is_published_for_each_problem_and_earlier_ones_stay(workspace, monkeypatch):
    use_method(monkeypatch)
    for problem in ("schedule", "line", "schedule"):
        workspace.publish(workspace.solve(PLANT, problem=problem))
    current = "SELECT run_id FROM v_published ORDER BY run_id"
    assert workspace.sql(current) == [{"run_id": 2}, {"run_id": 3}]
    workspace.publish(1)
    assert workspace.sql(current) == [{"run_id": 1}, {"run_id": 2}]
    assert [run.published for run in workspace.runs()] == [False, True, True]
    ever = "SELECT run_id FROM v_history WHERE metric = 'makespan' AND published_at IS NOT NULL"
    assert len(workspace.sql(ever)) == 2
