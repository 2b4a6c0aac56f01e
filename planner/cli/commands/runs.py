"""The commands that list, show, export and publish runs."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

import planner
from planner.cli import options as o
from planner.cli.rendering.output import remark, say, say_json, say_table
from planner.model.errors import InputError, not_one_of

commands = typer.Typer()

_LISTED = 30


@commands.command()
def runs(
    plant: o.OnlyPlant = None,
    scenario: o.OnlyScenario = None,
    problem: o.OnlyProblem = None,
    state: Annotated[
        str | None, Option(metavar="S", help="queued, running, done, failed or cancelled.")
    ] = None,
    limit: Annotated[
        int | None,
        Option(metavar="N", min=1, max=10**9, help=f"By default {_LISTED}, or all with --json."),
    ] = None,
    as_json: o.AsJson = False,
) -> None:
    """List the runs, newest first."""
    from planner.report.wording import number
    from planner.service.runs.documents import run_summary
    from planner.service.runs.managing import outcome_of

    most = limit or (None if as_json else _LISTED)
    with planner.Workspace() as workspace:
        found = workspace.runs(
            plant=plant, scenario=scenario, problem=problem, state=state, limit=most
        )
        if scenario is not None and not found:
            known = dict.fromkeys(each.name for each in workspace.scenarios(plant, archived=True))
            if scenario not in known:
                raise InputError(not_one_of(scenario, "a scenario", known))
    if as_json:
        say_json([run_summary(run) for run in found])
        return
    if not found:
        say("There are no runs to list. `planner solve` and `planner demo` make them.")
        return
    headings = ("Run", "Made", "Plant", "Scenario", "Problem", "Outcome", "Objective", "Value", "")
    rows = [
        (
            run.id,
            f"{run.created_at.astimezone(run.clock.zone):%Y-%m-%d %H:%M}",
            run.plant,
            run.scenario,
            run.request.problem,
            outcome_of(run),
            run.request.objective,
            None if run.objective is None else number(run.objective),
            "published" * run.published,
        )
        for run in found
    ]
    say_table(headings, rows, right=(0, 7))
    if limit is None and len(found) == _LISTED:
        remark(f"These are the newest {_LISTED}. --limit lists more.")


@commands.command()
def show(run: o.RunNumber, as_json: o.AsJson = False) -> None:
    """Show a run, with its late orders or placements."""
    from planner.cli.rendering.runs import say_run

    with planner.Workspace() as workspace:
        if as_json:
            say_json(workspace.show(run))
        else:
            say_run(workspace.database, workspace.run(run), workspace.result(run), whole=True)


@commands.command()
def export(
    target: Annotated[
        str, typer.Argument(metavar="RUN", help="A run's number, or a plant's name.")
    ],
    to: Annotated[
        Path,
        Option(metavar="FILE", help=".html, .xlsx, .csv or .json; a layout also .svg or .dxf."),
    ],
    content: Annotated[
        str | None,
        Option(metavar="NAME", help="For .html: report or dispatch. For .csv: a table, as orders."),
    ] = None,
    scenario: Annotated[
        str | None, Option(metavar="NAME", help="For a plant: its scenario.")
    ] = None,
    revision: Annotated[int | None, Option(metavar="N", help="For a plant: an older one.")] = None,
    as_json: o.AsJson = False,
) -> None:
    """Write a run as a chart, a workbook, a table or a drawing.

    Given a plant's name, it writes the plant's tables as a workbook that can be imported again.
    If that name is a number, add --scenario base.
    """
    with planner.Workspace() as workspace:
        if target.isdecimal() and scenario is None and revision is None:
            workspace.export(int(target), to, content=content)
        elif content is None:
            workspace.export_plant(target, to, scenario=scenario or "base", revision=revision)
        else:
            raise InputError("--content chooses a part of a run. A plant is exported whole.")
    if as_json:
        say_json({"file": str(to)})
    else:
        say(f"Wrote {to}")


@commands.command()
def publish(run: o.RunNumber, as_json: o.AsJson = False) -> None:
    """Make a run's plan the one that the shop works to."""
    from planner.service.runs.documents import run_summary

    with planner.Workspace() as workspace:
        published = workspace.publish(run)
    if as_json:
        say_json(run_summary(published))
    else:
        what = f"{published.request.problem} of {published.plant}"
        say(f"Run {run} is the published {what}, scenario {published.scenario}.")
