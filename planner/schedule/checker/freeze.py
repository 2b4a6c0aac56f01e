"""The freeze window: what the start plan begins in it keeps its machine, its turn and its start.

Events on the shop floor can make that impossible, so a note that names the step excuses it.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from planner.model.plan import Operation
from planner.schedule.checker.rows import Lot, Rows
from planner.schedule.checker.rulebook import Rulebook

#: A lot's operations in the start plan, by batch.
Promised = dict[int, Operation]


def faults(book: Rulebook, rows: Rows, notes: Sequence[str]) -> Iterator[str]:
    start, freeze_until = book.basis.start, book.basis.freeze_until
    if start is None or freeze_until is None or _subjects(notes, "Nothing is frozen"):
        return
    until = book.milliseconds(freeze_until)
    thawed, delayed = _subjects(notes, ": no longer frozen"), _subjects(notes, ": frozen on ")
    promised: dict[tuple[str, int], Promised] = defaultdict(dict)
    for row in start.operations:
        promised[row.order, row.step][row.batch] = row
    queues: dict[str, list[tuple[Lot, float]]] = defaultdict(list)
    for lot in rows.lots:
        batches = promised[lot.order.order, lot.step.number]
        turn = _promised_start(book, lot, batches)
        if lot.step.resumed:
            turn = -math.inf
        elif book.now <= turn < until and str(lot) not in thawed:
            yield from _moved(book, lot, batches, until, may_be_late=str(lot) in delayed)
        else:
            turn = math.inf
        if not book.passes(lot.routing, lot.facility):
            queues[lot.facility].append((lot, turn))
    for queue in queues.values():
        yield from _out_of_turn(queue)


def _subjects(notes: Sequence[str], phrase: str) -> set[str]:
    """What stands before the phrase, in each note that has it."""
    return {note.partition(phrase)[0] for note in notes if phrase in note}


def _promised_start(book: Rulebook, lot: Lot, batches: Promised) -> float:
    """When the start plan begins the batches that are left, if it has any."""
    first = lot.visits[0].row.batch
    starts = (book.milliseconds(row.start) for row in batches.values() if row.batch >= first)
    return min(starts, default=math.inf)


def _moved(
    book: Rulebook, lot: Lot, batches: Promised, until: int, may_be_late: bool
) -> Iterator[str]:
    for visit in lot.visits:
        row = batches.get(visit.row.batch)
        if row is None or (start := book.milliseconds(row.start)) >= until:
            continue
        if row.facility != lot.facility:
            yield f"{visit}: it is frozen on {row.facility}, but has moved to {lot.facility}."
        elif visit.start < start or (visit.start > start and not may_be_late):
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
