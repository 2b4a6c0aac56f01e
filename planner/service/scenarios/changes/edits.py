"""Sets cells, adds rows and removes rows, as a person would in the files."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import product
from typing import Any

from planner.formats import read_cell
from planner.model.columns import Column, Holds, Table
from planner.model.errors import InputError
from planner.model.names import with_implied
from planner.model.plant import Plant
from planner.model.tables import SETTINGS, Settings
from planner.service.scenarios.changes.keys import ANY, key_text, matching
from planner.store.scenarios import Change

_SCALING = re.compile(r"(?P<percent>[-+][0-9]*\.?[0-9]+) ?%|[*x] ?(?P<factor>[0-9]*\.?[0-9]+)")
_WHOLE = (Holds.WHOLE, Holds.COUNT)
_SCALABLE = (*_WHOLE, Holds.NUMBER, Holds.AMOUNT, Holds.POSITIVE, Holds.DURATION)
_FIXED_SETTINGS = {
    "name": "A scenario belongs to its plant, and cannot rename it.",
    "time_unit": (
        "A scenario cannot change time_unit, as the stored times no longer show which were typed "
        "with a unit of their own. Change it in the files, and import them again."
    ),
}


def with_rows(plant: Plant, table: str, rows: Iterable[object]) -> Plant:
    edited: dict[str, Any] = {table: tuple(rows)}
    return replace(plant, **edited)


def set_setting(plant: Plant, change: Change) -> Plant:
    ((name, text),) = change.cells.items()
    if name in _FIXED_SETTINGS:
        raise InputError(_FIXED_SETTINGS[name])
    (settings,) = _with_cell([plant.settings], SETTINGS[name], text, plant.settings)
    return replace(plant, settings=settings)


def set_cells(plant: Plant, table: Table, change: Change) -> Plant:
    ((name, text),) = change.cells.items()
    plant = _followed(plant, table)
    rows, found = list(plant.rows(table.name)), matching(plant, table, change.key)
    edited = _with_cell([rows[n] for n in found], table.columns[name], text, plant.settings)
    for index, row in zip(found, edited, strict=True):
        rows[index] = row
    return with_rows(plant, table.name, rows)


def add_rows(plant: Plant, table: Table, change: Change) -> Plant:
    """A `*` in the key adds one row for each value that its column has."""
    plant = _followed(plant, table)
    rows, texts = plant.rows(table.name), _typed_cells(table, change)

    def values(column: Column) -> Iterable[Any]:
        if texts.get(column.name) != ANY or column.name not in table.key:
            return [read_cell(column, texts.get(column.name), plant.settings)]
        if not rows:
            raise InputError(f"The plant has no {table.name}, so * stands for nothing.")
        return dict.fromkeys(getattr(row, column.attribute) for row in rows)

    attributes = [column.attribute for column in table.columns.values()]
    choices = [list(values(column)) for column in table.columns.values()]
    if math.prod(map(len, choices)) > max(len(rows), 1) * len(table.key):
        raise InputError("That would add too many rows. Use fewer * in the key.")
    added = [table.row_type(**dict(zip(attributes, c, strict=True))) for c in product(*choices)]
    keys = set(map(table.key_of, added))
    twins = [] if table.repeats else [row for row in rows if table.key_of(row) in keys]
    if twins and table.name not in plant.implied:
        raise InputError(f'"{key_text(table, twins[0])}" is already in {table.name}.')
    return _given(plant, table, [*(row for row in rows if row not in twins), *added])


def remove_rows(plant: Plant, table: Table, change: Change) -> Plant:
    gone = set(matching(plant, table, change.key))
    kept = [row for index, row in enumerate(plant.rows(table.name)) if index not in gone]
    return _given(plant, table, kept)


def scaling(column: Column, text: str) -> Callable[[float], float] | None:
    """What `+20%`, `-10%` or `*1.5` does to a number. Whole numbers stay whole."""
    found = _SCALING.fullmatch(text) if column.holds in _SCALABLE else None
    if found is None:
        return None
    factor = float(found["factor"]) if found["factor"] else 1 + float(found["percent"]) / 100

    def scale(value: float) -> float:
        # 3 x 1.2 is to be the 3.6 that a person would type.
        scaled = float(f"{value * factor:.12g}")
        if column.holds not in _WHOLE or not 0 < scaled < math.inf:
            return scaled
        return max(math.floor(scaled + 0.5), int(column.holds is Holds.COUNT))

    return scale


def _with_cell(rows: list[Any], column: Column, text: str, settings: Settings) -> list[Any]:
    old = [getattr(row, column.attribute) for row in rows]
    if scale := scaling(column, text):
        new = {v: read_cell(column, scale(v), settings) for v in set(old) if v is not None}
        if not new:
            raise InputError(f"{column.name} is blank there, so it cannot be scaled.")
    else:
        new = dict.fromkeys(old, read_cell(column, text, settings))
    return [
        replace(row, **{column.attribute: new.get(v)}) for row, v in zip(rows, old, strict=True)
    ]


def _typed_cells(table: Table, change: Change) -> dict[str, str]:
    key = ["/".join(change.key)] if change.key and len(table.key) == 1 else change.key
    if len(key) > len(table.key):
        raise InputError(f"A key of {table.name} is {'/'.join(table.key)}.")
    texts = {name: part.strip() for name, part in zip(table.key, key, strict=False)}
    for name in texts.keys() & change.cells.keys():
        raise InputError(f"{name} is in the key already.")
    return texts | dict(change.cells)


def _followed(plant: Plant, table: Table) -> Plant:
    """An implied table first takes in the names that earlier changes have used."""
    return with_implied(plant) if table.name in plant.implied else plant


def _given(plant: Plant, table: Table, rows: Iterable[object]) -> Plant:
    """The table stops being implied, or it would be filled in again as it was."""
    return with_rows(replace(plant, implied=plant.implied - {table.name}), table.name, rows)
