"""Imports plants."""

from dataclasses import dataclass

from planner.formats import Reading
from planner.service.collector import collector_paused
from planner.service.scenarios.managing import broken_scenarios
from planner.store import revisions
from planner.store.database import Database


@dataclass(frozen=True)
class Imported:
    """The revision that holds what was imported. It is an old one if nothing `changed`."""

    plant: str
    revision: int
    changed: bool
    rows_added: int
    rows_removed: int
    notes: tuple[str, ...]


@collector_paused()
def import_plant(database: Database, reading: Reading, source: str | None = None) -> Imported:
    with database.writing() as connection:
        revision, is_new = revisions.save_revision(connection, reading.plant, source)
    counts = (revision.rows_added, revision.rows_removed) if is_new else (0, 0)
    notes = (*reading.notes, *(broken_scenarios(database, revision.plant) if is_new else ()))
    return Imported(revision.plant, revision.number, is_new, *counts, notes)


def plant_names(database: Database) -> list[str]:
    with database.reading() as connection:
        return revisions.plant_names(connection)
