"""A plant's tables as a person reads them, with the key by which a change names each row."""

from collections.abc import Iterator
from typing import NamedTuple

from planner.formats import cell_text
from planner.model.errors import NotFoundError, not_one_of
from planner.model.plant import Plant
from planner.model.tables import SETTINGS, TABLES
from planner.service.scenarios.changes.keys import key_text

#: The table whose rows are the settings.
SETTINGS_TABLE = "plant"


class TableRow(NamedTuple):
    key: str
    cells: dict[str, str]


def table_sizes(plant: Plant) -> dict[str, int]:
    """The number of rows in each table that has any."""
    return {name: len(plant.rows(name)) for name in TABLES if plant.rows(name)}


def table_rows(plant: Plant, table: str, search: str = "") -> Iterator[TableRow]:
    """The rows that have each word of the search in some cell, in any case."""
    if table not in (SETTINGS_TABLE, *TABLES):
        raise NotFoundError(not_one_of(table, "a table", (SETTINGS_TABLE, *TABLES)))
    words = search.casefold().split()

    def matches(row: TableRow) -> bool:
        text = " ".join(row.cells.values()).casefold()
        return all(word in text for word in words)

    return filter(matches, _settings(plant) if table == SETTINGS_TABLE else _rows(plant, table))


def _settings(plant: Plant) -> Iterator[TableRow]:
    for name, column in SETTINGS.items():
        value = cell_text(column, getattr(plant.settings, column.attribute))
        yield TableRow(name, {"setting": name, "value": value})


def _rows(plant: Plant, name: str) -> Iterator[TableRow]:
    table = TABLES[name]
    for row in plant.rows(name):
        cells = {c.name: cell_text(c, getattr(row, c.attribute)) for c in table.columns.values()}
        yield TableRow(key_text(table, row), cells)
