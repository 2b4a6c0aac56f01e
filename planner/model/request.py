"""What a solve is asked to do, and what it builds on besides the plant."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from planner.model.errors import InputError, not_one_of
from planner.model.plan import Plan
from planner.model.tables import Flow

PROBLEMS = ("schedule", "line", "loop", "assign", "cells", "floor")
DEFAULT_TIME_LIMIT = 10.0
MOST_THREADS = 256


@dataclass(frozen=True, kw_only=True)
class Request:
    """None leaves the choice to the problem, or to the machine.

    With `iterations` and no `time_limit`, the clock plays no part.
    """

    problem: str = "schedule"
    method: str = "auto"
    objective: str | None = None
    options: Mapping[str, str] = field(default_factory=dict)
    time_limit: float | None = None
    iterations: int | None = None
    threads: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        if self.problem not in PROBLEMS:
            raise InputError(not_one_of(self.problem, "a problem", PROBLEMS))
        if self.time_limit is not None and not 0 < self.time_limit < math.inf:
            raise InputError("The time limit must be a number of seconds above 0.")
        for name, value, least, most in (
            ("iterations", self.iterations, 1, 2**31 - 1),
            ("threads", self.threads, 1, MOST_THREADS),
            ("seed", self.seed, 0, 2**31 - 1),
        ):
            if value is not None and not least <= value <= most:
                raise InputError(f"The {name} must be from {least} to {most:,}, not {value}.")

    @property
    def seconds(self) -> float | None:
        """The time limit that applies, if any does."""
        if self.time_limit is None and self.iterations is None:
            return DEFAULT_TIME_LIMIT
        return self.time_limit


@dataclass(frozen=True, kw_only=True)
class Basis:
    """What other runs contribute to a solve. Instants are in the plant's unit, from time zero."""

    #: No work is planned before this instant.
    now: float = 0.0
    #: The plan to start from, and to stay close to. It may be for an older revision.
    start: Plan | None = None
    #: The start plan's operations that begin before this instant stay where they are.
    freeze_until: float | None = None
    #: Facility to facility in an adopted layout. They replace the distances from `x` and `y`.
    distances: Mapping[tuple[str, str], float] | None = None
    #: The trips of the schedule that `flows_from` names. They replace the plant's flows.
    flows: tuple[Flow, ...] | None = None
    #: The layout that `cells_from` names.
    cells: Plan | None = None
    #: Where an earlier attempt at the same run had got to. Nothing is frozen or measured by it.
    draft: Plan | None = None

    @property
    def warm_start(self) -> Plan | None:
        """The best plan known, for a method that only wants somewhere to begin."""
        return self.draft or self.start
