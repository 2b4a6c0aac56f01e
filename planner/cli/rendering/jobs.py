"""Jobs and firings as a planner reads them in a terminal."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from planner.cli.rendering.output import SHORT_LIST, few, say, say_table
from planner.report.wording import Wording, label
from planner.service.runs.inputs import inputs_of, plant_of
from planner.store.database import Database
from planner.store.firings import Firing
from planner.store.jobs import Job

_ORDER_LISTS = ("new_orders", "finished_orders", "vanished_orders", "newly_late_orders")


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
        moves = report["moves"]
        if run.request.problem == "schedule":
            facts.append(("Planned from", words.instant(report["now"])))
            facts += [(label(name), _counted(report[name])) for name in _ORDER_LISTS]
            frozen = sum(move["frozen"] for move in moves)
            facts.append(("Operations moved", f"{len(moves):,} ({frozen:,} frozen)"))
        else:
            facts.append(("Facilities moved", _counted([move["facility"] for move in moves])))
        say()
        say_table(None, facts)
        if run.request.problem == "schedule" and moves:
            _say_moves(words, moves)
        say("\n".join(("", *report["warnings"])))


def _say_moves(words: Wording, moves: Sequence[Mapping[str, Any]]) -> None:
    first = sorted(moves, key=lambda move: (not move["frozen"], move["was_start"]))[:SHORT_LIST]
    rows = [
        (
            *(move[name] for name in ("order", "step", "batch", "was_facility")),
            words.instant(move["was_start"]),
            move["facility"],
            words.instant(move["start"]),
            move["reason"] or "frozen" * move["frozen"],
        )
        for move in first
    ]
    say()
    say_table(
        ("Order", "Step", "Batch", "Was on", "At", "Is on", "At", "If frozen, why"), rows, (1, 2)
    )
    if len(first) < len(moves):
        say(f"and {len(moves) - len(first):,} more, which --json lists")


def _counted(names: Sequence[str]) -> str:
    return f"{len(names):,}: {few(names)}" if names else "0"
