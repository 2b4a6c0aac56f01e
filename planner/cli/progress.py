"""Shows a solve's progress on standard error, and lets Ctrl-C end it with its best plan."""

import signal
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from planner.cli.output import remark
from planner.report.wording import number
from planner.service.execution import Watch
from planner.service.solving import Solve

# A log gets a line this often, where a terminal has one line redrawn.
_LOG_SECONDS = 5.0
_COMPILING = "Compiling the solver. This happens once, and does not count towards the time limit."


class _Progress:
    def __init__(self, exits: ExitStack) -> None:
        self._interrupted = False
        self._said: set[str] = set()
        self._logged = time.monotonic()
        self._live = None
        if sys.stderr.isatty():
            from rich.console import Console

            console = Console(stderr=True, markup=False, highlight=False)
            self._live = exits.enter_context(console.status("Starting"))

    def interrupt(self, *_: object) -> None:
        self._interrupted = True

    def watch(self, solve: Solve) -> None:
        if self._interrupted:
            solve.stop()
            when = " once the compiler is done" if solve.compiling else ""
            self._say_once(f"Stopping{when}, with the best plan so far.")
        elif solve.compiling:
            self._say_once(_COMPILING)
        if self._live is not None:
            self._live.update("Compiling" if solve.compiling else _standing(solve))
        elif not solve.compiling and time.monotonic() - self._logged >= _LOG_SECONDS:
            self._logged = time.monotonic()
            remark(_standing(solve))

    def _say_once(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            remark(text)


@contextmanager
def progress() -> Iterator[Watch]:
    """A watcher for one solve. Inside the block, no signal cuts the storing of a plan short."""
    with ExitStack() as exits:
        shown = _Progress(exits)
        for name in (signal.SIGINT, signal.SIGTERM):
            exits.callback(signal.signal, name, signal.signal(name, shown.interrupt))
        yield shown.watch


def _standing(solve: Solve) -> str:
    budget, standing = solve.budget, solve.standing
    left = (
        f"{budget.used:.0%} done" if budget.seconds is None else f"{budget.seconds_left:.0f} s left"
    )
    best = "no plan yet"
    if standing.objective is not None:
        best = f"best {solve.request.objective} {number(standing.objective)}"
    bound = "" if standing.bound is None else f", bound {number(standing.bound)}"
    return f"{left}, {best}{bound}"
