"""Open time: the one place that says when work can begin and end under a calendar.

Each calendar has a clock of its own, which stands still while it is closed. `on_clock` reads that
clock at an instant, and `first_at` and `last_at` go back from a reading. The rest follows from
those three. The calendar NONE is always open, and its clock is real time.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.engine.jit import Ints, inlined
from planner.model.calendars import Span
from planner.schedule.records import NEVER, NONE, Records, record

CALENDAR = record("first_span", "end_span")
#: `before` and `until` are the calendar's clock as the span opens and as it closes.
SPAN = record("opens", "closes", "before", "until")

_ENTRIES_PER_SPAN = 8
_MOST_ENTRIES = 2**20
_FOR_EVER = 2**62


class Hours(NamedTuple):
    calendars: Records
    #: A calendar's spans rise and do not touch. Its last opens at NEVER, and never closes.
    spans: Records
    #: [calendar, instant or reading >> shift]: where to begin looking for its span.
    by_instant: Ints
    by_reading: Ints
    shift: int


def new_hours(calendars: Sequence[Sequence[Span]]) -> Hours:
    """From each calendar's open spans, which lie between 0 and NEVER."""
    edges = np.cumsum([0, *(len(own) + 1 for own in calendars)]).tolist()
    spans = np.zeros(edges[-1], SPAN)
    last = max((own[-1][0] for own in calendars if len(own)), default=0)
    entries = _ENTRIES_PER_SPAN * max(map(len, calendars), default=1) + 1
    shift = (int(last) // min(entries, _MOST_ENTRIES // max(1, len(calendars)))).bit_length()
    marks = np.arange((last >> shift) + 1) << shift
    index = np.zeros((2, len(calendars), len(marks)), np.int64)
    ranges = list(pairwise(edges))
    for number, (first, end) in enumerate(ranges):
        own = spans[first:end]
        own["opens"], own["closes"] = np.array([*calendars[number], (NEVER, _FOR_EVER)]).T
        own["until"] = np.cumsum(own["closes"] - own["opens"])
        own["before"][1:] = own["until"][:-1]
        index[0, number] = first + np.searchsorted(own["closes"], marks, side="right")
        index[1, number] = first + np.searchsorted(own["until"], marks, side="left")
    return Hours(np.array(ranges, CALENDAR), spans, index[0], index[1], shift)


def open_between(hours: Hours, calendar: int, begin: int, end: int) -> list[Span]:
    """The open time inside [begin, end), which lies between 0 and NEVER."""
    if calendar == NONE:
        return [(begin, end)] if begin < end else []
    found, span = [], span_at(hours, calendar, begin)
    while (begin := max(begin, int(hours.spans[span].opens))) < end:
        found.append((begin, min(end, int(hours.spans[span].closes))))
        span += 1
    return found


@inlined
def span_at(hours: Hours, calendar: int, instant: int) -> int:
    """The calendar's first span that closes after an instant."""
    entry = max(0, min(instant >> hours.shift, hours.by_instant.shape[1] - 1))
    span = np.uint64(hours.by_instant[np.uint64(calendar), np.uint64(entry)])
    # One step, which is often needed, costs less than a branch.
    span += np.uint64(hours.spans[span].closes <= instant)
    while hours.spans[span].closes <= instant:
        span += np.uint64(1)
    return int(np.int64(span))


@inlined
def _span_reaching(hours: Hours, calendar: int, reading: int) -> np.uint64:
    entry = max(0, min(reading >> hours.shift, hours.by_reading.shape[1] - 1))
    span = np.uint64(hours.by_reading[np.uint64(calendar), np.uint64(entry)])
    span += np.uint64(hours.spans[span].until < reading)
    while hours.spans[span].until < reading:
        span += np.uint64(1)
    return span


@inlined
def on_clock(hours: Hours, calendar: int, instant: int) -> int:
    """The open time up to an instant. Before time zero, everything counts as open."""
    if calendar == NONE:
        return instant
    span = hours.spans[np.uint64(span_at(hours, calendar, instant))]
    return int(span.before + max(0, instant - span.opens) + min(0, instant))


@inlined
def first_at(hours: Hours, calendar: int, reading: int) -> int:
    """The first instant at which the calendar's clock shows a reading: work up to it ends then."""
    if calendar == NONE or reading <= 0:
        return reading
    span = hours.spans[_span_reaching(hours, calendar, reading)]
    return int(span.opens + reading - span.before)


@inlined
def last_at(hours: Hours, calendar: int, reading: int) -> int:
    """The last such instant: work from that reading on starts then."""
    return first_at(hours, calendar, reading + 1) - 1


@inlined
def earliest_start(hours: Hours, calendar: int, begin: int) -> int:
    """The first open instant from `begin` on."""
    if calendar == NONE or begin < 0:
        return begin
    return int(max(begin, hours.spans[np.uint64(span_at(hours, calendar, begin))].opens))


@inlined
def next_closing(hours: Hours, calendar: int, instant: int) -> int:
    """The end of the open span that an instant is in. It is NEVER or later if there is none."""
    if calendar == NONE:
        return _FOR_EVER
    return int(hours.spans[np.uint64(span_at(hours, calendar, instant))].closes)


@inlined
def earliest_end(hours: Hours, calendar: int, begin: int, duration: int) -> int:
    """When work that may begin at an instant is done. It pauses while the calendar is closed."""
    if calendar == NONE or duration == 0:
        return begin + duration
    span = hours.spans[np.uint64(span_at(hours, calendar, begin))]
    if span.opens <= begin <= span.closes - duration:
        return min(NEVER, begin + duration)
    reading = span.before + max(0, begin - span.opens) + min(0, begin)
    return min(NEVER, first_at(hours, calendar, reading + duration))


@inlined
def latest_start(hours: Hours, calendar: int, end: int, duration: int) -> int:
    """When work that must be done by an instant has to begin."""
    if calendar == NONE or duration == 0:
        return end - duration
    return last_at(hours, calendar, on_clock(hours, calendar, end) - duration)
