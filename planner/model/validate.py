"""The checks that span rows and tables. What only one problem needs is checked by its solver."""

import unicodedata
from collections.abc import Collection, Iterator, Sequence
from datetime import datetime
from functools import cache, partial
from graphlib import CycleError, TopologicalSorter
from operator import attrgetter
from typing import Any, NamedTuple

from planner.model import limits
from planner.model.blocks import parse_ranges
from planner.model.columns import Column, Holds
from planner.model.errors import Fault, InputError, did_you_mean, not_one_of
from planner.model.names import DEFINED_IN, names_of, with_implied
from planner.model.pegging import ExplosionError
from planner.model.plant import Plant
from planner.model.progress import pegging_of
from planner.model.tables import SETTINGS, TABLES, Order

_RESOURCES = {
    "facility": "a facility",
    "group": "a group",
    "vehicle": "a vehicle",
    "operator": "an operator",
    "calendar": "a calendar",
}
_PROBABILITY_TOLERANCE = 1e-6
#: A suggestion compares a name with every known one, so only so many comparisons are spent.
_COMPARISONS = 50_000
_NAMED_IN_LOOP = 20


class Flaw(NamedTuple):
    """A fault by its place in a Plant. `twin` is the index of an earlier row with the same key."""

    cause: str
    table: str
    row: int | None = None
    column: str | None = None
    twin: int | None = None


class Hints:
    """Suggestions from one set of known names."""

    def __init__(self, known: Collection[str]) -> None:
        self._known = known
        self._given: dict[str, str] = {}

    def to(self, name: str) -> str:
        if name not in self._given and len(self._given) * len(self._known) <= _COMPARISONS:
            alike = [other for other in self._known if _folded(other) == _folded(name)]
            hint = f' Did you mean "{alike[0]}"?' if alike else did_you_mean(name, self._known)
            self._given[name] = hint
        return self._given.get(name, "")


def _folded(name: str) -> str:
    """A name without what spreadsheets and keyboards change: 007 is 7.0, and wide is narrow."""
    return unicodedata.normalize("NFKC", name).lstrip("0").removesuffix(".0")


def validated(plant: Plant) -> Plant:
    """The plant with its implied rows. Raises InputError with every fault, naming rows by key."""
    plant = with_implied(plant)
    if faults := [_by_key(plant, flaw) for flaw in [*flaws(plant)] or excesses(plant)]:
        raise InputError(*faults)
    return plant


def flaws(plant: Plant, unread: Collection[str] = ()) -> Iterator[Flaw]:
    """Everything that is wrong with a plant that has its implied rows.

    A reader may leave None in any cell that it could not read, and list the tables that it could
    not read at all. Nothing is reported that would only follow from those.
    """
    yield from _unknown_names(plant, unread)
    yield from _duplicate_keys(plant)
    yield from _shared_names(plant)
    yield from _probabilities(plant)
    yield from _floor_size(plant)
    yield from _loops(plant)
    if "plant" not in unread:
        yield from _missing_start(plant)
        yield from _backward_downtime(plant)
    if "routings" not in unread:
        yield from _unrouted(plant)
        yield from _component_steps(plant)
        yield from _amount_of_work(plant, plant.orders, range(len(plant.orders)))


def excesses(plant: Plant) -> Iterator[Flaw]:
    """The limits that a plant with no flaws passes once its components have their orders."""
    try:
        pegging = pegging_of(plant)
    except ExplosionError as error:
        yield Flaw(error.faults[0].cause, "orders", plant.orders.index(error.top), "part")
        return
    if len(pegging.orders) > len(plant.orders):
        rows = {order.order: row for row, order in enumerate(plant.orders)}
        tops = [rows[pegging.tops[order.order].order] for order in pegging.orders]
        for flaw in _amount_of_work(plant, pegging.orders, tops):
            yield flaw._replace(cause=f"{flaw.cause} Its components' orders count too.")


def _by_key(plant: Plant, flaw: Flaw) -> Fault:
    if flaw.row is None:
        return Fault(flaw.cause, flaw.table, column=flaw.column)
    key = TABLES[flaw.table].key_of(plant.rows(flaw.table)[flaw.row])
    shown = "/".join("" if part is None else str(part) for part in key)
    return Fault(flaw.cause, f"{flaw.table} {shown}", column=flaw.column)


def _columns(plant: Plant) -> Iterator[tuple[str, Column, Iterator[tuple[int | None, Any]]]]:
    """Every column with its cells by row, settings included."""
    for column in SETTINGS.values():
        yield "plant", column, iter([(None, getattr(plant.settings, column.attribute))])
    for name, table in TABLES.items():
        for column in table.columns.values():
            yield name, column, enumerate(map(attrgetter(column.attribute), plant.rows(name)))


