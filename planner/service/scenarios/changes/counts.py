"""Changes how many machines, vehicles or operators there are, with every row that names them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, cycle, islice, permutations
from typing import Any

from planner.formats import read_cell
from planner.model import limits
from planner.model.columns import Column, Holds, Table
from planner.model.errors import InputError
from planner.model.names import DEFINED_IN, names_of, with_implied
from planner.model.plant import Plant
from planner.model.tables import TABLES, Travel
from planner.service.scenarios.changes.edits import scaling, with_rows
from planner.service.scenarios.changes.keys import matching
from planner.service.scenarios.changes.spelling import COUNT
from planner.store.scenarios import Change

MOST = 1_000

_COUNT = Column(Holds.WHOLE, "How many there are.", attribute=COUNT, required=True)
#: The tables that say what a resource can do. Its downtime, sites and flows are its own.
_ABILITIES = ("routings", "setups", "hauls", "skills", "travel")


def set_count(plant: Plant, table: Table, change: Change) -> Plant:
    """New ones are copies of the present ones in turn. The last in the table go first."""
    plant, (sort,) = with_implied(plant), table.key
    group = plant.groups.get("/".join(change.key)) if sort == "facility" else None
    rows = plant.rows(table.name)
    names = group or [getattr(rows[index], sort) for index in matching(plant, table, change.key)]
    scale = scaling(_COUNT, text := change.cells[COUNT])
    wanted = read_cell(_COUNT, scale(len(names)) if scale else text, plant.settings)
    if wanted > MOST:
        raise InputError(limits.too_many(wanted, table.name, MOST))
    if wanted < len(names):
        return _without(plant, sort, set(names[wanted:]), names[0] if wanted else None)
    for model in islice(cycle(names), wanted - len(names)):
        plant = _with_copy(plant, sort, model)
    return plant


def _with_copy(plant: Plant, sort: str, model: str) -> Plant:
    table, name = DEFINED_IN[sort], _next_name(plant, model)
    row = plant.rows(table)[names_of(plant, sort)[model]]
    unpinned = {"position": None, "location": None} if sort == "facility" else {}
    plant = with_rows(plant, table, [*plant.rows(table), replace(row, **{sort: name}, **unpinned)])
    for other, attribute in _references(sort, _ABILITIES):
        rows = plant.rows(other)
        copies = [replace(r, **{attribute: name}) for r in rows if getattr(r, attribute) == model]
        plant = with_rows(plant, other, [*rows, *copies])
    # The copy stands where its model does, so the way between the two takes no time.
    known = {(way.mover, way.from_, way.to) for way in plant.travel}
    beside = [
        Travel(mover=mover, from_=origin, to=to, time=0.0)
        for mover in dict.fromkeys(w.mover for w in plant.travel if model in (w.from_, w.to))
        for origin, to in permutations((model, name))
        if (mover, origin, to) not in known
    ]
    if (rows_in_all := sum(len(plant.rows(other)) for other in TABLES)) > limits.ROWS:
        raise InputError(limits.too_many(rows_in_all, "rows", limits.ROWS))
    return replace(plant, travel=(*plant.travel, *beside))


def _next_name(plant: Plant, model: str) -> str:
    """Lathe 3 after Lathe 2, M08 after M07, and Saw 2 after Saw."""
    taken = {name for sort in DEFINED_IN for name in names_of(plant, sort)}
    found = re.fullmatch(r"(.*?)([0-9]{1,9})", model)
    stem, digits = found.groups() if found else (f"{model} ", "1")
    names = (f"{stem}{number:0{len(digits)}}" for number in count(int(digits) + 1))
    return next(name for name in names if name not in taken)


def _without(plant: Plant, sort: str, gone: set[str], heir: str | None) -> Plant:
    """Whoever began at a facility that goes begins at the `heir`."""
    before = plant
    emptied = {group for group, members in plant.groups.items() if gone.issuperset(members)}
    for table, attribute in [(DEFINED_IN[sort], sort), *_references(sort, [*TABLES])]:
        rows: Any = plant.rows(table)
        if attribute == "home":
            rows = (replace(row, home=heir) if row.home in gone else row for row in rows)
        else:
            # A calendar that has a group's name keeps its downtime.
            kept = names_of(plant, "calendar") if table == "downtime" else {}
            names = gone | emptied.difference(kept)
            rows = (row for row in rows if getattr(row, attribute) not in names)
        plant = with_rows(plant, table, rows)
    for loss in _losses(before, plant):
        raise InputError(f"Without {', '.join(sorted(gone))}, {loss}.")
    return plant


def _losses(before: Plant, after: Plant) -> Iterator[str]:
    """Work that the tables would no longer ask for, which would pass for a better plan."""
    if before.vehicles and not after.vehicles:
        yield "no vehicle is left, and moves would take no time"
    standing = {*names_of(after, "facility"), *after.groups}
    steps = {(row.part, row.route, row.step) for row in after.routings if row.facility in standing}
    for row in before.routings:
        if (row.part, row.route, row.step) not in steps:
            yield f"nothing can do step {row.step} of {row.part}"
    unworked = (_worked(before) - _worked(after)) & {*standing, *names_of(after, "vehicle")}
    if unworked:
        yield f"nobody can work {', '.join(sorted(unworked))}"
    for flow in set(before.flows) - set(after.flows):
        yield f"the flow from {flow.from_} to {flow.to} has nowhere to go"


def _worked(plant: Plant) -> set[str]:
    return {name for row in plant.skills for name in plant.groups.get(row.resource, [row.resource])}


def _references(sort: str, tables: Sequence[str]) -> Iterator[tuple[str, str]]:
    for table in tables:
        for column in TABLES[table].columns.values():
            if sort in column.refers:
                yield table, column.attribute
