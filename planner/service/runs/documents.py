"""The JSON of a run. The API's schemas are made from the same declarations."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from datetime import datetime
from functools import cache
from typing import Any

from planner.model.plan import Plan, Result, Status
from planner.model.request import Request
from planner.service.documents import Document, document, filled, plain
from planner.store.plans import moment_of
from planner.store.runs import Run, State

#: A row's instants that also get a date, in a plant that has a start.
DATED = ("release", "due", "start", "end", "ready")
# The lists whose rows have instants.
_TIMED_LISTS = ("operations", "tasks", "orders", "pegging")


@dataclass
class Asked:
    """What a run or a job is asked to do."""

    plant: str
    problem: str
    method: str
    objective_name: str | None
    options: dict[str, str]
    time_limit: float | None
    iterations: int | None
    threads: int | None
    seed: int


@dataclass
class _Numbered:
    run: int


@dataclass
class RunSummary(Asked, _Numbered):
    """While it is running, `objective`, `bound` and `seconds` are those so far."""

    scenario: str
    revision: int
    now: float
    state: State
    status: Status
    objective: float | None
    bound: float | None
    seconds: float | None
    cause: str | None
    published: bool
    version: str
    created_at: datetime
    finished_at: datetime | None


def asked(request: Request) -> dict[str, Any]:
    """A request's values, under the names that `Asked` gives them."""
    values = vars(request) | {"options": dict(request.options), "time_limit": request.seconds}
    values["objective_name"] = values.pop("objective")
    return values


def run_summary(run: Run) -> Document:
    """What is known about a run, without its plan."""
    return filled(RunSummary, run, run=run.id, status=run.status or "unknown", **asked(run.request))


def run_document(run: Run, result: Result) -> Document:
    """A run and its whole plan. The lists that it does not have are empty."""

    @cache
    def date(instant: float | None) -> Any:
        return plain(moment_of(run.clock, instant))

    dates = None if run.clock.zero is None else date
    values = {field.name: getattr(result, field.name) for field in fields(Plan)}
    return run_summary(run) | {
        name: _rows(value, dates) if name in _TIMED_LISTS else document(value)
        for name, value in values.items()
    }


def _rows(rows: Sequence[Any], date: Callable[[float | None], Any] | None) -> list[Document]:
    keys = {field.name: field.name.removesuffix("_") for field in fields(rows[0])} if rows else {}
    documents = [{key: plain(getattr(row, name)) for name, key in keys.items()} for row in rows]
    if date is not None:
        for name in filter(keys.__contains__, DATED):
            for row in documents:
                row[f"{name}_at"] = date(row[name])
    return documents
