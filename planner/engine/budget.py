"""The stop rule: seconds, iterations, or a request to stop."""

import math
import threading
from collections.abc import Callable

from planner.engine.stopwatch import solving_time


class Budget:
    """What a method may still spend. Its threads share it.

    An iteration is one small step of a method: a move, a node, or a rebuilt plan.
    """

    def __init__(
        self,
        seconds: float | None = None,
        iterations: int | None = None,
        clock: Callable[[], float] = solving_time,
        whole: "Budget | None" = None,
    ) -> None:
        self.seconds = seconds
        self.iterations = iterations
        self._clock = clock
        self._whole = whole
        self._began = clock()
        self._taken = 0
        self._stopped = False
        self._lock = threading.Lock()

    @property
    def elapsed(self) -> float:
        return self._clock() - self._began

    @property
    def seconds_left(self) -> float:
        return math.inf if self.seconds is None else max(0.0, self.seconds - self.elapsed)

    @property
    def iterations_left(self) -> int | None:
        return None if self.iterations is None else max(0, self.iterations - self._taken)

    @property
    def used(self) -> float:
        """From 0 to 1. It follows the iterations if they are limited, so that runs repeat."""
        if self.iterations is not None:
            return min(1.0, self._taken / max(1, self.iterations))
        return min(1.0, self.elapsed / self.seconds) if self.seconds else 0.0

    @property
    def stopped(self) -> bool:
        """Whether `stop` was called on this budget, or on one that it is a share of."""
        return self._stopped or (self._whole is not None and self._whole.stopped)

    @property
    def spent(self) -> bool:
        own = self._stopped or self.seconds_left == 0 or self.iterations_left == 0
        return own or (self._whole is not None and self._whole.spent)

    def stop(self) -> None:
        """Ends the method soon. It is safe from any thread, and from a signal handler."""
        self._stopped = True

    def take(self, iterations: int = 1) -> int:
        """Grants up to this many iterations, or 0 once the budget is spent."""
        with self._lock:
            if self.spent:
                return 0
            left = self.iterations_left
            granted = iterations if left is None else min(iterations, left)
            if self._whole is not None:
                granted = self._whole.take(granted)
            self._taken += granted
            return granted

    def share(self, fraction: float, most_seconds: float = math.inf) -> "Budget":
        """A fraction of what is left. What the share spends, this budget spends too."""
        left = self.iterations_left
        seconds = None if self.seconds is None else self.seconds_left
        if seconds is not None and left is None:
            seconds = min(most_seconds, fraction * seconds)
        iterations = None if left is None else math.ceil(fraction * left)
        return Budget(seconds, iterations, self._clock, self)
