"""The periods and limits of background work, which the environment may change."""

import math
import os
from dataclasses import dataclass
from datetime import timedelta

from planner.model.errors import InputError

_LARGEST = 1_000_000


@dataclass(frozen=True)
class Tuning:
    #: How long a run's holder may be silent before the run counts as lost.
    lease: timedelta
    #: How often lost runs are looked for.
    patrol: timedelta
    #: How often a run may be lost before it fails.
    attempts: int
    #: The machine's cores, if the operating system's count is not to be used.
    cores: int | None
    #: The threads of a worker's run, if it is not to have an even share of the cores.
    threads: int | None

    @property
    def beat_seconds(self) -> float:
        """Between two renewals of a lease, each of which looks at the cancel flag."""
        return min(1.0, self.lease.total_seconds() / 5)

    @property
    def save_seconds(self) -> float:
        """Between two savings of a run's best plan."""
        return self.lease.total_seconds() / 6


def tuning() -> Tuning:
    return Tuning(
        lease=timedelta(seconds=_setting("PLANNER_LEASE_SECONDS", float) or 60),
        patrol=timedelta(seconds=_setting("PLANNER_SWEEP_SECONDS", float) or 10),
        attempts=int(_setting("PLANNER_ATTEMPTS", int)) or 3,
        cores=int(_setting("PLANNER_CORES", int)) or None,
        threads=int(_setting("PLANNER_WORKER_THREADS", int)) or None,
    )


def _setting(name: str, kind: type[int] | type[float]) -> float:
    """A positive number, or 0 if the variable is not set."""
    if not (text := os.environ.get(name, "").strip()):
        return 0
    try:
        value = kind(text)
    except ValueError:
        value = math.nan
    if not 0 < value <= _LARGEST:
        number = "whole number" if kind is int else "number"
        raise InputError(f'{name} must be a {number} above 0 and up to {_LARGEST:,}, not "{text}".')
    return value
