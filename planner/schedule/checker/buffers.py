"""Rule 5: no buffer is over its size, and a finite input buffer is first come, first served."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from operator import attrgetter

from planner.schedule.checker.rows import Rows, Visit
from planner.schedule.checker.rulebook import Rulebook


def faults(book: Rulebook, rows: Rows) -> Iterator[str]:
    visits: dict[str, list[Visit]] = defaultdict(list)
    for lot in rows.lots:
        visits[lot.facility] += lot.visits
    for facility, batches in visits.items():
        row = book.facilities[facility]
        if row.buffer is not None:
            queue = [visit for visit in batches if visit.travels]
            stays = ((visit.arrive, visit.start) for visit in queue)
            yield from _overflow(book, f"{facility}: its input buffer", row.buffer, stays)
            yield from _overtaking(queue)
        if row.out_buffer is not None:
            stays = ((visit.end, visit.leave) for visit in batches)
            yield from _overflow(book, f"{facility}: its output buffer", row.out_buffer, stays)


def _overflow(
    book: Rulebook, buffer: str, size: int, stays: Iterable[tuple[int, int]]
) -> Iterator[str]:
    waiting = 0
    # At one instant, places are freed before they are taken.
    for instant, change in sorted(edge for come, go in stays for edge in ((come, 1), (go, -1))):
        waiting += change
        if waiting > size:
            yield f"{buffer} of {size} is over its size at {book.show(instant)}."
            return


def _overtaking(queue: list[Visit]) -> Iterator[str]:
    for first, second in pairwise(sorted(queue, key=attrgetter("start", "end", "arrive"))):
        if first.arrive > second.arrive:
            yield f"{first}: it overtakes order {second.row.order} in the input buffer."
