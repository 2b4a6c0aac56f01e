"""Which tables define each sort of name, and the rows that stand in for a table left out."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from operator import attrgetter

from planner.model.plant import Plant
from planner.model.tables import TABLES

#: The table that defines each sort of name, in the column that is called like the sort.
DEFINED_IN = {
    "facility": "facilities",
    "group": "facilities",
    "part": "parts",
    "family": "parts",
    "vehicle": "vehicles",
    "operator": "operators",
    "calendar": "shifts",
    "forecast": "forecasts",
    "location": "locations",
}
_MAY_BE_IMPLIED = ("facility", "part", "location")


def names_of(plant: Plant, sort: str) -> dict[str, int]:
    """The names of one sort, each with the index of the first row that defines it."""
    names: dict[str, int] = {}
    for index, name in enumerate(map(attrgetter(sort), plant.rows(DEFINED_IN[sort]))):
        if name is not None:
            names.setdefault(name, index)
    return names


def with_implied(plant: Plant) -> Plant:
    """The plant with a row for each name in use, in those tables that were left out.

    An implied table follows the other tables until a cell is set in it. From then on it is given.
    """
    for sort in _MAY_BE_IMPLIED:
        table = TABLES[DEFINED_IN[sort]]
        rows = plant.rows(table.name)
        left_out = not rows or (
            table.name in plant.implied
            and all(row == table.row_type(**{sort: getattr(row, sort)}) for row in rows)
        )
        implied = plant.implied - {table.name}
        if left_out:
            names = dict.fromkeys(_names_in_use(plant, sort))
            rows = tuple(table.row_type(**{sort: name}) for name in names if name is not None)
            implied |= {table.name} if rows else set()
        plant = replace(plant, implied=implied, **{table.name: rows})  # type: ignore[arg-type]
    return plant


def _names_in_use(plant: Plant, sort: str) -> Iterator[str | None]:
    # A pin alone does not make a location: it would be the only one, and stand nowhere.
    tables = [TABLES["distances"]] if sort == "location" else TABLES.values()
    for table in tables:
        columns = [column for column in table.columns.values() if sort in column.refers]
        other_sorts = {s for column in columns for s in column.refers} - {sort}
        taken = {name for other in other_sorts for name in names_of(plant, other)}
        cells = (map(attrgetter(column.attribute), plant.rows(table.name)) for column in columns)
        used = dict.fromkeys(chain.from_iterable(zip(*cells, strict=True)))
        yield from (name for name in used if name not in taken)
    if sort == "facility":
        yield from (plant.settings.raw_store, plant.settings.finished_store)
