"""A worker's place for one run at a time: a child process that keeps its solvers loaded."""

import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress

from planner.service.runs.queueing import take_back
from planner.service.workers.machine import process_name
from planner.store.database import Database

IDLE = "idle"
#: How long a child has to save its plan and hand its run back.
_LEAVING_SECONDS = 5


class Slot:
    """Starts its child when it is first needed, and again after a crash."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._child: subprocess.Popen[bytes] | None = None
        self._closed = False
        self._changing = threading.Lock()

    def work(self) -> None:
        """Returns once the queue is empty or the slot is closed, or if the child has died."""
        with self._changing:
            if self._closed:
                return
            if self._child is None or self._child.poll() is not None:
                self._child = self._start()
            child = self._child
        assert child.stdin is not None and child.stdout is not None
        with suppress(OSError):
            child.stdin.write(b"\n")
        if IDLE.encode() not in map(bytes.strip, child.stdout):
            ending = _ending(child.wait())
            take_back(self._database, process_name(child.pid), None if self._closed else ending)

    def ask_to_close(self) -> None:
        with self._changing:
            self._closed = True
            if self._child is not None:
                self._child.terminate()

    def close(self) -> None:
        self.ask_to_close()
        if self._child is not None:
            with suppress(subprocess.TimeoutExpired):
                self._child.wait(_LEAVING_SECONDS)
            self._child.kill()
            self._child.wait()

    def _start(self) -> subprocess.Popen[bytes]:
        url = self._database.url
        address = url.database if self._database.is_sqlite else url.render_as_string(False)
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "planner.service.workers.runner"],
            env=os.environ | {"PLANNER_DATABASE_URL": str(address)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
        )


def _ending(status: int) -> str:
    if status >= 0:
        return f"ended with status {status}"
    hint = ", as happens when memory runs out" if -status == signal.SIGKILL else ""
    return f"was ended by signal {-status}{hint}"
