"""The freeze window: what the start plan begins in it keeps its machine, its turn and its start.

Events on the shop floor can make that impossible. A note must then say so, and what it says is
tested against the tables and the rows.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from planner.model.notes import Note
from planner.model.plan import Operation
from planner.schedule.checker import excuses
from planner.schedule.checker.rows import Lot, Rows, Visit
from planner.schedule.checker.rulebook import Rulebook


def faults(book: Rulebook, rows: Rows, notes: Sequence[Note]) -> Iterator[str]:
    start, freeze_until = book.basis.start, book.basis.freeze_until
    if start is None or freeze_until is None:
        return
    until = book.milliseconds(freeze_until)
    promised = {(row.order, row.step, row.batch): row for row in start.operations}
    turns = _turns(book, rows, start.operations)
    if any(note.is_a("freeze.deadlock") for note in notes):
        if not excuses.may_deadlock(book, rows, {lot: turn for lot, (turn, _) in turns.items()}):
            yield "Nothing is frozen, though the frozen work could not deadlock."
        return
    thawed = {note.step: note for note in notes if note.is_a("freeze.thawed")}
    queues: dict[str, list[tuple[Lot, float]]] = defaultdict(list)
    frozen: dict[Visit, int] = {}
    #: When the start plan begins each order's last step, or infinity if any of it is not frozen.
    firm: dict[str, float] = {}
    for order, group in groupby(rows.lots, lambda lot: lot.order.order):
        lots, is_loose = list(group), False
        for lot in lots:
            turn, facility = turns[lot]
            note = thawed.get((lot.order.order, lot.step.number))
            if lot.step.resumed:
                turn = -math.inf
            elif not book.now <= turn < until:
                turn = math.inf
            elif note is not None:
                if not (
                    excuses.lacks_material(book, rows, lot, int(turn), firm)
                    if note.is_a("freeze.thawed.material")
                    else excuses.thaws(book, note, lots, lot, facility, int(turn), is_loose)
                ):
                    yield f"{lot}: it is frozen, and the reason given to free it does not hold."
                turn = math.inf
            else:
                for visit in lot.visits:
                    row = promised.get((lot.order.order, lot.step.number, visit.row.batch))
                    if row is None or book.milliseconds(row.start) >= until:
                        continue
                    if row.facility == lot.facility:
                        frozen[visit] = book.milliseconds(row.start)
                    else:
                        where = f"on {row.facility}, but has moved to {lot.facility}"
                        yield f"{visit}: it is frozen {where}."
            is_loose |= turn == math.inf
            firm[order] = math.inf if is_loose else turn
            if not book.passes(lot.routing, lot.facility):
                queues[lot.facility].append((lot, turn))
    for queue in queues.values():
        yield from _out_of_turn(queue)
    yield from _off_time(book, rows, frozen, notes)


def _turns(book: Rulebook, rows: Rows, old: Sequence[Operation]) -> dict[Lot, tuple[float, str]]:
    """When and where the start plan begins the batches that are left, if it has any."""
    lots = {(lot.order.order, lot.step.number): lot for lot in rows.lots}
    turns = dict.fromkeys(rows.lots, (math.inf, ""))
    for row in old:
        lot = lots.get((row.order, row.step))
        if lot is not None and row.batch >= lot.visits[0].row.batch:
            turns[lot] = min(turns[lot], (book.milliseconds(row.start), row.facility))
    return turns


def _off_time(
    book: Rulebook, rows: Rows, frozen: dict[Visit, int], notes: Sequence[Note]
) -> Iterator[str]:
    delayed = {note.step for note in notes if note.is_a("freeze.late")}
    forced = excuses.forced_starts(book, rows, frozen) if delayed else {}
    for visit, start in frozen.items():
        latest = forced[visit] if (visit.row.order, visit.row.step) in delayed else start
        if not start <= visit.start <= latest:
            yield (
                f"{visit}: it is frozen at {book.show(start)}, "
                f"but starts at {book.show(visit.start)}."
            )


def _out_of_turn(queue: list[tuple[Lot, float]]) -> Iterator[str]:
    """A machine does its begun lot, then its frozen ones in their old order, and then the rest."""
    queue.sort(key=lambda entry: (entry[0].held, entry[1]))
    for (ahead, turn_ahead), (lot, turn) in pairwise(queue):
        if turn < turn_ahead and not lot.step.resumed:
            yield f"{lot}: it is frozen, but order {ahead.order.order} takes its turn."
