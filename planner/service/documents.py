"""The JSON that the command line prints and the API serves."""

import math
from collections.abc import Callable, Sequence
from dataclasses import fields, is_dataclass
from datetime import datetime
from decimal import Decimal
from functools import cache
from typing import Any

from planner.model.plan import Result
from planner.store.plans import moment_of
from planner.store.query import Answer
from planner.store.runs import Run

Document = dict[str, Any]

_LISTS = ("operations", "tasks", "orders", "resources", "placements", "routes")
_DATED = ("release", "due", "start", "end")
# Larger floats are all whole, and would be written out with hundreds of digits.
_LARGEST_WHOLE = 2**53


def run_summary(run: Run) -> Document:
    """What is known about a run, without its plan."""
    request = run.request
    summary = {
        "run": run.id,
        "plant": run.plant,
        "scenario": run.scenario,
        "revision": run.revision,
        "problem": request.problem,
        "method": request.method,
        "state": run.state,
        "status": run.status or "unknown",
        "objective_name": request.objective,
        "objective": run.objective,
        "bound": run.bound,
        "seconds": run.seconds,
        "cause": run.cause,
        "published": run.published,
        "options": dict(request.options),
        "time_limit": request.seconds,
        "iterations": request.iterations,
        "threads": request.threads,
        "seed": request.seed,
        "version": run.version,
        "created_at": run.created_at,
        "finished_at": run.finished_at,
    }
    return {key: plain(value) for key, value in summary.items()}


def run_document(run: Run, result: Result) -> Document:
    """A run and its whole plan. The lists that it does not have are empty."""

    @cache
    def date(instant: float | None) -> Any:
        return plain(moment_of(run.clock, instant))

    dates = None if run.clock.zero is None else date
    return {
        **run_summary(run),
        "metrics": {name: plain(value) for name, value in result.metrics.items()},
        "notes": list(result.notes),
        "note_data": document(result.note_data),
        **{name: _rows(getattr(result, name), dates) for name in _LISTS},
        "alternatives": [
            {
                "objective": plain(other.objective),
                "placements": _rows(other.placements),
                "routes": _rows(other.routes),
            }
            for other in result.alternatives
        ],
        "regrets": _rows(result.regrets),
        "families": _rows(result.families),
    }


def answer_rows(answer: Answer) -> list[Document]:
    """A query's rows. A repeated column name gets a number, so that no value is lost."""
    names: list[str] = []
    for column in answer.columns:
        candidates = (column, *(f"{column}_{n}" for n in range(2, len(names) + 2)))
        names.append(next(name for name in candidates if name not in names))
    return [dict(zip(names, map(_cell, row), strict=True)) for row in answer.rows]


def document(value: Any) -> Any:
    """A frozen object, or a list of them, as JSON holds it. It has the fields that it prints."""
    if isinstance(value, tuple | list):
        return list(map(document, value))
    if is_dataclass(value):
        value = {each.name: getattr(value, each.name) for each in fields(value) if each.repr}
    if isinstance(value, dict):
        return {key: document(each) for key, each in value.items()}
    return plain(value)


def plain(value: Any) -> Any:
    """A value as JSON holds it, with a whole number written 143 and not 143.0."""
    if isinstance(value, float):
        if not math.isfinite(value):
            return None
        return int(value) if value.is_integer() and abs(value) < _LARGEST_WHOLE else value
    if isinstance(value, tuple):
        return list(value)
    return value.isoformat() if isinstance(value, datetime) else value


def _rows(rows: Sequence[Any], date: Callable[[float | None], Any] | None = None) -> list[Document]:
    keys = {field.name: field.name.removesuffix("_") for field in fields(rows[0])} if rows else {}
    documents = [{key: plain(getattr(row, name)) for name, key in keys.items()} for row in rows]
    if date is not None:
        for name in filter(keys.__contains__, _DATED):
            for row in documents:
                row[f"{name}_at"] = date(row[name])
    return documents


def _cell(value: Any) -> Any:
    """A cell as SQLite would give it, so that a script reads both databases alike."""
    if isinstance(value, Decimal):
        value = float(value)
    if isinstance(value, bytes):
        return value.hex()
    if value is None or isinstance(value, int | float | str | list | dict):
        return plain(value)
    return str(value)
