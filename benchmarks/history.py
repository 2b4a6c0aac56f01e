"""Whether looking back gets slower as a database fills with nightly plans, and how large it grows.

    python -m benchmarks.history [--nights 365] [sqlite] [postgresql]

Each night changes a twentieth of the real shop's orders, imports it, and stores and publishes a
full-size plan. The plan is solved once and stored again each night: what is timed is reading.
With ten times the nights, each question should take at most twice as long, or under a second.
"""

import argparse
import random
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta
from tempfile import TemporaryDirectory

import planner
from benchmarks.instances import SHARED
from planner import Plant, Result, Workspace
from planner.store.plans import save_plan
from planner.store.schema.runs import runs
from tests.docs.pages import recipes
from tests.servers import private_postgresql

SHOP = SHARED / "cases" / "real-shop"
#: The names that the recipes ask for.
PLANT, SCENARIO = "demo", "Second grinder"
REPEATS = 3


@contextmanager
def database_url(backend: str) -> Iterator[str]:
    if backend == "sqlite":
        with TemporaryDirectory() as folder:
            yield f"{folder}/planner.db"
    else:
        with private_postgresql() as server:
            yield server.get_uri()


def next_night(plant: Plant, dice: random.Random) -> Plant:
    orders = (
        replace(row, quantity=max(1, row.quantity + dice.choice((-1, 1))))
        if dice.random() < 0.05
        else row
        for row in plant.orders
    )
    return replace(plant, orders=tuple(orders))


def store(workspace: Workspace, plan: Result, night: int, scenario: str = "base") -> int:
    run = workspace.solve(PLANT, scenario=scenario, method="rules", queue=True)
    ending = {name: getattr(plan, name) for name in ("status", "objective", "bound", "seconds")}
    ending |= {"state": "done", "finished_at": run.created_at + timedelta(days=night)}
    with workspace.database.writing() as connection:
        connection.execute(runs.update().filter_by(id=run.id).values(ending))
        save_plan(connection, run.id, plan, run.clock)
    return workspace.publish(run).id


def questions(plan: Result, first: int, last: int) -> dict[str, Callable[[Workspace], object]]:
    def recipe(query: str) -> Callable[[Workspace], object]:
        query = query.replace("Lathe 1", plan.tasks[0].facility)
        return lambda workspace: workspace.sql(query.replace("WO-1018", plan.orders[0].order))

    return {
        "history, with its charts": lambda workspace: workspace.history(PLANT).digest().html(),
        "compare the first and last": lambda workspace: workspace.compare(first, last).digest(),
        **{heading: recipe(query) for heading, query in recipes().items()},
    }


def best_time(url: str, question: Callable[[Workspace], object]) -> float:
    """Each repeat has a new workspace, so that no revision is in memory."""
    seconds = []
    for _ in range(REPEATS):
        with Workspace(url) as workspace:
            workspace.database.open()
            began = time.perf_counter()
            question(workspace)
            seconds.append(time.perf_counter() - began)
    return min(seconds)


def megabytes(workspace: Workspace) -> float:
    size = "SELECT pg_database_size(current_database())"
    if workspace.database.is_sqlite:
        size = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
    with workspace.database.reading() as connection:
        return float(connection.exec_driver_sql(size).scalar_one()) / 1e6


def measure(backend: str, plant: Plant, plan: Result, nights: int) -> bool:
    dice, few = random.Random(0), nights // 10
    times: dict[str, list[float]] = {}
    with database_url(backend) as url, Workspace(url) as workspace:
        workspace.import_plant(plant)
        workspace.add_scenario(
            PLANT, SCENARIO, [f"set facilities.{plan.tasks[0].facility}.count=2"]
        )
        first = store(workspace, plan, 0, SCENARIO)
        for night in range(1, nights + 1):
            workspace.import_plant(plant := next_night(plant, dice))
            last = store(workspace, plan, night)
            if night in (few, nights):
                print(f"{backend}, {night} nights: {megabytes(workspace):,.1f} MB")
                for name, question in questions(plan, first, last).items():
                    times.setdefault(name, []).append(best_time(url, question))
    met = {name: late <= 2 * early or late < 1 for name, (early, late) in times.items()}
    for name, (early, late) in times.items():
        verdict = "ok" if met[name] else "TOO SLOW"
        print(f"  {name:45}{early:7.3f} s{late:7.3f} s{late / early:6.1f} times  {verdict}")
    return all(met.values())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("backends", nargs="*", default=["sqlite", "postgresql"])
    parser.add_argument("--nights", type=int, default=365)
    arguments = parser.parse_args()
    plant = planner.load(SHOP, name=PLANT)
    plan = planner.solve(plant, method="rules")
    print(f"Each plan has {len(plan.operations):,} operations and {len(plan.tasks):,} tasks.")
    met = [measure(backend, plant, plan, arguments.nights) for backend in arguments.backends]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
