"""Saves a small database of this release's format, with everything that can be read from it.

`python -m tests.promises.saving` adds it to databases/, unless that format has one.
"""

import gzip
import json
import sys
import tempfile
from contextlib import chdir
from dataclasses import asdict
from pathlib import Path

import planner
from planner.examples import example
from planner.store.upgrade import MIGRATIONS, VERSIONS

DATABASES = Path(__file__).with_name("databases")
QUICK = {"iterations": 300, "threads": 1}
EXAMPLES = {
    "job-shop": "schedule",
    "line-forecasts": "line",
    "loop": "loop",
    "exchange": "assign",
    "cells": "cells",
    "floor": "floor",
}
SHOP = {
    "plant": {"start": "2027-03-26 06:00", "timezone": "Europe/Prague"},
    "facilities": [
        {"facility": "Saw", "x": 0, "y": 0, "calendar": "Days"},
        {"facility": "Fräse", "x": 9, "y": 0},
        {"facility": "Lathe", "x": 4, "y": 0},
    ],
    "shifts": [{"calendar": "Days", "days": "Mon-Fri", "start": "06:00", "end": "14:00"}],
    "downtime": [{"resource": "Lathe", "start": "2027-03-27", "end": "2027-03-29"}],
    "routings": [
        {"part": "Shaft", "step": 10, "facility": "Saw", "run_time": 9},
        {"part": "Shaft", "step": 20, "facility": "Fräse", "run_time": 6},
        {"part": "Pin", "step": 10, "facility": "Lathe", "run_time": "90 s"},
    ],
    "orders": [
        {"order": "A", "part": "Shaft", "quantity": 20, "due": "2027-03-26 09:00"},
        {"order": "007", "part": "Shaft", "quantity": 60, "due": "2027-03-29"},
        {"order": "B", "part": "Pin", "quantity": 30},
    ],
}


ASSEMBLY = {
    "plant": SHOP["plant"],
    "parts": [
        {"part": "Cart"},
        {"part": "Frame"},
        {"part": "Tube", "lead_time": "48 h"},
        {"part": "Van"},
    ],
    "routings": [
        {"part": part, "step": 1, "facility": "Bench", "run_time": 9}
        for part in ("Cart", "Frame", "Van")
    ],
    "components": [
        {"part": "Cart", "component": "Frame", "step": 1},
        {"part": "Frame", "component": "Tube", "quantity": 2.5},
        {"part": "Van", "component": "Motor"},
    ],
    "stock": [
        {"part": "Tube", "quantity": 1},
        {"part": "Tube", "quantity": 2, "available": "2027-03-27"},
    ],
    "orders": [
        {"order": "C", "part": "Cart", "quantity": 2},
        {"order": "F", "part": "Frame", "for_order": "C"},
        {"order": "V", "part": "Van"},
    ],
}


def fill(workspace):
    for name, problem in EXAMPLES.items():
        workspace.solve(example(name), problem=problem, **QUICK)
    workspace.import_plant(SHOP, name="shop")
    workspace.add_job("nightly", plant="shop", cron="0 6 * * *", freeze="2 h", **QUICK)
    first = workspace.run_job("nightly", now="2027-03-26 06:00").outcomes[0].run
    progress = [{"order": "A", "step": 10, "started": "2027-03-26 06:00", "quantity_done": 5}]
    workspace.import_plant(SHOP | {"progress": progress}, name="shop")
    workspace.run_job("nightly", now="2027-03-26 07:00")
    workspace.solve("shop", problem="cells", **QUICK)
    line = workspace.solve("shop", problem="line", options={"flows_from": first.id}, **QUICK)
    workspace.add_scenario("shop", "Busy", ["set orders.*.quantity=+20%", "remove orders.B"])
    workspace.add_scenario("shop", "Busy, moved", [f"layout {line.id}"], parent="Busy")
    workspace.sweep("shop", "facilities.Saw.count=1,2", scenario="Busy, moved", **QUICK)
    workspace.import_plant(ASSEMBLY, name="assembly")
    workspace.solve("assembly", method="rules", **QUICK)
    workspace.solve("shop", queue=True, **QUICK)


def everything(workspace):
    """All that a user can read, as plain JSON."""
    views = [view.stem for view in MIGRATIONS.glob("views/*.sql")]
    found = {
        "views": {view: workspace.sql(f"SELECT * FROM {view}") for view in views},
        "runs": {run.id: asdict(workspace.result(run)) for run in workspace.runs()},
        "documents": {run.id: workspace.show(run) for run in workspace.runs()},
        "jobs": {job.name: asdict(job) for job in workspace.jobs()},
        "scenarios": {f"{s.plant}/{s.name}": asdict(s) for s in workspace.scenarios()},
        "plants": {
            f"{s.plant}/{s.name}/{r.number}": asdict(
                workspace.plant(s.plant, scenario=s.name, revision=r.number)
            )
            for s in workspace.scenarios()
            for r in workspace.revisions(s.plant)
        },
    }
    return json.loads(json.dumps(found, default=_plain))


def _plain(value):
    return sorted(value) if isinstance(value, frozenset) else str(value)


def main():
    saved = DATABASES / f"{VERSIONS[-1]}.db.gz"
    if saved.exists():
        sys.exit(f"{saved.name} exists, and must not change.")
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        with planner.Workspace() as workspace:
            fill(workspace)
            # Where the examples lay is no part of the format.
            with workspace.database.writing() as connection:
                connection.exec_driver_sql("UPDATE revisions SET source = 'plant.xlsx'")
            workspace.backup("saved.db")
            contents = json.dumps(everything(workspace))
        saved.write_bytes(gzip.compress(Path("saved.db").read_bytes()))
        saved.with_name(f"{VERSIONS[-1]}.json.gz").write_bytes(gzip.compress(contents.encode()))


if __name__ == "__main__":
    main()
