"""Rules 1 to 3 and 12: what happens on each machine, and in which order."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise
from operator import attrgetter

from planner.model.machines import LastUse
from planner.schedule.checker.rows import Lot, Rows, Visit, length
from planner.schedule.checker.rulebook import Rulebook

# Trying every order of the lots that share an instant takes 2^n steps.
_MOST_TIED = 10

#: What a machine did last, and whether that was before the plan began.
_State = tuple[LastUse, bool]


def faults(book: Rulebook, rows: Rows) -> Iterator[str]:
    sequences, set_up = defaultdict(list), set()
    for lot in rows.lots:
        yield from _lot(book, lot)
        if not book.passes(lot.routing, lot.facility):
            sequences[lot.facility].append(lot)
            if lot.setup or lot.routing.setup_time or book.plant.setups:
                set_up.add(lot.facility)
        elif lot.setup:
            yield f"{lot}: a step of no time has no set-up."
    for facility, lots in sequences.items():
        lots.sort(key=lambda lot: (*lot.held, not lot.step.resumed))
        yield from _one_at_a_time(lots)
        if facility in set_up:
            yield from _setups(book, lots, rows.left.last_on.get(facility))


def _lot(book: Rulebook, lot: Lot) -> Iterator[str]:
    if lot.setup and lot.setup[-1].end > lot.visits[0].start:
        yield f"{lot}: its set-up ends after its first batch starts."
    earlier, done = None, lot.begun.work_done if lot.begun else 0
    for visit in lot.visits:
        if earlier and visit.start < earlier.end:
            yield f"{visit}: it starts before batch {earlier.row.batch} has freed the machine."
        yield from _amounts(book, visit, 0 if earlier else done)
        earlier = visit
        yield from _instants(visit, book.facilities[lot.facility].buffer)


def _amounts(book: Rulebook, visit: Visit, done: int) -> Iterator[str]:
    """The time that is `done` comes off the load, the run and the unload in turn."""
    routing = visit.routing
    needs = ("load", routing.load_time), ("run", routing.run_time), ("unload", routing.unload_time)
    for pieces, (activity, each) in zip(visit.work, needs, strict=True):
        if not (each or pieces):
            continue
        whole = visit.batch.pieces * book.milliseconds(each)
        credit = whole if done > whole else done
        needed, taken, done = whole - credit, length(pieces), done - credit
        if taken != needed:
            yield f"{visit}: its {activity} takes {book.show(taken)}, not {book.show(needed)}."


def _instants(visit: Visit, buffer: int | None) -> Iterator[str]:
    if not visit.arrive <= visit.start <= visit.end <= visit.leave:
        yield f"{visit}: arrive, start, end and leave are out of order."
    # With no buffer, the drop-off is straight onto the machine and the load comes when it can.
    if buffer != 0 and visit.start < visit.dropped:
        yield f"{visit}: it starts before its drop-off is over."
    if buffer != 0 and visit.work[0] and visit.work[0][0].start != visit.start:
        yield f"{visit}: its start is not the start of its load."
    free = max(visit.start, visit.dropped)
    for pieces in visit.work:
        for piece in pieces:
            if piece.start < free:
                yield f"{visit}: its {piece.row.activity} begins before the batch is ready for it."
            free = piece.end
    if visit.end < free:
        yield f"{visit}: it frees the machine before its work is over."


def _one_at_a_time(lots: list[Lot]) -> Iterator[str]:
    for earlier, later in pairwise(lots):
        if later.held[0] < earlier.held[1]:
            yield f"{later}: it takes {later.facility} while order {earlier.order.order} has it."
        if later.step.resumed:
            yield f"{later}: it has begun on {later.facility}, so it must go first there."


def _setups(book: Rulebook, lots: list[Lot], first: LastUse) -> Iterator[str]:
    """Lots of no time that share an instant show no order, so any valid one will do."""
    possible: set[_State] = {(first, True)}
    for _, group in groupby(lots, attrgetter("held")):
        tied = list(group)
        lot, is_plain = tied[0], len(tied) == len(possible) == 1
        if is_plain and _setup(book, lot, *possible) == length(lot.setup):
            possible = {_after(lot)}
            continue
        after = _last_uses(book, tied, possible) if len(tied) <= _MOST_TIED else _uses(tied)
        if not after:
            needed = book.show(min(_setup(book, lot, last) for last in possible))
            taken = book.show(length(lot.setup))
            yield (
                f"{lot}: its set-up takes {taken}, not {needed}."
                if len(tied) == 1
                else f"{lot}: the set-ups of the lots with it on {lot.facility} fit in no order."
            )
        possible = after or _uses(tied)


def _last_uses(book: Rulebook, lots: list[Lot], before: set[_State]) -> set[_State]:
    """What the machine may have done last, after these lots in any order that their set-ups fit."""
    states = {(last, 0) for last in before}
    for _ in lots:
        states = {
            (_after(lot), done | 1 << index)
            for last, done in states
            for index, lot in enumerate(lots)
            if not done >> index & 1 and _setup(book, lot, last) == length(lot.setup)
        }
    return {last for last, _ in states}


def _uses(lots: list[Lot]) -> set[_State]:
    return set(map(_after, lots))


def _after(lot: Lot) -> _State:
    return (lot.order.part, lot.step.number), False


def _setup(book: Rulebook, lot: Lot, state: _State) -> int:
    last, is_untouched = state
    if lot.begun and (is_untouched or lot.step.resumed):
        return lot.begun.setup_left
    return book.machines.setup(lot.facility, last, lot.routing)
