"""Whether the tables bear out a reason for moving frozen work."""

import math
from itertools import pairwise

from planner.model.notes import Note
from planner.model.pegging import Supply
from planner.model.tables import MACHINE_WORK, VEHICLE_WORK
from planner.schedule.checker.rows import Lot, Move, Rows, Visit, length
from planner.schedule.checker.rulebook import Rulebook


def forced_starts(book: Rulebook, rows: Rows, frozen: dict[Visit, int]) -> dict[Visit, float]:
    """When each batch starts if nothing dawdles, on the plan's machines and in its order.

    Nothing is known after a wait for an operator, a vehicle or a buffer place, as who has those
    first is a choice. The start is then infinite.
    """
    lots = {visit: lot for lot in rows.lots for visit in lot.visits}
    starts: dict[Visit, float] = {}
    ends: dict[Visit, float] = {}
    free: dict[str, float] = {}
    moves = {move.target: move for move in rows.moves if move.target}
    deliveries: dict[str | None, list[Move]] = {}
    for move in rows.moves:
        if move.target is None:
            deliveries.setdefault(move.order.order, []).append(move)

    def completion(move: Move) -> float:
        assert move.source is not None
        if any(piece.row.vehicle for piece in move.pieces):
            return math.inf
        wait = book.milliseconds(move.source.routing.wait_time)
        return ends.get(move.source, move.source.end) + wait + length(move.pieces)

    for visit in sorted(moves, key=lambda v: (v.start, v.end, lots[v].held, frozen.get(v, -1))):
        lot, move = lots[visit], moves[visit]
        source, machine = move.source, book.facilities[lot.facility]
        hours, work = book.hours(lot.facility, machine.calendar), sum(map(length, visit.work))
        start: float = move.batch.ready
        if source is not None:
            start = ends.get(source, source.end) + book.milliseconds(source.routing.wait_time)
        start = max(start + length(move.pieces), frozen.get(visit, 0))
        for supply in _supplies(rows, lot):
            start = max([start, *map(completion, deliveries.get(supply.order, ()))])
        setup = lot.setup if visit is lot.visits[0] else ()
        uses_machine = not book.passes(lot.routing, lot.facility)
        if uses_machine:
            start = max(start, hours.after(free.get(lot.facility, book.now), length(setup)))
        tasks = (piece.row for pieces in (setup, move.pieces, *visit.work) for piece in pieces)
        if any(task.operator or task.vehicle for task in tasks) or machine.buffer is not None:
            start = math.inf
        starts[visit] = hours.after(start, 1) - 1 if work else start
        ends[visit] = hours.after(start, work) if machine.out_buffer is None else math.inf
        if uses_machine:
            free[lot.facility] = ends[visit]
    return starts


def thaws(
    book: Rulebook, note: Note, route: list[Lot], lot: Lot, facility: str, start: int, loose: bool
) -> bool:
    """`facility` and `start` are the start plan's. `loose` is whether an earlier step is free."""
    match note.kind:
        case "freeze.thawed.behind":
            return loose
        case "freeze.thawed.not_ready":
            return lot.step.batches[0].ready > start
        case "freeze.thawed.closed" if facility in lot.step.alternatives:
            return not book.machines.workable(facility, None, start, start + 1)
        case "freeze.thawed.unable":
            return facility not in _on_a_whole_way(book, route)[route.index(lot)]
    return False


def lacks_material(
    book: Rulebook, rows: Rows, lot: Lot, start: int, firm: dict[str, float]
) -> bool:
    """Whether a supply is due in after the start, or is not frozen ahead of it."""
    return any(
        each.due_in(book.now) > start or firm.get(each.order or "", -math.inf) >= start
        for each in _supplies(rows, lot)
    )


def _supplies(rows: Rows, lot: Lot) -> list[Supply]:
    return rows.left.pegging.supplies.get(lot.order.order, {}).get(lot.step.number, [])


def _on_a_whole_way(book: Rulebook, route: list[Lot]) -> list[set[str]]:
    """For each step, the facilities that can do it, be reached and be left within the plan."""
    part, store = route[0].order.part, book.plant.settings.finished_store
    able: list[set[str]] = []
    for lot in route:
        lying = [{batch.origin} for batch in lot.step.batches if batch.origin and not batch.follows]
        able.append(
            {
                name
                for name, row in lot.step.alternatives.items()
                if all(
                    book.can(name, work) for work in MACHINE_WORK if getattr(row, f"{work}_time")
                )
                and all(_joined(book, part, origins, {name}) for origins in able[-1:] + lying)
            }
        )
    ends = {store} if store else None
    for names in reversed(able):
        names &= {name for name in names if ends is None or _joined(book, part, {name}, ends)}
        ends = names
    return able


def _joined(book: Rulebook, part: str, origins: set[str], ends: set[str]) -> bool:
    def goes(origin: str, to: str) -> bool:
        if not book.vehicles:
            return not book.has_conveyor or book.ride(origin, to) is not None
        trips = ((name, book.trip(name, part, origin, to)) for name in book.vehicles)
        return any(
            all(book.can(name, w) for w, time in zip(VEHICLE_WORK, times, strict=True) if time)
            for name, times in trips
            if times is not None
        )

    return any(origin == to or goes(origin, to) for origin in origins for to in ends)


def may_deadlock(book: Rulebook, rows: Rows, turns: dict[Lot, float]) -> bool:
    """With room, people and ways to spare, only turns that run against a route can deadlock."""
    return (
        bool(book.vehicles or book.has_conveyor)
        or any(
            (row.buffer, row.out_buffer) != (None, None) or book.machines.attended(name)
            for name, row in book.facilities.items()
        )
        or any(
            earlier.order is later.order and turns[later] <= turns[earlier] < math.inf
            for earlier, later in pairwise(rows.lots)
        )
    )
