"""Finds the rows and cells in which two plants differ."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from planner.formats import cell_text
from planner.model.columns import Column, Table
from planner.model.plant import Plant
from planner.model.tables import SETTINGS, TABLES
from planner.report.answers.differences import Difference
from planner.service.scenarios.changes.keys import key_text


def differences(before: Plant, after: Plant) -> tuple[Difference, ...]:
    found = list(_cells("plant", "", SETTINGS, before.settings, after.settings))
    for name, table in TABLES.items():
        if before.rows(name) != after.rows(name):
            found += _rows(table, _keyed(table, before.rows(name)), _keyed(table, after.rows(name)))
    return tuple(found)


def _keyed(table: Table, rows: Sequence[object]) -> dict[Any, object]:
    """Rows that share a key, as flows may, are told apart by their turn."""
    seen: Counter[Any] = Counter()
    keyed = {}
    for row in rows:
        key = table.key_of(row)
        seen[key] += 1
        keyed[key, seen[key]] = row
    return keyed


def _rows(
    table: Table, old: Mapping[Any, object], new: Mapping[Any, object]
) -> Iterator[Difference]:
    for key, row in old.items():
        if key not in new:
            yield Difference(table.name, key_text(table, row), "removed", before=_rest(table, row))
    for key, row in new.items():
        if key not in old:
            yield Difference(table.name, key_text(table, row), "added", after=_rest(table, row))
        elif row != old[key]:
            yield from _cells(table.name, key_text(table, row), table.columns, old[key], row)
    # The order of rows settles ties, so it can change a plan.
    if [key for key in old if key in new] != [key for key in new if key in old]:
        yield Difference(table.name, "", "reordered")


def _cells(
    table: str, key: str, columns: Mapping[str, Column], old: object, new: object
) -> Iterator[Difference]:
    for name, column in columns.items():
        before, after = getattr(old, column.attribute), getattr(new, column.attribute)
        if before != after:
            texts = cell_text(column, before), cell_text(column, after)
            yield Difference(table, key, "changed", name, *texts)


def _rest(table: Table, row: object) -> str:
    """The cells outside the key that are filled in."""
    return ", ".join(
        f"{name}={cell_text(column, value)}"
        for name, column in table.columns.items()
        if name not in table.key and (value := getattr(row, column.attribute)) != column.default
    )
