"""The commands that run the service, and look after it."""

import os
import signal
import socket
import time
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

import planner
from planner.cli import options as o
from planner.cli.rendering.output import remark, say, say_json, say_table
from planner.model.request import MOST_THREADS

if TYPE_CHECKING:
    from planner.service.admin.health import Health

commands = typer.Typer()

_CANCEL_SECONDS = 10


@commands.command()
def worker(
    concurrency: Annotated[
        int,
        Option("--concurrency", "-c", metavar="N", min=1, max=MOST_THREADS, help="Runs at once."),
    ] = 1,
    threads: Annotated[
        int | None,
        Option(
            metavar="N",
            min=1,
            max=MOST_THREADS,
            help="For each run. By default, a machine's workers share its cores evenly.",
        ),
    ] = None,
) -> None:
    """Execute queued runs until stopped. SIGTERM or Ctrl-C hands a run back.

    With no PLANNER_BROKER_URL it takes them from the database, and also fires due jobs.
    """
    if threads is not None:
        os.environ["PLANNER_WORKER_THREADS"] = str(threads)
    name = f"--hostname=planner-{os.getpid()}@%h"
    quiet = ("--without-gossip", "--without-mingle", "--without-heartbeat")
    _serve(concurrency, ["worker", f"--concurrency={concurrency}", name, *quiet])


@commands.command()
def scheduler() -> None:
    """Fire jobs when they are due, until stopped. Several may run at once."""
    _serve(0, ["beat"])


def _serve(slots: int, celery_arguments: list[str]) -> None:
    from planner.service.workers.background import Background, Duties
    from planner.service.workers.broker import broker_url
    from planner.service.workers.logs import log_to_stderr

    log_to_stderr()
    with planner.Workspace() as workspace:
        # What is wrong with the set-up is said here, and not in a traceback of Celery's.
        background = Background(workspace.database, Duties(slots=slots, fires_jobs=True))
        workspace.database.open()
        if broker_url() is None:
            stops: list[int] = []
            for name in (signal.SIGINT, signal.SIGTERM):
                signal.signal(name, lambda number, _: stops.append(number))
            with background:
                while not stops:
                    time.sleep(0.1)
            return
    # The folder workers/ is installed under this name, which mypy cannot follow.
    from planner.workers import app  # type: ignore[import-not-found]

    app.start(["--quiet", *celery_arguments])


@commands.command()
def cancel(run: o.RunNumber, as_json: o.AsJson = False) -> None:
    """Stop a queued or running run. A running one keeps its best plan so far."""
    from planner.service.runs.documents import run_summary

    with planner.Workspace() as workspace:
        found, deadline = workspace.cancel(run), time.monotonic() + _CANCEL_SECONDS
        while not found.ended and time.monotonic() < deadline:
            time.sleep(0.1)
            found = workspace.run(run)
    if as_json:
        say_json(run_summary(found))
    elif found.ended:
        say(f"Run {run} is {found.state}{', and keeps its best plan' * found.has_plan}.")
    else:
        say(f"Run {run} will be cancelled as soon as its process answers, or its lease runs out.")


@commands.command()
def status(
    alive: Annotated[
        bool, Option("--alive", help="Only check that a worker or scheduler runs on this host.")
    ] = False,
    as_json: o.AsJson = False,
) -> None:
    """Show the database, broker, workers, queue and jobs. Exits with 1 if any needs attention."""
    from planner.service.admin.documents import health_document
    from planner.service.admin.health import check_health, hosts_at_work

    with planner.Workspace() as workspace:
        if alive:
            _say_alive(socket.gethostname() in hosts_at_work(workspace.database), as_json)
        health = check_health(workspace.database)
    if as_json:
        say_json(health_document(health))
    else:
        _say_health(health)
    raise typer.Exit(int(bool(health.problems)))


def _say_alive(is_alive: bool, as_json: bool) -> None:
    if as_json:
        say_json({"ok": is_alive})
    else:
        say(f"{'A' if is_alive else 'No'} worker or scheduler is running on this host.")
    raise typer.Exit(int(not is_alive))


def _say_health(health: "Health") -> None:
    from planner.cli.rendering.jobs import say_jobs
    from planner.report.wording import count

    solvers = [
        f"{each.name} ({count(each.slots, 'slot')})" for each in health.workers if each.slots
    ]
    schedulers = [each.name for each in health.workers if each.fires_jobs]
    answer = "answers" if health.broker_answers else "does not answer"
    say_table(
        None,
        [
            ("Database", health.database),
            ("Broker", "none" if health.broker is None else f"{health.broker} {answer}"),
            ("Workers", ", ".join(solvers) or "none"),
            ("Schedulers", ", ".join(schedulers) or "none"),
            ("Queue", f"{health.backlog.queued:,} queued, {health.backlog.running:,} running"),
        ],
    )
    if health.jobs:
        say()
        say_jobs([(each.job, each.last) for each in health.jobs])
    say()
    say("\n".join(f"Attention: {problem}" for problem in health.problems) or "All is well.")


@commands.command("compile")
def compile_(
    problems: Annotated[
        list[str] | None, Option("--problem", metavar="P", help="By default, all of them.")
    ] = None,
    as_json: o.AsJson = False,
) -> None:
    """Compile the solvers into the cache now, so that no run waits for it."""
    from planner.service.compiling import compile_side_by_side

    remark("This takes a minute or two the first time.")
    ready = compile_side_by_side(problems)
    if as_json:
        say_json([{"problem": problem, "seconds": round(took, 3)} for problem, took in ready])
    else:
        for problem, took in ready:
            say(f"{problem} is ready, after {took:.0f} s.")
