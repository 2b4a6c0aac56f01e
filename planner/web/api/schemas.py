"""The shapes of the API's documents, for OpenAPI. A test holds the documents to them."""

from dataclasses import fields
from datetime import datetime
from typing import Any, Literal, get_type_hints

from pydantic import BaseModel, create_model

from planner.model import plan
from planner.model.errors import Fault
from planner.model.notes import Note
from planner.report.answers import comparison, explanation
from planner.service.jobs.reports import Report
from planner.service.records import State


def _printed(record: type, *dated: str) -> Any:
    """A record as `service.documents` writes it. Only a plant with a start has the dates."""
    hints = get_type_hints(record)
    shown: dict[str, Any] = {
        each.name.removesuffix("_"): (hints[each.name], ...) for each in fields(record) if each.repr
    }
    shown |= {f"{name}_at": (datetime | None, None) for name in dated}
    return create_model(record.__name__, __doc__=record.__doc__, **shown)


Comparison = _printed(comparison.Comparison)
Explanation = _printed(explanation.RunExplanation) | _printed(explanation.OrderExplanation)


class Error(BaseModel):
    error: str
    faults: list[Fault]


class PlantSummary(BaseModel):
    """A plant's newest revision. `tables` counts the rows of each table that has any."""

    plant: str
    revision: int
    timezone: str
    time_unit: str
    tables: dict[str, int]


class TableRow(BaseModel):
    """The cells as a person would type them, and the key by which a change names the row."""

    key: str
    cells: dict[str, str]


class _Request(BaseModel):
    plant: str
    problem: str
    method: str
    objective_name: str | None
    options: dict[str, str]
    time_limit: float | None
    iterations: int | None
    threads: int | None
    seed: int


class RunSummary(_Request):
    """While it is running, `objective`, `bound` and `seconds` are those so far."""

    run: int
    scenario: str
    revision: int
    state: State
    status: plan.Status
    objective: float | None
    bound: float | None
    seconds: float | None
    cause: str | None
    published: bool
    version: str
    created_at: datetime
    finished_at: datetime | None


_ROWS = {
    "operations": _printed(plan.Operation, "start", "end"),
    "tasks": _printed(plan.Task, "start", "end"),
    "orders": _printed(plan.Completion, "release", "due", "start", "end"),
    "resources": plan.ResourceLoad,
    "placements": plan.Placement,
    "routes": plan.Route,
    "alternatives": plan.Alternative,
    "regrets": plan.Regret,
    "families": plan.FamilyMember,
}
_LISTS: dict[str, Any] = {name: (list.__class_getitem__(row), ...) for name, row in _ROWS.items()}
Run = create_model(
    "Run",
    __base__=RunSummary,
    __doc__="A run and its whole plan. A list that its problem does not have is empty.",
    metrics=(dict[str, float | None], ...),
    notes=(list[str], ...),
    note_data=(list[Note], ...),
    **_LISTS,
)


class FiringSummary(BaseModel):
    firing: int
    job: str
    plant: str
    state: Literal["running", "done", "failed"]
    cause: str | None
    due_at: datetime
    started_at: datetime
    finished_at: datetime | None


class FiredRun(RunSummary):
    """`report` says what the run changed, and is null if it was not published."""

    report: Report | None


class Firing(FiringSummary):
    runs: list[FiredRun]


class Job(_Request):
    job: str
    scenarios: list[str]
    cron: str
    timezone: str
    paused: bool
    next_due_at: datetime | None
    source: str | None
    freeze_seconds: float
    last_firing: FiringSummary | None


class Liveness(BaseModel):
    ok: bool


class Status(Liveness):
    """`problems` says what needs a person's attention."""

    problems: list[str]
    database: str
    broker: dict[str, str | bool] | None
    workers: list[dict[str, Any]]
    queue: dict[str, Any]
    jobs: list[Job]
