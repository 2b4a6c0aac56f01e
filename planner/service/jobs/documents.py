"""The JSON of jobs and firings. The API's schemas are the same declarations."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from planner.service.documents import Document, filled
from planner.service.jobs.reports import Report
from planner.service.runs.documents import Asked, RunSummary, asked, run_summary
from planner.store import firings, jobs


@dataclass
class FiringSummary:
    firing: int
    job: str
    plant: str
    state: Literal["running", "done", "failed"]
    cause: str | None
    due_at: datetime
    started_at: datetime
    finished_at: datetime | None


@dataclass
class FiredRun(RunSummary):
    """`report` says what the run changed, and is null if it was not published."""

    report: Report | None


@dataclass
class Firing(FiringSummary):
    runs: list[FiredRun]


@dataclass
class Job(Asked):
    job: str
    scenarios: list[str]
    cron: str
    timezone: str
    paused: bool
    next_due_at: datetime | None
    source: str | None
    freeze_seconds: float
    last_firing: FiringSummary | None


def job_document(job: jobs.Job, last: firings.Firing | None = None) -> Document:
    fired = last and filled(FiringSummary, last, firing=last.id)
    return filled(
        Job, job, job=job.name, timezone=job.zone.key, last_firing=fired, **asked(job.request)
    )


def firing_document(firing: firings.Firing) -> Document:
    runs = [run_summary(each.run) | {"report": each.report} for each in firing.outcomes]
    return filled(Firing, firing, firing=firing.id, runs=runs)
