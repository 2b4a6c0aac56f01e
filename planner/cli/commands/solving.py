"""The commands that make plans."""

from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

import planner
from planner.cli import options as o
from planner.cli.commands.plants import import_line
from planner.cli.rendering.output import remark, say, say_json
from planner.examples import example
from planner.model.request import Request

if TYPE_CHECKING:
    from planner.model.plan import Result
    from planner.store.runs import Run

commands = typer.Typer()

_DEMO_PICTURES = {"schedule": "demo-schedule.html", "floor": "demo-layout.html"}
_LONG_AGO = timedelta(days=1)


@commands.command()
def demo(
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", parser=o.read_seconds, help="For each plan; 5 by default."),
    ] = None,
    iterations: o.Iterations = None,
    threads: o.Threads = None,
    as_json: o.AsJson = False,
) -> None:
    """Schedule and lay out an example shop, and draw both plans."""
    from planner.cli.rendering.runs import say_run
    from planner.service.runs.documents import run_summary
    from planner.service.runs.submitting import submit

    if time_limit is None and iterations is None:
        time_limit = 5
    summaries = []
    with planner.Workspace() as workspace:
        for problem, picture in _DEMO_PICTURES.items():
            request = Request(
                problem=problem, time_limit=time_limit, iterations=iterations, threads=threads
            )
            queued = submit(workspace.database, example("demo"), request).run
            run, result = _see_through(workspace, queued)
            workspace.export(run, picture)
            summaries.append(run_summary(run) | {"file": str(Path(picture).absolute())})
            if not as_json:
                say_run(workspace.database, run, result)
                say()
    if as_json:
        say_json(summaries)
    else:
        say(f"Open {' and '.join(_DEMO_PICTURES.values())} in a browser.")
        say("To plan your own shop: planner template shop.xlsx, then planner solve shop.xlsx")


@commands.command()
def solve(
    context: typer.Context,
    target: Annotated[
        str,
        typer.Argument(
            metavar="SOURCE_OR_PLANT", help="A file or folder to import, or a stored plant's name."
        ),
    ],
    problem: o.Problem = None,
    scenario: o.Scenario = "base",
    method: o.Method = "auto",
    objective: o.Objective = None,
    options: o.MethodOptions = None,
    time_limit: o.TimeLimit = None,
    iterations: o.Iterations = None,
    threads: o.Threads = None,
    seed: o.Seed = 0,
    now: o.Now = None,
    name: o.PlantName = None,
    format: o.Format = None,
    reading: o.ReadingSettings = None,
    queue: Annotated[bool, typer.Option("--queue", help="Leave the run to a worker.")] = False,
    as_json: o.AsJson = False,
) -> None:
    """Make a schedule or a layout, check it and store it.

    Ctrl-C stops the search, and keeps the best plan so far.
    """
    from planner.service.requests import Choices, make_request
    from planner.service.runs.handover import hand_over
    from planner.service.runs.submitting import submit

    choices = Choices(problem=problem, method=method, objective=objective, seed=seed)
    choices |= Choices(time_limit=time_limit, iterations=iterations, threads=threads)
    choices["options"] = o.pairs("--option", options)
    with planner.Workspace() as workspace:
        run, imported = submit(
            workspace.database,
            target,
            make_request(choices, format),
            scenario=scenario,
            now=now,
            name=name,
            format=format,
            reading=o.pairs("--reading", reading),
        )
        if imported is not None:
            remark(*imported.notes, import_line(imported))
        if queue:
            hand_over(workspace.database, [run.id])
            result = workspace.result(run)
        else:
            run, result = _see_through(workspace, run, began=context.obj)
        if now is None:
            _warn_of_past_start(run)
        _conclude(workspace, run, result, as_json)


@commands.command()
def repeat(run: o.RunNumber, as_json: o.AsJson = False) -> None:
    """Solve again, on exactly the inputs that a run had."""
    from planner.service.runs.managing import repeat_run

    with planner.Workspace() as workspace:
        earlier, again = workspace.run(run), repeat_run(workspace.database, run)
        if earlier.version != again.version:
            remark(f"Run {run} was made by planner {earlier.version}, whose plans may differ.")
        _conclude(workspace, *_see_through(workspace, again), as_json)


def _warn_of_past_start(run: "Run") -> None:
    start = run.clock.moment(run.now)
    if run.request.problem == "schedule" and start and run.created_at - start > _LONG_AGO:
        what = "the latest report" if run.now else "the plant's start"
        remark(
            f"The plan begins at {what}, {start:%Y-%m-%d %H:%M}, which has passed. "
            "To plan from the present, add --now now."
        )


def _conclude(
    workspace: "planner.Workspace", run: "Run", result: "Result", as_json: bool
) -> NoReturn:
    from planner.cli.rendering.runs import say_run
    from planner.service.runs.documents import run_document

    if as_json:
        say_json(run_document(run, result))
        remark(*filter(None, [run.cause]))
    else:
        say_run(workspace.database, run, result)
        if run.has_plan:
            say(f"\nTo see it: planner export {run.id} --to plan.html")
    raise typer.Exit(run.exit_status or 0)


def _see_through(
    workspace: "planner.Workspace", run: "Run", began: float | None = None
) -> tuple["Run", "Result"]:
    from planner.cli.rendering.progress import progress
    from planner.service.runs.handover import see_through

    with progress(workspace.database) as shown:
        run, result = see_through(
            workspace.database, run.id, shown.watch, shown.follow, began=began
        )
    return run, result or workspace.result(run)
