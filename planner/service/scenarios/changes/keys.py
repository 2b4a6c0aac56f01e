"""Finds the rows that a typed key names."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fnmatch import fnmatchcase
from itertools import combinations, islice, pairwise
from typing import Any

from planner.formats import cell_text, read_cell
from planner.model.columns import Column, Table
from planner.model.errors import InputError, did_you_mean
from planner.model.plant import Plant
from planner.model.tables import Settings

ANY = "*"
_MOST_READINGS = 200
_MOST_SUGGESTIONS = 5_000


def key_text(table: Table, row: object) -> str:
    """A row's key as a change would spell it."""
    columns = (table.columns[name] for name in table.key)
    return "/".join(map(cell_text, columns, table.key_of(row)))


def matching(plant: Plant, table: Table, key: Sequence[str]) -> list[int]:
    """The indexes of the rows, of which there is at least one. Parts left off the end match any."""
    keys = list(map(table.key_of, plant.rows(table.name)))
    for parts in islice(_readings(key, len(table.key)), _MOST_READINGS):
        found = list(range(len(keys)))
        for place, part in enumerate(parts):
            column, present = table.columns[table.key[place]], {keys[n][place] for n in found}
            wanted = named(column, part, present, plant.settings)
            found = [index for index in found if keys[index][place] in wanted]
        if found:
            return found
    raise InputError(_no_row(plant, table, "/".join(key)))


def named(column: Column, part: str, present: set[Any], settings: Settings) -> set[Any]:
    """The values that one part of a key names. A name with a `*` in it is first taken as it is."""
    part = part.strip()
    if part == ANY:
        return present
    with suppress(InputError):
        if (value := read_cell(column, part, settings)) in present:
            return {value}
    pattern = part.replace("[", "[[]").replace("?", "[?]")
    return {value for value in present if fnmatchcase(cell_text(column, value), pattern)}


def _readings(key: Sequence[str], columns: int) -> Iterator[list[str]]:
    """The ways to share the parts among the columns, as a name may itself have a slash in it."""
    for count in range(min(len(key), columns), 0, -1):
        for cuts in combinations(range(1, len(key)), count - 1):
            yield ["/".join(key[first:end]) for first, end in pairwise((0, *cuts, len(key)))]


def _no_row(plant: Plant, table: Table, typed: str) -> str:
    rows = plant.rows(table.name)
    if not rows:
        hint = " Its orders give the demand: change orders.*.quantity." * (table.name == "demand")
        return f"The plant has no {table.name}.{hint}"
    keys = [key_text(table, row) for row in rows[:_MOST_SUGGESTIONS]]
    hint = did_you_mean(typed, keys) or f' A key is {"/".join(table.key)}, such as "{keys[0]}".'
    return f'"{typed}" is not in {table.name}.{hint}'
