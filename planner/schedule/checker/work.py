"""Rules 9 and 10: who attends each task, and whether all that it needs is open."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from planner.model.plan import Task
from planner.schedule.checker.rows import Piece, Pieces, Rows, name
from planner.schedule.checker.rulebook import Hours, Rulebook


class Worker(NamedTuple):
    """The machine or vehicle that does an activity. A conveyor has no name, and always runs."""

    name: str | None
    attended: tuple[str, ...]
    hours: Hours | None


def faults(book: Rulebook, rows: Rows) -> Iterator[str]:
    duties: dict[str, list[Piece]] = defaultdict(list)
    for worker, way, pieces in _activities(book, rows):
        for piece in pieces:
            for fault in _task(book, worker, way, piece):
                yield _about(piece.row, fault)
            if piece.row.operator in book.operators:
                duties[piece.row.operator].append(piece)
        if len(pieces) > 1:
            yield from _splits(book, worker, pieces)
    for operator, pieces in duties.items():
        yield from _walks(book, operator, pieces)


def _activities(
    book: Rulebook, rows: Rows
) -> Iterator[tuple[Worker, tuple[str | None, str], Pieces]]:
    machines = {
        facility: Worker(
            facility, book.machines.attended(facility), book.hours(facility, row.calendar)
        )
        for facility, row in book.facilities.items()
    }
    vehicles: dict[str | None, Worker] = {
        vehicle: Worker(vehicle, book.machines.attended(vehicle), book.hours(vehicle, row.calendar))
        for vehicle, row in book.vehicles.items()
    }
    conveyor = Worker(None, (), None)
    for lot in rows.lots:
        work = [lot.setup]
        for visit in lot.visits:
            work += visit.work
        for pieces in filter(None, work):
            yield machines[lot.facility], (None, lot.facility), pieces
    for move in rows.moves:
        for pieces in filter(None, move.work):
            mover = vehicles.get(pieces[0].row.vehicle, conveyor)
            yield mover, (move.origin, move.destination), pieces


def _about(task: Task, fault: str) -> str:
    return f"{name(task.order, task.step, task.batch)}: its {task.activity} {fault}."


def _task(
    book: Rulebook, worker: Worker, way: tuple[str | None, str], piece: Piece
) -> Iterator[str]:
    start, end, task = piece.start, piece.end, piece.row
    if (task.from_, task.facility) != way:
        yield "is in the wrong place"
    if way[0] is None and task.vehicle is not None:
        yield "needs no vehicle"
    if end <= start:
        yield "has a task of no time"
    elif start < book.now:
        yield f"begins before the plan does, at {book.show(book.now)}"
    elif worker.hours and not worker.hours.covers(start, end):
        yield f"goes on while {worker.name} is closed"
    if task.activity not in worker.attended or worker.name is None:
        if task.operator is not None:
            yield "needs no operator"
    elif task.operator not in book.machines.skilled[worker.name]:
        yield f"needs an operator with the skill for {worker.name}"
    elif (hours := _operator_hours(book, task)) and not hours.covers(start, end):
        yield f"goes on while {task.operator} is off"


def _operator_hours(book: Rulebook, task: Task) -> Hours | None:
    operator = book.operators.get(task.operator or "")
    return None if operator is None else book.hours(operator.operator, operator.calendar)


def _splits(book: Rulebook, worker: Worker, pieces: Pieces) -> Iterator[str]:
    for earlier, later in pairwise(pieces):
        task, pause, resumption = earlier.row, earlier.end, later.start
        calendars = worker.hours, _operator_hours(book, task)
        if resumption < pause:
            yield _about(task, "has tasks that overlap")
        elif not any(hours and hours.closes_at(pause) for hours in calendars):
            yield _about(task, f"is split at {book.show(pause)}, when nothing closes")
        elif task.activity not in worker.attended and not (
            worker.hours and worker.hours.closed_throughout(pause, resumption)
        ):
            yield _about(task, f"does not go on as soon as {worker.name} opens")


def _walks(book: Rulebook, operator: str, pieces: Pieces) -> Iterator[str]:
    place, free, previous = book.operators[operator].home, book.now, None
    for start, end, task in map(
        attrgetter("start", "end", "row"), sorted(pieces, key=attrgetter("start"))
    ):
        begins_at = task.from_ if task.activity in ("pickup", "haul") else task.facility
        activity = task.order, task.step, task.batch, task.activity
        if start < free:
            yield _about(task, f"needs {operator}, who is not free until {book.show(free)}")
        elif place in book.facilities and begins_at in book.facilities and activity != previous:
            there = free + book.walk(operator, place, begins_at)
            if start < there:
                yield _about(task, f"needs {operator}, who is walking until {book.show(there)}")
        place = task.from_ if task.activity == "pickup" else task.facility
        free, previous = end, activity