def _unknown_names(plant: Plant, unread: Collection[str]) -> Iterator[Flaw]:
    names = {sort: names_of(plant, sort) for sort in DEFINED_IN}
    for table, column, cells in _columns(plant):
        homes = list(dict.fromkeys(DEFINED_IN[sort] for sort in column.refers))
        if not homes or column.lax or any(home in unread for home in homes):
            continue
        if homes == ["locations"] and not plant.locations:
            continue  # A loop makes up its own locations.
        known = dict.fromkeys([*column.choices, *(n for s in column.refers for n in names[s])])
        where = " or ".join(homes)
        if column.choices:
            where += f", and is none of: {', '.join(column.choices)}"
        if table != "plant" and {*map(attrgetter(column.attribute), plant.rows(table))} <= {
            *known,
            None,
        }:
            continue
        hints = Hints(known)
        for row, name in cells:
            if name is None or name in known:
                continue
            cause = (
                f'"{name}" is not in {where}.{hints.to(name) or " Add it, or correct the name."}'
            )
            if name in names["group"] and "facility" in column.refers:
                cause = f'"{name}" is a group, and this column takes one of its facilities.'
            yield Flaw(cause, table, row, column.name)


def _duplicate_keys(plant: Plant) -> Iterator[Flaw]:
    for name, table in TABLES.items():
        if table.repeats:
            continue
        key_of = attrgetter(*(table.columns[column].attribute for column in table.key))
        # Hashes that all differ settle it, without keeping a tuple for each row.
        if len(set(map(hash, map(key_of, plant.rows(name))))) == len(plant.rows(name)):
            continue
        cause = f"Two rows have the same {', '.join(table.key)}. Remove or change one."
        first: dict[object, int] = {}
        for row, key in enumerate(map(key_of, plant.rows(name))):
            if first.setdefault(key, row) != row:
                yield Flaw(cause, name, row, twin=first[key])


def _shared_names(plant: Plant) -> Iterator[Flaw]:
    """Routings, skills, downtime and travel must be able to tell what a name stands for."""
    sorts: dict[str, str] = {}
    for sort in _RESOURCES:
        for name, row in names_of(plant, sort).items():
            other = sorts.setdefault(name, sort)
            # A work centre may name its hours. Downtime under that name closes both.
            if other != sort and (other, sort) != ("group", "calendar"):
                both = f"{_RESOURCES[sort]} and {_RESOURCES[other]}"
                yield Flaw(f'"{name}" is both {both}. Rename one.', DEFINED_IN[sort], row, sort)
            elif sort in ("vehicle", "operator") and name in _classes_of_mover():
                cause = f'"{name}" stands for a whole class of movers in travel. Rename it.'
                yield Flaw(cause, DEFINED_IN[sort], row, sort)


def _classes_of_mover() -> tuple[str, ...]:
    return TABLES["travel"].columns["mover"].choices


def _probabilities(plant: Plant) -> Iterator[Flaw]:
    probabilities = [row.probability for row in plant.forecasts]
    if probabilities and None not in probabilities:
        total = sum(probabilities)
        if abs(total - 1) > _PROBABILITY_TOLERANCE:
            cause = f"The probabilities add up to {total:.7g}. They must add up to 1."
            yield Flaw(cause, "forecasts", column="probability")


def _floor_size(plant: Plant) -> Iterator[Flaw]:
    width = depth = named = 0
    ranges_of = cache(parse_ranges)
    for table, column, cells in _columns(plant):
        if column.holds not in (Holds.BLOCK, Holds.BLOCKS):
            continue
        for row, text in cells:
            flaw = partial(Flaw, table=table, row=row, column=column.name)
            for area in ranges_of(text or ""):
                width, depth = max(width, area.right + 1), max(depth, area.bottom + 1)
                named += (area.right - area.left + 1) * (area.bottom - area.top + 1)
            if width * depth > limits.FLOOR_BLOCKS:
                cause = limits.too_many(width * depth, "floor blocks", limits.FLOOR_BLOCKS)
            elif named > limits.NAMED_BLOCKS:
                cause = limits.too_many(named, "blocks in all ranges", limits.NAMED_BLOCKS)
            else:
                continue
            yield flaw(f"{cause} Use fewer blocks, with a larger block_size.")
            return


def _missing_start(plant: Plant) -> Iterator[Flaw]:
    if plant.settings.start is not None:
        return
    way_out = 'a start. Add a row such as "start, 2027-01-04 06:00" to the plant table.'
    if plant.shifts:
        yield Flaw(f"Shifts need {way_out}", "shifts", 0)
    for table, column, cells in _columns(plant):
        if column.holds in (Holds.INSTANT, Holds.DEADLINE):
            dated = [row for row, instant in cells if isinstance(instant, datetime)]
            if dated:
                yield Flaw(f"Dates need {way_out}", table, dated[0], column.name)


