"""The command that removes old runs."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

import planner
from planner.cli import options as o
from planner.cli.rendering.output import say, say_json, say_table

if TYPE_CHECKING:
    from planner.report.answers.figures import Figures


def prune(
    older_than: Annotated[float, Option(metavar="DAYS", help="Only runs as old as this.")] = 90,
    keep: Annotated[
        int, Option(metavar="N", help="Keep the newest N runs of each scenario and problem.")
    ] = 10,
    plant: o.OnlyPlant = None,
    yes: Annotated[bool, Option("--yes", help="Remove them without asking.")] = False,
    as_json: o.AsJson = False,
) -> None:
    """List old runs, and remove them once you agree.

    A run that was ever published stays, as does one that another run or a scenario builds on.
    """
    from planner.report.wording import count, number
    from planner.service.admin import pruning

    rule = (
        f"older than {number(older_than)} days, not among the newest {keep} of its scenario and "
        "problem, never published, and not built on"
    )
    with planner.Workspace() as workspace:
        found = pruning.prunable(workspace.database, older_than, keep, plant)
        listed = [run.run for run in found]
        if not as_json:
            say(f"The rule takes a run that is {rule}.")
            _say_runs(found)
            if listed and not yes and sys.stdin.isatty():
                yes = typer.confirm(f"Remove {count(len(listed), 'run')} for good?")
        removed = pruning.prune(workspace.database, listed) if yes else []
    if as_json:
        say_json({"rule": rule, "runs": listed, "removed": removed})
    elif listed and not yes:
        say(f"Nothing was removed. --yes removes {count(len(listed), 'run')}.")
    else:
        say(f"Removed {count(len(removed), 'run')}." if listed else "No run is like that.")


def _say_runs(runs: list["Figures"]) -> None:
    rows = [
        (r.run, r.finished_at and r.finished_at.date(), r.plant, r.scenario, r.problem, r.outcome)
        for r in runs
    ]
    if rows:
        say_table(("Run", "Ended", "Plant", "Scenario", "Problem", "Outcome"), rows, [0])
