"""Values as plain cells and text that read back as the same values."""

from dataclasses import replace
from datetime import datetime, time, timedelta
from itertools import groupby
from typing import Any

from planner.formats.values.weeks import WEEKDAYS
from planner.model.columns import Column, Holds
from planner.model.names import with_implied
from planner.model.plant import Plant
from planner.model.tables import SETTINGS, TABLES

PlainCell = str | int | float | None


def plant_tables(plant: Plant) -> dict[str, list[dict[str, PlainCell]]]:
    """The tables that have rows, with every column. Implied tables stay implied."""
    tables: dict[str, list[dict[str, PlainCell]]] = {
        "plant": [
            {"setting": name, "value": plain_cell(column, value)}
            for name, column in SETTINGS.items()
            if (value := getattr(plant.settings, column.attribute)) is not None
        ]
    }
    emptied: dict[str, Any] = dict.fromkeys(plant.implied, ())
    implied = with_implied(replace(plant, **emptied))
    for name, table in TABLES.items():
        rows = plant.rows(name)
        if rows and not (name in plant.implied and rows == implied.rows(name)):
            columns = table.columns.items()
            tables[name] = [
                {key: plain_cell(column, getattr(row, column.attribute)) for key, column in columns}
                for row in rows
            ]
    return tables


def cell_text(column: Column, value: Any) -> str:
    """A value as a person would type it. Nothing is the empty text."""
    cell = plain_cell(column, value)
    return "" if cell is None else str(cell)


def plain_cell(column: Column, value: Any) -> PlainCell:
    """A value as text, a number or None, which JSON can hold."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, datetime):
        return _moment_text(column, value)
    if column.holds is Holds.DAYS:
        return _days_text(value)
    if isinstance(value, tuple):
        return " ".join(map(str, value)) or "none"
    if column.holds is Holds.TIME_OF_DAY:
        return f"{value // 3600:02}:{value // 60 % 60:02}:{value % 60:02}".removesuffix(":00")
    if column.holds is Holds.RANK and value == -1:
        return "last"
    return int(value) if value == int(value) else float(value)


def _moment_text(column: Column, moment: datetime) -> str:
    if column.holds is Holds.DEADLINE and moment.time() == time() and moment.tzinfo is None:
        return (moment.date() - timedelta(days=1)).isoformat()
    detail = "milliseconds" if moment.microsecond else "seconds" if moment.second else "minutes"
    return moment.isoformat(" ", detail)


def _days_text(days: tuple[int, ...]) -> str:
    words = []
    for _, run in groupby(enumerate(days), lambda pair: pair[1] - pair[0]):
        names = [WEEKDAYS[day][:3].title() for _, day in run]
        words += [f"{names[0]}-{names[-1]}"] if len(names) > 2 else names
    return " ".join(words)
