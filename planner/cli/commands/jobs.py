"""The commands for recurring runs."""

import shlex
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

import planner
from planner.cli import options as o
from planner.cli.rendering.output import remark, say, say_json

if TYPE_CHECKING:
    from planner.store.jobs import Job

commands = typer.Typer()
job = typer.Typer(help="Plan again and publish, at set times.", no_args_is_help=True)
commands.add_typer(job, name="job")

Name = Annotated[str, Argument(metavar="NAME", help="The job's name.")]


@job.command()
def add(
    name: Name,
    plant: Annotated[str, Option(metavar="NAME", help="The plant.")],
    cron: Annotated[
        str, Option(metavar="EXPR", help='When, in the plant\'s time zone: "0 6 * * *" is 06:00.')
    ],
    source: Annotated[
        str | None, Option(metavar="PATH", help="A file or folder to import at each firing.")
    ] = None,
    freeze: Annotated[
        str | None,
        Option(metavar="DURATION", help="Keep the operations that begin this soon, such as 8h."),
    ] = None,
    scenarios: Annotated[
        list[str] | None,
        Option("--scenario", metavar="NAME", help="base by default. It may be repeated."),
    ] = None,
    problem: o.Problem = None,
    method: o.Method = "auto",
    objective: o.Objective = None,
    options: o.MethodOptions = None,
    time_limit: o.TimeLimit = None,
    iterations: o.Iterations = None,
    threads: o.Threads = None,
    seed: o.Seed = 0,
    format: o.Format = None,
    reading: o.ReadingSettings = None,
    as_json: o.AsJson = False,
) -> None:
    """Add a job. A scheduler fires it, or with no broker any worker or `planner serve`."""
    with planner.Workspace() as workspace:
        added = workspace.add_job(
            name,
            plant=plant,
            cron=cron,
            scenarios=scenarios or (),
            source=source,
            format=format,
            reading=o.pairs("--reading", reading),
            freeze=freeze,
            problem=problem,
            method=method,
            objective=objective,
            options=o.pairs("--option", options),
            time_limit=time_limit,
            iterations=iterations,
            threads=threads,
            seed=seed,
        )
        dated = workspace.plant(added.plant).settings.start is not None
    if not dated and added.request.problem == "schedule":
        remark(
            f"{added.plant} has no start, so a firing plans from the latest report, or from time "
            "zero, unless given --now."
        )
    _say_job(added, as_json)
    if not as_json:
        say("It fires only while `planner serve`, `worker` or `scheduler` is running.")
        say(f"To fire it now: planner job run {shlex.quote(added.name)}")


@job.command("list")
def list_(
    plant: o.OnlyPlant = None,
    as_json: o.AsJson = False,
) -> None:
    """List the jobs, with their next and last firings."""
    from planner.cli.rendering.jobs import say_jobs
    from planner.service.jobs.documents import job_document
    from planner.service.jobs.managing import last_firing

    with planner.Workspace() as workspace:
        found = [(each, last_firing(workspace.database, each)) for each in workspace.jobs(plant)]
    if as_json:
        say_json([job_document(*pair) for pair in found])
    elif found:
        say_jobs(found)
    else:
        say("There are no jobs to list. `planner job add` makes one.")


@job.command()
def run(name: Name, now: o.Now = None, as_json: o.AsJson = False) -> None:
    """Fire a job now, even a paused one, and wait. The exit status is not 0 if the firing fails."""
    from planner.cli.rendering.jobs import say_firing
    from planner.cli.rendering.progress import progress
    from planner.service.jobs.by_hand import run_job
    from planner.service.jobs.documents import firing_document
    from planner.service.jobs.managing import get_job
    from planner.service.runs.execution import NO_PLAN

    with planner.Workspace() as workspace:
        with progress(workspace.database) as shown:
            firing = run_job(workspace.database, name, now, shown.watch, shown.follow)
        if as_json:
            say_json(firing_document(firing))
        else:
            say_firing(workspace.database, firing)
        fired = get_job(workspace.database, name)
    if firing.state == "failed":
        remark(f"The firing of {name} failed. {firing.cause}")
        if fired.source is not None and not firing.outcomes:
            words = ("planner", "import", fired.source, "--plant", fired.plant)
            remark(f"To import its source by hand: {shlex.join(words)}")
        has_no_plan = any(each.run.exit_status == NO_PLAN for each in firing.outcomes)
        raise typer.Exit(NO_PLAN if has_no_plan else 1)


@job.command()
def pause(name: Name, as_json: o.AsJson = False) -> None:
    """Stop firing a job at its due times."""
    with planner.Workspace() as workspace:
        _say_job(workspace.pause_job(name), as_json)


@job.command()
def resume(name: Name, as_json: o.AsJson = False) -> None:
    """Fire a paused job again, from its next due time on."""
    with planner.Workspace() as workspace:
        _say_job(workspace.resume_job(name), as_json)


@job.command()
def remove(name: Name, as_json: o.AsJson = False) -> None:
    """Remove a job. Its firings and plans stay."""
    with planner.Workspace() as workspace:
        workspace.remove_job(name)
    if as_json:
        say_json({"job": name, "removed": True})
    else:
        say(f"The job {name} is removed. Its firings and plans stay.")


def _say_job(shown: "Job", as_json: bool) -> None:
    from planner.cli.rendering.jobs import local_time
    from planner.service.jobs.documents import job_document

    if as_json:
        say_json(job_document(shown))
    elif shown.next_due_at is None:
        say(f"The job {shown.name} is paused.")
    else:
        due = local_time(shown, shown.next_due_at)
        say(f"The job {shown.name} is next due on {due} ({shown.zone.key}).")
