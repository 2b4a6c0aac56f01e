"""The shapes that only the API needs, for OpenAPI. The service declares the others."""

from dataclasses import fields, is_dataclass
from datetime import datetime
from typing import Any, get_args, get_type_hints

from pydantic import BaseModel, create_model

from planner.model.errors import Fault
from planner.model.plan import Plan
from planner.report.answers import comparison, explanation
from planner.service.runs.documents import DATED, RunSummary


def _printed(record: Any, *dated: str) -> Any:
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


def _run() -> Any:
    """A run's summary, and then each field of its plan."""
    shown: dict[str, Any] = {name: (hint, ...) for name, hint in get_type_hints(RunSummary).items()}
    for name, hint in get_type_hints(Plan).items():
        row = get_args(hint)[0]
        if is_dataclass(row) and (dated := [n for n in DATED if n in get_type_hints(row)]):
            hint = list.__class_getitem__(_printed(row, *dated))
        shown[name] = (hint, ...)
    # JSON has no infinity.
    shown["metrics"] = (dict[str, float | None], ...)
    doc = "A run and its whole plan. A list that its problem does not have is empty."
    return create_model("Run", __doc__=doc, **shown)


Run = _run()
