"""The kernels of open time, against a walk through every tick."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.engine.jit import kernel
from planner.model.calendars import gaps
from planner.schedule import hours as h
from planner.schedule.records import NEVER, NONE

END = 60
spans = st.lists(st.tuples(st.integers(0, END), st.integers(0, 12)), max_size=8)
#: A calendar is open outside some closed spans, until END or else for ever.
calendars = st.builds(
    lambda closed, end: gaps([(a, a + length) for a, length in closed], 0, end),
    spans,
    st.sampled_from([END, NEVER]),
)


@kernel
def compiled(hours, calendar, instant, duration):
    return (
        h.on_clock(hours, calendar, instant),
        h.earliest_start(hours, calendar, instant),
        h.earliest_end(hours, calendar, instant, duration),
        h.latest_start(hours, calendar, instant, duration),
    )


def by_ticks(own, instant, duration):
    ticks = [t for t in range(-99, 3 * END) if t < 0 or any(a <= t < b for a, b in own)]
    later, earlier = [t for t in ticks if t >= instant], [t for t in ticks if t < instant]
    end = later[duration - 1] + 1 if len(later) >= duration > 0 else NEVER
    return (
        len(earlier) - 99,
        later[0] if later else NEVER,
        end if duration else instant,
        earlier[-duration] if duration else instant,
    )


@pytest.mark.parametrize("kernels", [compiled, compiled.py_func], ids=["compiled", "plain"])
@settings(max_examples=60)
@given(several=st.lists(calendars, min_size=1, max_size=3), duration=st.integers(0, 25))
def test_every_instant_agrees_with_counting_ticks(kernels, several, duration):
    hours = h.new_hours(several)
    for number, own in [*enumerate(several), (NONE, [(0, NEVER)])]:
        for instant in range(-3, END + 20):
            assert kernels(hours, number, instant, duration) == by_ticks(own, instant, duration)


@given(calendars, st.integers(0, END), st.integers(0, END))
def test_open_spans_are_cut_to_a_window_and_end_at_their_closing(own, begin, end):
    hours = h.new_hours([own])
    found = h.open_between(hours, 0, begin, end)
    assert found == gaps(gaps(own, begin, end), begin, end)
    assert all(h.next_closing(hours, 0, opens) == closes for opens, closes in own)


def test_work_that_begins_at_never_ends_there():
    hours = h.new_hours([[(0, 5)], [(3, NEVER)]])
    assert [compiled(hours, number, NEVER, 4)[1:3] for number in (0, 1)] == [(NEVER, NEVER)] * 2
