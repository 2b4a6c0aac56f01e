"""Names this process and its machine, and shares the machine's cores among its workers."""

import os
import socket
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path

from planner.service.solving import core_count
from planner.service.workers.tuning import tuning
from planner.store import claims, queue
from planner.store.claims import Claim
from planner.store.database import Database
from planner.store.workers import live_workers


def process_name(pid: int | None = None) -> str:
    return f"{socket.gethostname()}:{pid or os.getpid()}"


@cache
def machine_name() -> str:
    """The same for all processes that compete for the same cores, in whatever container."""
    identity = socket.gethostname()
    with suppress(OSError, AttributeError):
        boot = Path("/proc/sys/kernel/random/boot_id").read_text()
        identity = f"{boot}{sorted(os.sched_getaffinity(0))}"
    return sha256(identity.encode()).hexdigest()[:12]


def claim_next(database: Database, worker: str) -> Claim | None:
    """Takes the most urgent run and cores for it, unless there is no run or no free core."""
    settings, machine = tuning(), machine_name()
    cores = settings.cores or core_count()
    with claims.writing_within(database, settings.lease) as connection:
        free = cores - queue.cores_in_use(connection, machine)
        if free < 1 or (first := queue.next_run(connection)) is None:
            return None
        slots = sum(other.slots for other in live_workers(connection) if other.machine == machine)
        share = settings.threads or max(1, cores // max(1, slots))
        granted = min(first.threads or share, settings.threads or cores, free)
        return claims.claim_run(connection, first.run_id, worker, settings.lease, machine, granted)
