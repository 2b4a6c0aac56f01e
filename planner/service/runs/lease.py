"""Holds a claim while its run is loaded, compiled, solved and stored."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Self, TypeVar

import sqlalchemy as sa

from planner.model.plan import CurvePoint
from planner.service.workers.tuning import tuning
from planner.store import claims, queue
from planner.store.claims import Claim
from planner.store.database import Database, DatabaseError

T = TypeVar("T")

_LOG = logging.getLogger("planner")


class Lease:
    """Renews the claim from a thread of its own, and learns what has become of the run."""

    def __init__(self, database: Database, claim: Claim) -> None:
        self.claim = claim
        self.tuning = tuning()
        #: Goes into the run's row at each renewal, for those who follow it.
        self.standing: CurvePoint | None = None
        self.lost = False
        self.cancelled = False
        self.must_make_way = False
        self._database = database
        self._released = threading.Event()
        self._thread = threading.Thread(target=self._keep, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._released.set()
        self._thread.join()

    def write(self, change: Callable[[sa.Connection], T]) -> T:
        with claims.writing_within(self._database, self.tuning.lease) as connection:
            return change(connection)

    def persist(self, work: Callable[[], T]) -> T:
        """Tries again after a dropped connection, for as long as the lease could still hold."""
        deadline = time.monotonic() + self.tuning.lease.total_seconds()
        while True:
            try:
                return work()
            except DatabaseError as error:
                if self._database.is_sqlite or time.monotonic() > deadline:
                    raise
                _LOG.warning("run %d: trying again. %s", self.claim.run_id, error)
                time.sleep(self.tuning.beat_seconds)

    def _keep(self) -> None:
        while not self.lost and not self._released.wait(self.tuning.beat_seconds):
            try:
                self.write(self._renew)
            except DatabaseError as error:
                _LOG.warning("run %d: its lease was not renewed. %s", self.claim.run_id, error)

    def _renew(self, connection: sa.Connection) -> None:
        claim, point = self.claim, self.standing
        standing = point and {
            "objective": point.objective,
            "bound": point.bound,
            "seconds": round(point.seconds, 3),
        }
        if not claims.renew(connection, claim, self.tuning.lease, **standing or {}):
            self.lost = True
            return
        self.cancelled = claims.is_cancelled(connection, claim.run_id)
        # Only a worker has other work to turn to.
        if claim.cores is not None and not self.must_make_way:
            self.must_make_way = queue.must_make_way(connection, claim.run_id, self.tuning.patrol)
