"""When a facility, vehicle or operator is open, in milliseconds from time zero."""

from collections.abc import Iterable, Iterator
from datetime import datetime, time, timedelta

from planner.model.plant import Plant

Span = tuple[int, int]


def open_spans(
    plant: Plant, resource: str, calendar: str | None, begin: int, end: int
) -> list[Span]:
    """The resource's open time inside [begin, end), as rising spans that do not touch."""
    clock = plant.clock
    shifts = [(begin, end)] if calendar is None else _shifts(plant, calendar, begin, end)
    down = [
        (clock.milliseconds(row.start), clock.milliseconds(row.end))
        for name in {None, resource, calendar}
        for row in plant.downtime_of.get(name, ())
    ]
    return gaps([*gaps(shifts, begin, end), *down], begin, end)


def gaps(spans: Iterable[Span], begin: int, end: int) -> list[Span]:
    """What the spans leave uncovered of [begin, end). They may overlap, and come in any order."""
    found = []
    for opens, closes in sorted(spans):
        if opens >= end:
            break
        if opens < closes:
            if opens > begin:
                found.append((begin, opens))
            begin = max(begin, closes)
    return [*found, (begin, end)] if begin < end else found


def _shifts(plant: Plant, calendar: str, begin: int, end: int) -> Iterator[Span]:
    clock = plant.clock
    first, last = clock.moment(begin / clock.unit), clock.moment(end / clock.unit)
    assert first is not None and last is not None, "shifts need a start"
    rows = [row for row in plant.shifts if row.calendar == calendar]
    # Yesterday's night shift may still be running.
    midnight = datetime.combine(first.date(), time()) - timedelta(days=1)
    while midnight.date() <= last.date():
        for row in rows:
            if midnight.weekday() in row.days:
                opens = midnight + timedelta(seconds=row.start)
                closes = midnight + timedelta(days=int(row.end <= row.start), seconds=row.end)
                yield clock.milliseconds(opens), clock.milliseconds(closes)
        midnight += timedelta(days=1)
