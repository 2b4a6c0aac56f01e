"""The clock of a solve, which stands still while kernels compile."""

import threading
import time


class _Compiler:
    """Adds up the time in which Numba is compiling. Compilations nest."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._depth = 0
        self._since = 0.0
        self._total = 0.0

    @property
    def busy(self) -> bool:
        return self._depth > 0

    def begin(self) -> None:
        with self._lock:
            if self._depth == 0:
                self._since = time.monotonic()
            self._depth += 1

    def end(self) -> None:
        with self._lock:
            self._depth -= 1
            if self._depth == 0:
                self._total += time.monotonic() - self._since

    def other_time(self) -> float:
        with self._lock:
            return (self._since if self._depth else time.monotonic()) - self._total


COMPILER = _Compiler()


def solving_time() -> float:
    """Seconds from an arbitrary origin, less those spent compiling."""
    return COMPILER.other_time()
