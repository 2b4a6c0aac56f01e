"""The commands that compare, explain and look back."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import planner
from planner.cli import options as o
from planner.cli.rendering.answers import give
from planner.cli.rendering.output import remark, say_json, say_table

commands = typer.Typer()


@commands.command()
def explain(
    run: o.RunNumber,
    order: Annotated[str | None, Option(metavar="O", help="Split this order's time.")] = None,
    to: Annotated[
        Path | None,
        Option(metavar="FILE", help="Also write an .html page, or the network as Graphviz .dot."),
    ] = None,
    all_rows: o.AllRows = False,
    as_json: o.AsJson = False,
) -> None:
    """Say why an order is late, or what holds a whole schedule back."""
    from planner.report.exporting import write_whole
    from planner.service.analysis.explaining import network_of

    with planner.Workspace() as workspace:
        if to is not None and to.suffix.lower() in (".dot", ".gv"):
            write_whole(to, network_of(workspace.database, run).encode())
            remark(f"Wrote {to}")
            to = None
        give(workspace.explain(run, order), to, as_json=as_json, all_rows=all_rows)


@commands.command()
def compare(
    runs: Annotated[list[int], Argument(metavar="RUN RUN...", help="The first is the baseline.")],
    to: o.ToPage = None,
    all_rows: o.AllRows = False,
    as_json: o.AsJson = False,
) -> None:
    """Set runs side by side: metrics, inputs, late orders and what moved."""
    with planner.Workspace() as workspace:
        give(workspace.compare(*runs), to, as_json=as_json, all_rows=all_rows)


@commands.command()
def history(
    plant: o.StoredPlant,
    scenario: o.OnlyScenario = None,
    problem: o.OnlyProblem = None,
    to: o.ToPage = None,
    all_rows: o.AllRows = False,
    as_json: o.AsJson = False,
) -> None:
    """Show each scenario's metrics over time and revisions. --to charts them."""
    with planner.Workspace() as workspace:
        found = workspace.history(plant, scenario=scenario, problem=problem)
    give(found, to, as_json=as_json, all_rows=all_rows)


@commands.command()
def revisions(plant: o.StoredPlant, as_json: o.AsJson = False) -> None:
    """List a plant's revisions, newest first."""
    from planner.service.documents import document

    with planner.Workspace() as workspace:
        found = workspace.revisions(plant)
    if as_json:
        say_json(document(found))
        return
    rows = [
        (r.number, f"{r.created_at:%Y-%m-%d %H:%M}", r.rows_added, r.rows_removed, r.source)
        for r in found
    ]
    say_table(("Revision", "Made (UTC)", "Rows added", "Removed", "Source"), rows, (0, 2, 3))


@commands.command()
def diff(
    plant: o.StoredPlant,
    before: Annotated[
        int | None, Argument(metavar="[FROM]", help="By default, the one before the newest.")
    ] = None,
    after: Annotated[int | None, Argument(metavar="[TO]", help="By default, the newest.")] = None,
    to: o.ToPage = None,
    all_rows: o.AllRows = False,
    as_json: o.AsJson = False,
) -> None:
    """Show what changed between two revisions."""
    with planner.Workspace() as workspace:
        give(workspace.diff(plant, before, after), to, as_json=as_json, all_rows=all_rows)
