"""Shows a solve's progress on standard error, and lets Ctrl-C end it with its best plan."""

import signal
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from planner.cli.rendering.output import remark
from planner.engine.budget import Budget
from planner.model.errors import InputError
from planner.model.plan import CurvePoint
from planner.model.request import Request
from planner.report.verdicts import telling
from planner.report.wording import number
from planner.service.runs.queueing import cancel
from planner.service.solving import Solve
from planner.store.database import Database
from planner.store.runs import Run

# A log gets a line this often, where a terminal has one line redrawn.
_LOG_SECONDS = 5.0
_COMPILING = "Compiling the solver. This happens once, and does not count towards the time limit."


class Progress:
    """`watch` is for a solve in this process, and `follow` for a run in another."""

    def __init__(self, database: Database, exits: ExitStack) -> None:
        self.interrupted = False
        self._database = database
        self._said: set[str] = set()
        self._logged = time.monotonic()
        self._live = None
        if sys.stderr.isatty():
            from rich.console import Console

            console = Console(stderr=True, markup=False, highlight=False)
            self._live = exits.enter_context(console.status("Starting"))

    def interrupt(self, *_: object) -> None:
        self.interrupted = True

    def watch(self, solve: Solve) -> None:
        if self.interrupted:
            solve.stop()
            when = " once the compiler is done" if solve.compiling else ""
            self._say_once(f"Stopping{when}, with the best plan so far.")
        elif solve.compiling:
            self._say_once(_COMPILING)
        if not solve.compiling:
            self._show(f"{_left(solve.budget)}, {_best(solve.request, solve.standing)}")
        elif self._live is not None:
            self._live.update("Compiling")

    def follow(self, run: Run) -> None:
        if self.interrupted:
            self._say_once("Cancelling, with the best plan so far.")
            # It may have ended in this very moment.
            with suppress(InputError):
                cancel(self._database, run.id)
        if run.state == "queued":
            self._show(f"Run {run.id} is waiting for a worker")
        else:
            self._show(f"Run {run.id}: {run.seconds or 0:.0f} s so far, {_best(run.request, run)}")

    def _show(self, line: str) -> None:
        if self._live is not None:
            self._live.update(line)
        elif time.monotonic() - self._logged >= _LOG_SECONDS:
            self._logged = time.monotonic()
            remark(line)

    def _say_once(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            remark(text)


@contextmanager
def progress(database: Database) -> Iterator[Progress]:
    """Inside the block, no signal cuts the storing of a plan short."""
    with ExitStack() as exits:
        shown = Progress(database, exits)
        for name in (signal.SIGINT, signal.SIGTERM):
            exits.callback(signal.signal, name, signal.signal(name, shown.interrupt))
        yield shown


def _left(budget: Budget) -> str:
    if budget.seconds is None:
        return f"{budget.used:.0%} done"
    return f"{budget.seconds_left:.0f} s left"


def _best(request: Request, standing: CurvePoint | Run) -> str:
    best = "no plan yet"
    if standing.objective is not None:
        best = f"best {request.objective} {number(standing.objective)}"
    bound = telling(standing.bound)
    return best if bound is None else f"{best}, bound {number(bound)}"
