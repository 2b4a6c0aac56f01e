"""A result's rows as plain tables, and one of them as a CSV file."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from io import StringIO
from operator import attrgetter
from typing import Any

from planner.model import plan
from planner.model.errors import InputError, not_one_of
from planner.model.plant import Plant
from planner.model.spreadsheet import inert
from planner.report.buying import Want, wants
from planner.report.wording import Wording

#: The columns that hold instants.
INSTANTS = frozenset(
    {"release", "due", "arrive", "start", "end", "leave", "ready", "needed", "order_by"}
)

_SCHEDULE = {
    "orders": plan.Completion,
    "operations": plan.Operation,
    "tasks": plan.Task,
    "resources": plan.ResourceLoad,
}
_LAYOUT_EXTRAS = {"routes": plan.Route, "regrets": plan.Regret, "families": plan.FamilyMember}


@dataclass(frozen=True)
class Sheet:
    """A table whose rows are made only as they are read."""

    columns: Sequence[str]
    rows: Iterable[Sequence[Any]]


def sheets(plant: Plant, result: plan.Result) -> dict[str, Sheet]:
    """The tables that the result has, by name."""
    if result.problem == "schedule":
        found = {name: _sheet(kind, getattr(result, name)) for name, kind in _SCHEDULE.items()}
        if plant.components or result.pegging:
            found["pegging"] = _sheet(plan.Peg, result.pegging)
            found["shortages"] = _sheet(plan.Shortage, result.shortages)
            found["buying"] = _sheet(Want, wants(plant, result))
        return found
    found = {"placements": _sheet(plan.Placement, result.placements)}
    for name, kind in _LAYOUT_EXTRAS.items():
        if rows := getattr(result, name):
            found[name] = _sheet(kind, rows)
    if result.alternatives:
        columns = ["alternative", "objective", *found["placements"].columns]
        found["alternatives"] = Sheet(columns, _alternatives(result))
    return found


def csv_file(plant: Plant, result: plan.Result, table: str | None) -> bytes:
    """Instants are numbers. A plant with dates has them again in ISO 8601, as `start_at` etc."""
    tables, words = sheets(plant, result), Wording(plant)
    table = table or ("operations" if result.problem == "schedule" else "placements")
    if table not in tables:
        raise InputError(not_one_of(table, "a table of this run", tables))
    columns = tables[table].columns
    dated = [index for index, name in enumerate(columns) if name in INSTANTS and words.dated]
    file = StringIO()
    writer = csv.writer(file)
    writer.writerow([*columns, *(f"{columns[index]}_at" for index in dated)])
    for row in tables[table].rows:
        moments = (None if row[index] is None else words.moment(row[index]) for index in dated)
        writer.writerow([*map(_csv_cell, row), *(each and each.isoformat() for each in moments)])
    text = file.getvalue()
    # Excel needs the byte-order mark to read UTF-8, and scripts are better off without it.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _sheet(row_type: type, rows: Iterable[Any]) -> Sheet:
    names = [field.name for field in fields(row_type)]
    values = map(attrgetter(*names), rows)
    return Sheet([name.removesuffix("_") for name in names], (_joined(row) for row in values))


def _joined(row: Iterable[Any]) -> list[Any]:
    return [" > ".join(value) if isinstance(value, tuple) else value for value in row]


def _alternatives(result: plan.Result) -> Iterator[list[Any]]:
    for number, alternative in enumerate(result.alternatives, 1):
        for row in _sheet(plan.Placement, alternative.placements).rows:
            yield [number, alternative.objective, *row]


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str):
        return inert(value)
    if isinstance(value, bool):
        return str(value).lower()
    return int(value) if isinstance(value, float) and value.is_integer() else value
