"""How much work some resources can do between them, given their calendars."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from planner.engine.jit import Ints
from planner.schedule.records import NEVER, NONE
from planner.schedule.shop import Shop


class Capacity:
    """A rate of work that changes in steps. Past the calendars' end, everything counts as open."""

    def __init__(self, shop: Shop, calendars: Iterable[int]) -> None:
        counts = Counter(calendars)
        self.size = counts.total()
        always = counts.pop(NONE, 0)
        spans = {number: shop.spans[slice(*shop.calendars[number].tolist())] for number in counts}
        edges = (own[side] for own in spans.values() for side in ("opens", "closes"))
        times = np.unique(np.concatenate([[shop.now], *edges]))
        self._times = times[times < NEVER]
        self._rate = np.full(len(self._times), always)
        for number, own in spans.items():
            span = np.searchsorted(own["closes"], self._times, side="right")
            self._rate += counts[number] * (own["opens"][span] <= self._times)
        self._rate[-1] = self.size
        self._done = np.concatenate([[0], np.cumsum(np.diff(self._times) * self._rate[:-1])])

    def finish(self, begin: Ints, work: Ints) -> Ints:
        """When work that may begin at a time is done, if all the resources share it."""
        step = np.searchsorted(self._times, begin, side="right") - 1
        total = self._done[step] + (begin - self._times[step]) * self._rate[step] + work
        step = np.maximum(np.searchsorted(self._done, total) - 1, 0)
        left = total - self._done[step]
        rate = np.maximum(self._rate[step], 1)
        ends: Ints = np.maximum(begin, self._times[step] + (left + rate - 1) // rate)
        return ends
