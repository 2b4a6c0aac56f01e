"""What a method works with: its budget, and the best solution and bound so far."""

import math
import threading
import warnings
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

import numpy as np

from planner.engine.budget import Budget
from planner.model.notes import Note
from planner.model.plan import CurvePoint

S = TypeVar("S")

# Improvements closer together than this share one point of the curve.
_CURVE_STEP = 0.05
# The share by which sums of floats in another order may put a true bound above a value.
_ROUNDING = 1e-11


class FalseBoundWarning(RuntimeWarning):
    """A method gave a lower bound that a solution beats. That is a bug, and fails any test."""


def reaches(bound: float, value: float) -> bool:
    """Whether a bound meets a value, allowing for rounding in sums of floats."""
    return bound >= value or math.isclose(bound, value, rel_tol=1e-12, abs_tol=1e-9)


class Best(Generic[S]):
    """The best solution and lower bound so far, in the units that the user sees.

    Of solutions with one value, the lower `tie` wins. Once both are proved, the budget stops.
    """

    def __init__(self, budget: Budget) -> None:
        self.solution: S | None = None
        self.value = math.inf
        self.tie = math.inf
        self.bound = -math.inf
        self.tie_bound = 0.0
        self.curve: list[CurvePoint] = []
        #: Counts and remarks that the method adds to the result's metrics and notes.
        self.metrics: dict[str, float] = {}
        self.notes: list[Note] = []
        #: Whether a solution has beaten the bound. From then on, no bound is believed.
        self.refuted = False
        #: If values are differences of far larger sums, how large those are.
        self.magnitude = 0.0
        self._budget = budget
        self._lock = threading.Lock()

    @property
    def proved(self) -> bool:
        return self.solution is not None and not self.refuted and reaches(self.bound, self.value)

    def beaten_by(self, value: float, tie: float = 0.0) -> bool:
        if not reaches(value, self.value):
            return True
        return reaches(self.value, value) and tie < self.tie

    def offer(self, solution: S, value: float, tie: float = 0.0) -> bool:
        """Keeps the solution if it is the best so far. Nobody may change it afterwards."""
        with self._lock:
            if not self.beaten_by(value, tie):
                return False
            self.solution, self.value, self.tie = solution, float(value), float(tie)
            self._record()
            return True

    def raise_bound(self, bound: float = -math.inf, tie: float = 0.0) -> None:
        """Records that no solution is below `bound`, and no optimal one has a tie below `tie`."""
        with self._lock:
            self.bound, self.tie_bound = max(self.bound, float(bound)), max(self.tie_bound, tie)
            self._record()

    def standing(self) -> CurvePoint:
        # What is proved is within rounding of the value.
        bound = self.value if self.proved else self.bound
        return CurvePoint(
            self._budget.elapsed,
            None if self.solution is None else self.value,
            None if self.refuted or bound == -math.inf else bound,
        )

    def snapshot(self) -> tuple[S | None, CurvePoint]:
        """The solution and its standing, taken together while the method may be running."""
        with self._lock:
            return self.solution, self.standing()

    def _record(self) -> None:
        rounding = _ROUNDING * max(100, abs(self.value), self.magnitude)
        if not self.refuted and self.bound > self.value + rounding:
            self._refute()
        point = self.standing()
        if len(self.curve) > 1 and point.seconds - self.curve[-2].seconds < _CURVE_STEP:
            self.curve.pop()
        self.curve.append(point)
        if self.proved and reaches(self.tie_bound, self.tie):
            self._budget.stop()

    def _refute(self) -> None:
        self.refuted = True
        self.curve = [replace(point, bound=None) for point in self.curve]
        message = f"The lower bound {self.bound} is above a plan of {self.value}."
        warnings.warn(message, FalseBoundWarning, stacklevel=3)


@dataclass(frozen=True)
class Attempt(Generic[S]):
    """One try at a problem. A method returns nothing: it offers what it finds to `best`."""

    budget: Budget
    best: Best[S]
    threads: int = 1
    seed: int = 0
    options: Mapping[str, str] = field(default_factory=dict)

    def share(self, fraction: float, most_seconds: float = math.inf) -> "Attempt[S]":
        """The same attempt with a fraction of what is left, for one phase of a method."""
        return replace(self, budget=self.budget.share(fraction, most_seconds))

    def generator(self, stream: int = 0) -> np.random.Generator:
        return np.random.default_rng([self.seed, stream])

    def on_threads(self, work: Callable[[int], None]) -> None:
        """Calls `work` with each thread's number, side by side. If one fails, all stop."""

        def guarded(thread: int) -> None:
            try:
                work(thread)
            except BaseException:
                self.budget.stop()
                raise

        if self.threads == 1:
            work(0)
            return
        with ThreadPoolExecutor(self.threads) as pool:
            list(pool.map(guarded, range(self.threads)))
