"""Good solutions that are kept apart from each other, for the threads of a search to share.

A search lets the spacing shrink to nothing as its budget runs out. So it explores early and
converges late, whatever the time limit.
"""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

import numpy as np

from planner.engine.jit import Floats

M = TypeVar("M")
#: Lower is better.
Standing = tuple[float, ...]


class Population(Generic[M]):
    """`distances` gives the distance from one member to each of some others."""

    def __init__(self, distances: Callable[[M, list[M]], Floats]) -> None:
        self._distances = distances
        self._ranked: list[tuple[Standing, M]] = []
        self._founders = 0
        self._bred = False
        self._lock = threading.Lock()

    @property
    def members(self) -> list[M]:
        """The best first."""
        return [member for _, member in self._ranked]

    def parents(self, size: int, generator: np.random.Generator) -> tuple[M, M] | None:
        """Two members, or None if a founder is needed."""
        with self._lock:
            ranked = self._ranked
            if len(ranked) < 2 or (not self._bred and self._founders < size):
                self._founders += 1
                return None
            self._bred = True
        one, other = generator.permutation(len(ranked))[:2]
        return ranked[one][1], ranked[other][1]

    def admit(self, child: M, standing: Standing, size: int, spacing: float) -> None:
        """A child replaces the members near it, unless one is better. Then the worst may go."""
        with self._lock:
            apart = self._distances(child, self.members) if self._ranked else np.empty(0)
            kept = [(standing, child)]
            for entry, is_near in zip(self._ranked, apart <= spacing, strict=True):
                if not is_near:
                    kept.append(entry)
                elif entry[0] < standing:
                    return
            self._ranked = sorted(kept, key=lambda entry: entry[0])[:size]
