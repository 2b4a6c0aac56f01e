"""The JSON of the service's health. The API's schema is the same declaration."""

from dataclasses import dataclass
from typing import Any

from planner.service.admin.health import Health
from planner.service.documents import Document, document, filled
from planner.service.jobs.documents import Job, job_document


@dataclass
class Liveness:
    ok: bool


@dataclass
class Status(Liveness):
    """`problems` says what needs a person's attention."""

    problems: list[str]
    database: str
    broker: dict[str, str | bool] | None
    workers: list[dict[str, Any]]
    queue: dict[str, Any]
    jobs: list[Job]


def health_document(health: Health) -> Document:
    return filled(
        Status,
        health,
        ok=not health.problems,
        broker=health.broker and {"url": health.broker, "answers": health.broker_answers},
        workers=document(health.workers),
        queue=document(health.backlog),
        jobs=[job_document(each.job, each.last) for each in health.jobs],
    )
