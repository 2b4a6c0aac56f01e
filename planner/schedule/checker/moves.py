"""Rules 4, 6 to 8 and 11: how batches get from step to step, and vehicles from trip to trip."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from planner.model.tables import VEHICLE_WORK
from planner.schedule.checker.rows import Move, Rows, Visit, length
from planner.schedule.checker.rulebook import Rulebook


def faults(book: Rulebook, rows: Rows) -> Iterator[str]:
    trips = defaultdict(list)
    for move in rows.moves:
        if move.origin == move.destination or book.is_instant(
            move.order.part, move.origin, move.destination
        ):
            yield from _without_trip(book, move)
        elif not (pieces := move.pieces):
            yield f"{move}: nothing takes it from {move.origin} to {move.destination}."
        elif not book.vehicles:
            yield from _ride(book, move)
        elif (vehicle := pieces[0].row.vehicle) not in book.vehicles or vehicle is None:
            yield f"{move}: its trip needs one of the plant's vehicles."
        else:
            yield from _trip(book, move, vehicle)
            trips[vehicle].append(move)
        yield from _not_too_soon(book, move)
    for vehicle, moves in trips.items():
        yield from _empty_trips(book, vehicle, moves)


def completion(book: Rulebook, move: Move) -> int:
    """When a batch's last move is over."""
    assert move.source is not None
    if move.origin == move.destination:
        return move.source.end + book.milliseconds(move.source.routing.wait_time)
    return _span(move)[1]


def _span(move: Move) -> tuple[int, int]:
    """From the start of the pick-up to the end of the drop-off."""
    if (
        move.source
        and move.target
        and move.source.leave == move.target.arrive
        and not any(move.work)
    ):
        return move.source.leave, move.source.leave
    instants = [instant for piece in move.pieces for instant in (piece.start, piece.end)]
    if move.source:
        instants.append(move.source.leave)
    if move.target:
        instants.append(move.target.arrive)
    return min(instants), max(instants)


def _not_too_soon(book: Rulebook, move: Move) -> Iterator[str]:
    begins = _span(move)[0]
    if move.source is None:
        if begins < move.batch.ready:
            yield f"{move}: it begins before it is released, at {book.show(move.batch.ready)}."
    elif (move.target or move.origin != move.destination) and begins < _free(book, move.source):
        yield f"{move.source}: it moves on before its work and its wait time are over."


def _free(book: Rulebook, visit: Visit) -> int:
    return visit.worked + book.milliseconds(visit.routing.wait_time)


def _without_trip(book: Rulebook, move: Move) -> Iterator[str]:
    source, target = move.source, move.target
    if any(move.work):
        yield f"{move}: it needs no trip, but has one."
    if source and target and source.leave != target.arrive:
        yield f"{move}: it does not arrive as it leaves the step before."
    if move.origin == move.destination:
        if target and target.arrive != target.start:
            yield f"{move}: it needs no input place, so it must start as it arrives."
        if source and not target and source.end != source.leave:
            yield f"{source}: it has nowhere to go, so it must leave as it ends."


def _ride(book: Rulebook, move: Move) -> Iterator[str]:
    time = book.ride(move.origin, move.destination)
    ride, *others = move.pieces
    if time is None:
        yield f"{move}: the conveyor has no way from {move.origin} to {move.destination}."
    elif others or (ride.row.activity, ride.row.vehicle) != ("haul", None):
        yield f"{move}: a conveyor ride is one haul, with no vehicle."
    elif ride.end - ride.start != time:
        yield f"{move}: its ride takes {book.show(ride.end - ride.start)}, not {book.show(time)}."
    elif (move.source and move.source.leave != ride.start) or (
        move.target and move.target.arrive != ride.end
    ):
        yield f"{move}: the conveyor never stops, so its ride must last from leave to arrive."


def _trip(book: Rulebook, move: Move, vehicle: str) -> Iterator[str]:
    times = book.trip(vehicle, move.order.part, move.origin, move.destination)
    if times is None:
        yield f"{move}: {vehicle} cannot carry it from {move.origin} to {move.destination}."
        return
    if any(piece.row.vehicle != vehicle for piece in move.pieces):
        yield f"{move}: it changes vehicle on the way."
    for activity, pieces, time in zip(VEHICLE_WORK, move.work, times, strict=True):
        if (taken := length(pieces)) != time:
            yield f"{move}: its {activity} takes {book.show(taken)}, not {book.show(time)}."
    pickup, haul, dropoff = ([(piece.start, piece.end) for piece in part] for part in move.work)
    leave = [(move.source.leave,) * 2] if move.source else []
    arrive = [(move.target.arrive,) * 2] if move.target else []
    if any(one[1] > other[0] for one, other in pairwise(pickup + leave + haul + arrive + dropoff)):
        yield f"{move}: pick-up, leave, haul, arrive and drop-off are out of order."
    if pickup and leave and pickup[-1][1] != leave[0][0]:
        yield f"{move.source}: it does not leave as its pick-up ends."
    if dropoff and arrive and dropoff[0][0] != arrive[0][0]:
        yield f"{move}: it does not arrive as its drop-off starts."


def _empty_trips(book: Rulebook, vehicle: str, moves: list[Move]) -> Iterator[str]:
    place, free = book.vehicles[vehicle].home or book.plant.settings.raw_store, book.now
    for (begins, ends), index in sorted((_span(move), index) for index, move in enumerate(moves)):
        move = moves[index]
        time = book.drive(vehicle, place or move.origin, move.origin)
        if begins < free:
            yield f"{move}: {vehicle} is not free until {book.show(free)}."
        elif time is None:
            yield f"{move}: {vehicle} has no way from {place} to fetch it at {move.origin}."
        elif begins < free + time:
            yield f"{move}: {vehicle} cannot come from {place} before {book.show(free + time)}."
        place, free = move.destination, ends
