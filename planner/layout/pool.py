"""The few best layouts that a method has met, from which a run takes its alternatives."""

import math
import threading
from collections.abc import Hashable
from typing import Generic, TypeVar

from planner.engine.attempt import reaches

S = TypeVar("S")

MOST_ALTERNATIVES = 5


class Pool(Generic[S]):
    """Threads share it. Layouts with one key count as one, and the first of them stays."""

    def __init__(self) -> None:
        #: An alternative is worse than the chosen layout by at most this fraction.
        self.nearly = 0.2
        self._kept: dict[Hashable, tuple[float, S]] = {}
        self._lock = threading.Lock()

    @property
    def cutoff(self) -> float:
        """The value that a layout must be below to become the best or an alternative."""
        with self._lock:
            values = sorted(value for value, _ in self._kept.values())
        if not values:
            return math.inf
        last = values[-1] if len(values) > MOST_ALTERNATIVES else math.inf
        return min(last, values[0] * (1 + self.nearly) + 1e-6)

    def add(self, key: Hashable, layout: S, value: float) -> None:
        """Nobody may change the layout afterwards."""
        with self._lock:
            self._kept.setdefault(key, (float(value), layout))
            if len(self._kept) > MOST_ALTERNATIVES + 1:
                del self._kept[max(reversed(self._kept), key=lambda key: self._kept[key][0])]

    def alternatives(self, chosen: Hashable, value: float) -> list[tuple[float, S]]:
        """The values and layouts that are as good as the chosen one, or nearly, best first."""
        with self._lock:
            others = [entry for key, entry in self._kept.items() if key != chosen]
        near = [
            (other, layout)
            for other, layout in others
            if reaches(other, value) and reaches(value * (1 + self.nearly), other)
        ]
        return sorted(near, key=lambda entry: entry[0])[:MOST_ALTERNATIVES]
