"""Gathers a plant's plans over time."""

from planner.model.request import Request
from planner.report.answers.figures import Figures
from planner.report.answers.history import History
from planner.store import figures, runs
from planner.store.database import Database


def history(
    database: Database, plant: str, scenario: str | None = None, problem: str | None = None
) -> History:
    """With no scenario or problem named, it has them all."""
    if problem is not None:
        Request(problem=problem)
    with database.reading() as connection:
        rows = figures.of_history(connection, plant, scenario, problem)
        zone = runs.get_run(connection, rows[-1]["run"]).clock.zone.key if rows else "UTC"
    return History(plant, zone, tuple(Figures(**row) for row in rows))
