"""The JSON of jobs, firings and the service's health."""

from dataclasses import asdict

from planner.service.admin.health import Health
from planner.service.documents import Document, plain, run_summary
from planner.store.firings import Firing, Outcome
from planner.store.jobs import Job


def job_document(job: Job, last: Firing | None = None) -> Document:
    request = job.request
    document = {
        "job": job.name,
        "plant": job.plant,
        "scenarios": job.scenarios,
        "cron": job.cron,
        "timezone": job.zone.key,
        "paused": job.paused,
        "next_due_at": job.next_due_at,
        "source": job.source,
        "freeze_seconds": job.freeze_seconds,
        "problem": request.problem,
        "method": request.method,
        "objective_name": request.objective,
        "options": dict(request.options),
        "time_limit": request.seconds,
        "iterations": request.iterations,
        "threads": request.threads,
        "seed": request.seed,
        "last_firing": last and _firing_summary(last),
    }
    return {key: plain(value) for key, value in document.items()}


def firing_document(firing: Firing) -> Document:
    """Each run has a `report` of what it changed, which is null if it was not published."""
    return _firing_summary(firing) | {"runs": list(map(_outcome, firing.outcomes))}


def health_document(health: Health) -> Document:
    backlog = health.backlog
    return {
        "ok": not health.problems,
        "problems": health.problems,
        "database": health.database,
        "broker": health.broker and {"url": health.broker, "answers": health.broker_answers},
        "workers": list(map(asdict, health.workers)),
        "queue": asdict(backlog) | {"oldest": plain(backlog.oldest)},
        "jobs": [job_document(each.job, each.last) for each in health.jobs],
    }


def _firing_summary(firing: Firing) -> Document:
    names = ("job", "plant", "state", "cause", "due_at", "started_at", "finished_at")
    return {"firing": firing.id} | {name: plain(getattr(firing, name)) for name in names}


def _outcome(outcome: Outcome) -> Document:
    return run_summary(outcome.run) | {"report": outcome.report}
