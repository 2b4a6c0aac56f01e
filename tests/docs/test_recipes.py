import re
from collections import Counter
from datetime import date, datetime

import pytest

from planner.examples import example
from tests.docs.pages import ROOT, recipes

RULES = {"method": "rules", "iterations": 10**6}
MACHINE_WORK = ("setup", "load", "run", "unload")


def test_each_recipe_agrees_with_the_plans(workspace):
    queries = recipes()
    old = workspace.solve(example("demo"), options={"machine_rule": "edd"}, **RULES)
    workspace.publish(old)
    base = workspace.publish(workspace.solve("demo", **RULES))
    workspace.add_scenario("demo", "Second grinder", ["set facilities.Grinding.count=2"])
    other = workspace.solve("demo", scenario="Second grinder", **RULES)
    workspace.sweep("demo", "vehicles.*.count=1", **RULES)
    old, base, other = map(workspace.result, (old, base, other))
    work = [task for task in base.tasks if task.activity in MACHINE_WORK]

    def ask(heading, *columns):
        rows = workspace.sql(queries.pop(heading))
        assert rows
        return [tuple(row[column] for column in columns) for row in rows]

    # The plant starts at 06:00 on the day before.
    tuesday = [t for t in work if t.facility == "Lathe 1" and t.end > 18 * 60 and t.start < 42 * 60]
    assert ask("Tomorrow's work for one machine", "order_name", "activity") == [
        (task.order, task.activity) for task in sorted(tuesday, key=lambda task: task.start)
    ]

    late = {(row.order, row.tardiness) for row in base.orders if row.tardiness}
    assert set(ask("Late orders", "order_name", "tardiness")) == late

    hours = Counter()
    for task in work:
        hours[task.facility, task.start // 10080 + 1] += (task.end - task.start) / 60
    loads = {row[:2]: row[2] for row in ask("Load by week", "facility", "week", "hours")}
    assert loads == pytest.approx(dict(hours), abs=0.051)

    differences = {name: other.metrics[name] - value for name, value in base.metrics.items()}
    found = ask("Two scenarios side by side", "metric", "difference")
    assert dict(found) == pytest.approx(differences)

    before, after = ({row.order: row.end for row in plan.orders}["WO-1018"] for plan in (old, base))
    drift = ask("A promised date's drift over the last month", "run_id", "drift")
    assert drift == [(1, None), (2, pytest.approx(after - before))]
    assert not queries


def test_the_date_expressions(workspace, backend):
    rows = re.findall(r"\| `(.*)` \| `(.*)` \|", (ROOT / "docs" / "recipes.md").read_text("utf-8"))
    sunday = "'2027-01-17 22:00:00'"
    sunday = sunday if backend == "sqlite" else f"CAST({sunday} AS timestamp)"
    tomorrow, month_ago, monday = (
        datetime.fromisoformat(answer["moment"]).date()
        for row in rows
        for answer in workspace.sql(
            f"SELECT {row[backend != 'sqlite']} AS moment FROM (SELECT {sunday} AS start_at) t"
        )
    )
    assert 28 <= (tomorrow - month_ago).days <= 33
    assert monday == date(2027, 1, 11)
