"""Removes old runs in two steps, so that a person sees the list before anything goes."""

from collections.abc import Iterator, Sequence
from datetime import timedelta

from planner.model.errors import InputError
from planner.report.answers.figures import Figures
from planner.store import figures, pruning
from planner.store.database import Database

_MOST_DAYS = 36_500
_MOST_KEPT = 1_000_000
# Each batch is a transaction of its own, so that other writers get a turn.
_AT_ONCE = 50


def prunable(database: Database, days: float, keep: int, plant: str | None = None) -> list[Figures]:
    """The runs that are older than `days`, and not among their scenario's newest `keep`.

    It never lists one that has not ended, was ever published, or that anything builds on.
    """
    if not (0 <= days <= _MOST_DAYS and 0 <= keep <= _MOST_KEPT):
        raise InputError(
            f"The age must be from 0 to {_MOST_DAYS:,} days, and the runs kept 0 to {_MOST_KEPT:,}."
        )
    with database.reading() as connection:
        found = _batches(pruning.old_runs(connection, timedelta(days), keep, plant))
        return [Figures(**row) for batch in found for row in figures.of_runs(connection, batch)]


def prune(database: Database, run_ids: Sequence[int]) -> list[int]:
    """Gives the runs that were removed. One that has come into use since it was listed stays."""
    removed = []
    for batch in _batches(run_ids):
        with database.writing() as connection:
            removed += pruning.delete_runs(connection, batch)
    return removed


def _batches(run_ids: Sequence[int]) -> Iterator[Sequence[int]]:
    return (run_ids[first : first + _AT_ONCE] for first in range(0, len(run_ids), _AT_ONCE))