def _backward_downtime(plant: Plant) -> Iterator[Flaw]:
    for index, row in enumerate(plant.downtime):
        ends = (row.start, row.end)
        dated = any(isinstance(instant, datetime) for instant in ends)
        if None in ends or (dated and plant.settings.start is None):
            continue
        start, end = map(plant.clock.milliseconds, ends)
        if end < start:
            yield Flaw("It ends before it starts.", "downtime", index, "end")
        elif end == start and dated:
            cause = "It ends as it starts. To close a whole day, end it on the day after."
            yield Flaw(cause, "downtime", index, "end")


def _unrouted(plant: Plant) -> Iterator[Flaw]:
    routes: dict[str, dict[str | None, None]] = {}
    for part, route in dict.fromkeys(map(attrgetter("part", "route"), plant.routings)):
        routes.setdefault(part, {})[route] = None
    parts = names_of(plant, "part")
    hints = Hints([part for part in routes if part])
    for table in ("orders",) if plant.flows else ("orders", "demand"):
        for index, row in enumerate(plant.rows(table)):
            if row.part in parts and row.part not in routes:
                hint = hints.to(row.part) or " Add its steps to routings."
                yield Flaw(f'"{row.part}" has no routing.{hint}', table, index, "part")
    for index, order in enumerate(plant.orders):
        known = routes.get(order.part)
        if known and order.route is not None and order.route not in known:
            cause = not_one_of(order.route, f'a route of "{order.part}"', filter(None, known))
            yield Flaw(cause, "orders", index, "route")


def _loops(plant: Plant) -> Iterator[Flaw]:
    for table, user, used in (
        ("components", "part", "component"),
        ("orders", "for_order", "order"),
    ):
        links = list(map(attrgetter(user, used), plant.rows(table)))
        sorter: TopologicalSorter[str] = TopologicalSorter()
        for whole, piece in links:
            if whole is not None and piece is not None:
                sorter.add(piece, whole)
        try:
            sorter.prepare()
        except CycleError as error:
            loop = error.args[1]
            shown = (
                loop
                if len(loop) <= _NAMED_IN_LOOP
                else [*loop[: _NAMED_IN_LOOP - 2], "...", loop[-1]]
            )
            cause = f"There is a loop: {shown[0]} needs {', which needs '.join(shown[1:])}."
            column = "component" if table == "components" else "for_order"
            yield Flaw(f"{cause} Remove one link.", table, links.index(tuple(loop[-2:])), column)


def _component_steps(plant: Plant) -> Iterator[Flaw]:
    steps: dict[str, set[int]] = {}
    for routing in plant.routings if plant.components else ():
        steps.setdefault(routing.part, set()).add(routing.step)
    for index, row in enumerate(plant.components):
        known = steps.get(row.part, set())
        if row.step is not None and known and not known & {row.step, None}:
            cause = not_one_of(str(row.step), f'a step of "{row.part}"', map(str, sorted(known)))
            yield Flaw(cause, "components", index, "step")


def _amount_of_work(plant: Plant, orders: Sequence[Order], rows: Sequence[int]) -> Iterator[Flaw]:
    """`rows` has the row of the table that answers for each order."""
    if not orders:
        return
    work = _least_work(plant)
    counts, times = [], []
    for order in orders:
        routes = work.get(order.part) or {None: {}}
        steps = routes.get(order.route) or next(iter(routes.values()))
        counts.append(len(steps) * _batches(order))
        times.append(order.quantity * sum(steps.values()) * plant.clock.unit)
    for_each_facility = sum(times) / max(1, len(plant.facilities))
    if sum(counts) > limits.OPERATIONS:
        cause = limits.too_many(sum(counts), "operations", limits.OPERATIONS)
        way_out = f"This order has the most, {max(counts):,}. Use larger batches or fewer orders."
        yield Flaw(
            f"{cause} {way_out}", "orders", rows[counts.index(max(counts))], "transfer_batch"
        )
    elif max(*times, for_each_facility) > limits.HORIZON_MILLISECONDS:
        cause = (
            f"The orders are more than {limits.HORIZON_YEARS} years of work, which is the limit."
        )
        way_out = "This one is the longest. Check its quantity and its part's times."
        yield Flaw(f"{cause} {way_out}", "orders", rows[times.index(max(times))], "quantity")


def _least_work(plant: Plant) -> dict[str, dict[str | None, dict[int, float]]]:
    """The time for one piece on its fastest alternative, by part, route and step."""
    work: dict[str, dict[str | None, dict[int, float]]] = {}
    for row in plant.routings:
        steps = work.setdefault(row.part, {}).setdefault(row.route, {})
        time = row.load_time + row.run_time + row.unload_time
        steps[row.step] = min(time, steps.get(row.step, time))
    return work


def _batches(order: Order) -> int:
    return -(-order.quantity // (order.transfer_batch or order.quantity))
