"""Capacity as lanes. A lane does one thing at a time, and a pool is lanes that share some work."""

from collections import Counter
from collections.abc import Iterable
from itertools import compress, pairwise

import numpy as np

from planner.engine.jit import Ints
from planner.model.calendars import Span, gaps
from planner.schedule.records import NEVER, NONE, Records
from planner.schedule.shop import Shop


def lanes(shop: Shop) -> Records:
    """Every resource, by its number as a lane: the facilities, the vehicles, the operators."""
    return np.concatenate([shop.facilities, shop.vehicles, shop.operators])


def fleet(shop: Shop) -> Ints:
    """The lanes of the vehicles."""
    return len(shop.facilities) + np.arange(len(shop.vehicles))


def crews(shop: Shop) -> list[frozenset[int]]:
    """By lane: the lanes of the operators who can attend it."""
    skilled = (len(shop.facilities) + len(shop.vehicles) + shop.skills).tolist()
    ranges = lanes(shop)[["first_skill", "end_skill"]].tolist()
    return [frozenset(skilled[first:end]) for first, end in ranges]


class Pool:
    """The open time of some lanes, added up. Past the calendars' end, all of them count as open."""

    def __init__(self, shop: Shop, calendars: Iterable[int]) -> None:
        counts, hours = Counter(calendars), shop.hours
        self.size = counts.total()
        always = counts.pop(NONE, 0)
        spans = {number: hours.spans[slice(*hours.calendars[number].tolist())] for number in counts}
        edges = (own[side] for own in spans.values() for side in ("opens", "closes"))
        times = np.unique(np.concatenate([[shop.now], *edges]))
        self._times = times[times < NEVER]
        self._rate = np.full(len(self._times), always)
        for number, own in spans.items():
            span = np.searchsorted(own["closes"], self._times, side="right")
            self._rate += counts[number] * (own["opens"][span] <= self._times)
        self._rate[-1] = self.size
        self._done = np.concatenate([[0], np.cumsum(np.diff(self._times) * self._rate[:-1])])

    def capacity(self, until: Ints) -> Ints:
        """How much work the lanes can do from now to an instant."""
        step = np.searchsorted(self._times, until, side="right") - 1
        return np.asarray(self._done[step] + (until - self._times[step]) * self._rate[step])

    def finish(self, begin: Ints, work: Ints) -> Ints:
        """When work that may begin at an instant is done, if all the lanes share it."""
        total = self.capacity(begin) + work
        step = np.maximum(np.searchsorted(self._done, total) - 1, 0)
        left, rate = total - self._done[step], np.maximum(self._rate[step], 1)
        return np.asarray(np.maximum(begin, self._times[step] + (left + rate - 1) // rate))

    def spans(self) -> list[Span]:
        """When any lane is open."""
        closed = compress(pairwise(self._times.tolist()), self._rate == 0)
        return gaps(closed, int(self._times[0]), NEVER)
