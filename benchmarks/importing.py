"""How importing grows with a plant's size, what one changed row costs, and storing a large plan.

    python -m benchmarks.importing [URL]

It uses a temporary SQLite file, or adds its plants to the database at the URL. Ten times the rows
should take at most twelve times as long, and one changed row should store one row.
"""

import sys
import time
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import uuid4

from planner import Result, Workspace
from planner.model.clock import Clock
from planner.model.plan import Operation, Task
from planner.model.tables import Settings
from planner.store.plans import save_plan

SIZES = (10_000, 100_000)
REPEATS = 3
STEPS = 10
OPERATIONS = 10_000
ACTIVITIES = ("setup", "pickup", "haul", "dropoff", "load", "run", "unload")


def write_plant(folder: Path, rows: int, changed_row: int | None = None) -> None:
    lines = (
        f"P{row // STEPS},{row % STEPS + 1},M{row * 7 % 40},{row % 97 + 1 + (row == changed_row)}\n"
        for row in range(rows)
    )
    (folder / "routings.csv").write_text("part,step,facility,run_time\n" + "".join(lines))
    (folder / "orders.csv").write_text("order,part\nO1,P0\n")


def timed(work: Callable[..., object], *arguments: object, **keywords: object) -> float:
    began = time.perf_counter()
    work(*arguments, **keywords)
    return time.perf_counter() - began


def measure_imports(workspace: Workspace, folder: Path) -> str:
    """Gives the name of the last plant that it imported."""
    seconds = []
    for rows in SIZES:
        write_plant(folder, rows)
        names = [f"benchmark-{uuid4().hex[:8]}" for _ in range(REPEATS)]
        seconds.append(min(timed(workspace.import_plant, folder, name=name) for name in names))
        print(f"{rows:>7,} routing rows: {seconds[-1]:.2f} s")
    print(f"Ten times the rows take {seconds[1] / seconds[0]:.1f} times as long")

    count = "SELECT count(*) AS stored FROM routings"
    before = workspace.sql(count)[0]["stored"]
    write_plant(folder, SIZES[-1], changed_row=SIZES[-1] // 2)
    again = timed(workspace.import_plant, folder, name=names[-1])
    print(f"One changed row: {workspace.sql(count)[0]['stored'] - before} stored, in {again:.2f} s")
    return names[-1]


def measure_plan(workspace: Workspace, plant: str) -> None:
    operations = [
        Operation(f"O{n}", "P0", 1, 1, 1, "M0", n, n, n + 1, n + 1) for n in range(OPERATIONS)
    ]
    tasks = [
        Task(row.order, 1, 1, activity, None, "M0", "V1", "W1", row.start + n / 8, row.end + n / 8)
        for row in operations
        for n, activity in enumerate(ACTIVITIES)
    ]
    result = Result(
        operations=tuple(operations),
        tasks=tuple(tasks),
        problem="schedule",
        method="auto",
        objective_name="makespan",
        status="feasible",
        objective=OPERATIONS,
        bound=None,
        seconds=0,
    )
    run = workspace.solve(plant, queue=True)
    clock = Clock(Settings(start=datetime(2027, 1, 4), timezone="Europe/Prague"))
    with workspace.database.writing() as connection:
        seconds = timed(save_plan, connection, run.id, result, clock)
    print(f"Storing {len(operations):,} operations and {len(tasks):,} tasks: {seconds:.2f} s")


def main() -> None:
    with TemporaryDirectory() as temporary:
        folder = Path(temporary, "plant")
        folder.mkdir()
        with Workspace(sys.argv[1] if sys.argv[1:] else Path(temporary, "planner.db")) as workspace:
            workspace.database.open()
            measure_plan(workspace, measure_imports(workspace, folder))


if __name__ == "__main__":
    main()
