"""The commands that try a row of values."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

import planner
from planner.cli import options as o
from planner.cli.rendering.answers import give, require_page
from planner.cli.rendering.output import remark, say, say_json, say_table
from planner.model.errors import InputError

if TYPE_CHECKING:
    from planner.store.database import Database

commands = typer.Typer()


@commands.command()
def sweep(
    plant: o.StoredPlant,
    vary: Annotated[
        list[str],
        Option(
            metavar="TABLE.KEY.COLUMN=V1,V2...",
            help="What to vary, as in vehicles.*.count=1..4. Several give every combination.",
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
    queue: Annotated[bool, Option("--queue", help="Leave the runs to the workers.")] = False,
    to: o.ToPage = None,
    as_json: o.AsJson = False,
) -> None:
    """Make one run for each value, and table the results. --to charts them.

    The time limit is for each run. Ctrl-C cancels the runs that are left.
    """
    from planner.service.requests import Choices, make_request
    from planner.service.runs.handover import hand_over
    from planner.service.scenarios.sweeps import get_sweep, start_sweep

    require_page(to)
    request = make_request(
        Choices(problem=problem, method=method, objective=objective, seed=seed)
        | Choices(time_limit=time_limit, iterations=iterations, threads=threads)
        | Choices(options=o.pairs("--option", options))
    )
    with planner.Workspace() as workspace:
        started = start_sweep(workspace.database, plant, vary, request, scenario, now)
        run_ids, status = [run.run for run in started.runs], 0
        if queue:
            hand_over(workspace.database, run_ids)
        else:
            status = _see_through(workspace.database, started.sweep, run_ids)
        found = get_sweep(workspace.database, started.sweep)
    give(found, to, as_json=as_json)
    raise typer.Exit(status)


@commands.command()
def sweeps(
    number: Annotated[int | None, Argument(metavar="[SWEEP]", help="The one to show.")] = None,
    to: o.ToPage = None,
    as_json: o.AsJson = False,
) -> None:
    """List the sweeps, or show one again."""
    from planner.service.documents import document
    from planner.service.scenarios.sweeps import get_sweep, list_sweeps

    with planner.Workspace() as workspace:
        if number is not None:
            give(get_sweep(workspace.database, number), to, as_json=as_json)
            return
        if to is not None:
            raise InputError("--to charts one sweep. Give its number.")
        found = list_sweeps(workspace.database)
    if as_json:
        say_json(document(found))
    elif not found:
        say("There are no sweeps. `planner sweep` makes one.")
    else:
        rows = [(s.sweep, s.plant, s.scenario, len(s.runs), ", ".join(s.varied)) for s in found]
        say_table(("Sweep", "Plant", "Scenario", "Runs", "Varied"), rows, (0, 3))


def _see_through(database: "Database", sweep: int, run_ids: Sequence[int]) -> int:
    """The exit status. A value with no plan is an answer like any other, unless none has one."""
    from planner.cli.rendering.progress import progress
    from planner.service.runs.execution import NO_PLAN
    from planner.service.runs.handover import see_all_through
    from planner.service.scenarios.sweeps import cancel_sweep

    statuses = set()
    with progress(database) as shown:
        ended = see_all_through(database, run_ids, shown.watch, shown.follow)
        for done, run in enumerate(ended, 1):
            remark(f"{done} of {len(run_ids)}: run {run.id} is {run.state}")
            statuses.add(1 if run.exit_status is None else run.exit_status)
            if shown.interrupted:
                cancel_sweep(database, sweep)
                return 1
    return max(statuses - {NO_PLAN}, default=NO_PLAN)
