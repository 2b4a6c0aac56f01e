"""The commands that compare, explain and look back."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import planner
from planner.cli import options as o
from planner.cli.answers import AllRows, ToPage, give
from planner.cli.output import remark, say_json, say_table

commands = typer.Typer()

StoredPlant = Annotated[str, Argument(metavar="PLANT", help="A stored plant's name.")]


@commands.command()
def explain(
    run: o.RunNumber,
    order: Annotated[str | None, Option(metavar="O", help="Split this order's time.")] = None,
    to: Annotated[
        Path | None,
        Option(metavar="FILE", help="Also write an .html page, or the network as Graphviz .dot."),
    ] = None,
    all_rows: AllRows = False,
    as_json: o.AsJson = False,
) -> None:
    """Say why an order is late, or what holds a whole schedule back."""
    from planner.report.exporting import write_whole
    from planner.service.explaining import network_of

    with planner.Workspace() as workspace:
        if to is not None and to.suffix.lower() in (".dot", ".gv"):
            write_whole(to, network_of(workspace.database, run).encode())
            remark(f"Wrote {to}")
            to = None
        give(workspace.explain(run, order), to, as_json=as_json, all_rows=all_rows)


@commands.command()
def compare(
    runs: Annotated[list[int], Argument(metavar="RUN RUN...", help="The first is the baseline.")],
    to: ToPage = None,
    all_rows: AllRows = False,
    as_json: o.AsJson = False,
) -> None:
    """Set runs side by side: metrics, inputs, late orders and what moved."""
    with planner.Workspace() as workspace:
        give(workspace.compare(*runs), to, as_json=as_json, all_rows=all_rows)


@commands.command()
def history(
    plant: StoredPlant,
    scenario: Annotated[str | None, Option(metavar="S", help="Only this scenario's.")] = None,
    problem: Annotated[str | None, Option(metavar="P", help="Only this problem's.")] = None,
    to: ToPage = None,
    all_rows: AllRows = False,
    as_json: o.AsJson = False,
) -> None:
    """Show each scenario's metrics over time and revisions. --to charts them."""
    with planner.Workspace() as workspace:
        found = workspace.history(plant, scenario=scenario, problem=problem)
    give(found, to, as_json=as_json, all_rows=all_rows)


@commands.command()
def repeat(run: o.RunNumber, as_json: o.AsJson = False) -> None:
    """Solve again, on exactly the inputs that a run had."""
    from planner.cli.progress import progress
    from planner.cli.summary import say_run
    from planner.service.dispatch import see_through
    from planner.service.runs import repeat_run

    with planner.Workspace() as workspace:
        database, earlier = workspace.database, workspace.run(run)
        again = repeat_run(database, run)
        if earlier.version != again.version:
            remark(f"Run {run} was made by planner {earlier.version}, whose plans may differ.")
        with progress(database) as shown:
            again, _ = see_through(database, again.id, shown.watch, shown.follow)
        if as_json:
            say_json(workspace.show(again))
        else:
            say_run(database, again, workspace.result(again))
    raise typer.Exit(again.exit_status or 0)


@commands.command()
def revisions(plant: StoredPlant, as_json: o.AsJson = False) -> None:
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
    plant: StoredPlant,
    before: Annotated[
        int | None, Argument(metavar="[FROM]", help="By default, the one before the newest.")
    ] = None,
    after: Annotated[int | None, Argument(metavar="[TO]", help="By default, the newest.")] = None,
    to: ToPage = None,
    all_rows: AllRows = False,
    as_json: o.AsJson = False,
) -> None:
    """Show what changed between two revisions."""
    with planner.Workspace() as workspace:
        give(workspace.diff(plant, before, after), to, as_json=as_json, all_rows=all_rows)
