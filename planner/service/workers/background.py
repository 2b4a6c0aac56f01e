"""The work that nobody asks for: taking runs, recovering lost ones, and firing due jobs."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from queue import SimpleQueue
from typing import Self

from planner.model.errors import PlannerError
from planner.service.jobs.firing import fire_due
from planner.service.jobs.settling import settle_firings
from planner.service.runs.managing import get_run
from planner.service.runs.queueing import has_queued, recover_lost
from planner.service.workers.broker import broker_url
from planner.service.workers.machine import machine_name, process_name
from planner.service.workers.slots import Slot
from planner.service.workers.tuning import tuning
from planner.store import workers
from planner.store.claims import writing_within
from planner.store.database import Database
from planner.store.workers import Worker

_LOG = logging.getLogger("planner")
_POLL_SECONDS = 0.25
_FIRING_SECONDS = 2.0
_JOIN_SECONDS = 2.0


@dataclass(frozen=True)
class Duties:
    """How many runs a process executes at once, and whether it fires jobs. All of them patrol."""

    slots: int
    fires_jobs: bool

    @classmethod
    def of_server(cls) -> Self:
        """With no broker, the web app needs no other process."""
        alone = broker_url() is None
        return cls(slots=int(alone), fires_jobs=alone)


class Background:
    """Does its duties on threads of its own, from `start` to `close` or inside a `with` block."""

    def __init__(self, database: Database, duties: Duties) -> None:
        self._database = database
        self._tuning = tuning()
        self._worker = Worker(process_name(), machine_name(), duties.slots, duties.fires_jobs)
        self._slots = [Slot(database) for _ in range(duties.slots)]
        self._free: SimpleQueue[Slot] = SimpleQueue()
        self._closing = threading.Event()
        self._threads: list[threading.Thread] = []

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def start(self) -> None:
        """Raises an error if the database cannot be used. Later outages are waited out."""
        self._check_in()
        _LOG.info("%s is ready on %s", self._worker.name, self._database.name)
        patrol = self._tuning.patrol.total_seconds()
        self._repeat(self._patrol, patrol)
        if self._worker.fires_jobs:
            self._repeat(lambda: fire_due(self._database), min(patrol, _FIRING_SECONDS))
        for slot in self._slots:
            self._free.put(slot)
            # With a broker, this finds only the runs whose message was lost.
            self._repeat(self._look_for_work, patrol if broker_url() else _POLL_SECONDS)

    def work_for(self, run_id: int) -> None:
        """Answers a message. If the run is no longer queued, the message came late or twice."""
        try:
            if get_run(self._database, run_id).state == "queued":
                self._work()
        except PlannerError as error:
            _LOG.warning("run %d: its message is dropped. %s", run_id, error)

    def _work(self) -> None:
        """Works off the queue in a free slot, most urgent run first."""
        slot = self._free.get()
        try:
            while not self._closing.is_set() and has_queued(self._database):
                slot.work()
                self._closing.wait(_POLL_SECONDS if has_queued(self._database) else 0)
        finally:
            self._free.put(slot)

    def close(self) -> None:
        """Hands back the runs that are being executed, each with its best plan."""
        if self._closing.is_set():
            return
        self._closing.set()
        for slot in self._slots:
            slot.ask_to_close()
        for slot in self._slots:
            slot.close()
        for thread in self._threads:
            thread.join(_JOIN_SECONDS)
        with suppress(PlannerError), self._database.writing() as connection:
            workers.check_out(connection, self._worker)

    def _look_for_work(self) -> None:
        if not self._free.empty() and has_queued(self._database):
            self._work()

    def _patrol(self) -> None:
        self._check_in()
        recover_lost(self._database)
        settle_firings(self._database)

    def _check_in(self) -> None:
        lease = max(self._tuning.lease, 3 * self._tuning.patrol)
        with writing_within(self._database, lease) as connection:
            workers.check_in(connection, self._worker, lease)

    def _repeat(self, duty: Callable[[], None], seconds: float) -> None:
        def loop() -> None:
            while not self._closing.is_set():
                pause = seconds
                try:
                    duty()
                except Exception as error:
                    _LOG.error("%s", error, exc_info=not isinstance(error, PlannerError))
                    pause = self._tuning.patrol.total_seconds()
                self._closing.wait(pause)

        self._threads.append(threading.Thread(target=loop, daemon=True))
        self._threads[-1].start()
