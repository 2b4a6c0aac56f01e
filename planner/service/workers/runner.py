"""The child process that executes a worker's runs, so that a crash takes only one attempt along.

For each line on its standard input it works off the queue, and then prints `IDLE`. SIGTERM hands
the run back. The end of its input means that its parent has died.
"""

import logging
import os
import signal
import sys
import threading

from planner.model.errors import PlannerError
from planner.service.jobs.settling import settle_firings
from planner.service.runs.execution import Execution, cause_of
from planner.service.runs.queueing import has_queued, take_back
from planner.service.workers.logs import log_to_stderr
from planner.service.workers.machine import claim_next, process_name
from planner.service.workers.slots import IDLE
from planner.store.database import Database, DatabaseError

_LOG = logging.getLogger("planner")
_POLL_SECONDS = 0.1
# Taken for good by an orphan, which must not claim the run that it has just given up.
_CLAIMING = threading.Lock()


def main() -> None:
    leaving, asked = threading.Event(), threading.Semaphore(0)
    for name in (signal.SIGINT, signal.SIGTERM):
        # The handler runs on the thread that may be holding the event's lock.
        signal.signal(name, lambda *_: threading.Thread(target=leaving.set).start())
    log_to_stderr()
    database = Database(os.environ["PLANNER_DATABASE_URL"])
    threading.Thread(target=_listen, args=(database, asked, leaving), daemon=True).start()
    while not leaving.is_set():
        if asked.acquire(timeout=_POLL_SECONDS):
            try:
                _work_off_the_queue(database, leaving)
            except DatabaseError as error:
                _LOG.error("%s", error)
            print(IDLE, flush=True)


def _work_off_the_queue(database: Database, leaving: threading.Event) -> None:
    while not leaving.is_set() and has_queued(database):
        with _CLAIMING:
            claim = claim_next(database, process_name())
        if claim is None:
            leaving.wait(_POLL_SECONDS)
            continue
        try:
            Execution(database, claim, leaving=leaving).run()
        except Exception as error:
            is_bug = not isinstance(error, PlannerError)
            _LOG.error("run %d: failed. %s", claim.run_id, cause_of(error), exc_info=is_bug)
        settle_firings(database)


def _listen(database: Database, asked: threading.Semaphore, leaving: threading.Event) -> None:
    # Unbuffered, as a daemon thread must hold no lock of sys.stdin when the interpreter ends.
    while os.read(sys.stdin.fileno(), 1):
        asked.release()
    _CLAIMING.acquire()
    try:
        take_back(database, process_name(), None if leaving.is_set() else "lost its worker")
    finally:
        os._exit(1)


if __name__ == "__main__":
    main()
