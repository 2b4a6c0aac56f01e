"""Jobs and firings as a planner reads them in a terminal."""

from collections.abc import Sequence
from datetime import datetime

from planner.cli.rendering.answers import say_rows
from planner.cli.rendering.output import SHORT_LIST, say, say_table
from planner.report.answers.firing import changes, moved_operations
from planner.report.wording import Wording, label
from planner.service.runs.inputs import inputs_of, plant_of
from planner.store.database import Database
from planner.store.firings import Firing
from planner.store.jobs import Job


def local_time(job: Job, moment: datetime) -> str:
    return f"{moment.astimezone(job.zone):%a %Y-%m-%d %H:%M}"


def say_jobs(jobs: Sequence[tuple[Job, Firing | None]]) -> None:
    headings = ("Job", "Plant", "Scenarios", "Problem", "Cron", "Next", "Last", "Outcome")
    rows = [
        (
            job.name,
            job.plant,
            ", ".join(job.scenarios),
            job.request.problem,
            job.cron,
            "paused" if job.next_due_at is None else local_time(job, job.next_due_at),
            last and local_time(job, last.started_at),
            last and last.state,
        )
        for job, last in jobs
    ]
    say_table(headings, rows)


def say_firing(database: Database, firing: Firing) -> None:
    """What each published run changed. The cause of a failure is left to the caller."""
    for outcome in firing.outcomes:
        run, report = outcome.run, outcome.report
        if report is None or run.objective is None:
            continue
        words = Wording(plant_of(database, inputs_of(database, run.id)))
        say(
            f"Run {run.id} is the published {run.request.problem} of {run.plant} (scenario "
            f"{run.scenario}, revision {run.revision})."
        )
        objective = run.request.objective or ""
        facts = [(label(objective), words.metric(objective, run.objective))]
        if run.request.problem == "schedule":
            facts.append(("Planned from", words.instant(report["now"])))
        facts += [(fact.label, fact.value) for fact in changes(report, run.request.problem)]
        say()
        say_table(None, facts)
        say_rows(moved_operations(report, words), SHORT_LIST, "which --json lists")
        say("\n".join(("", *report["warnings"])))
