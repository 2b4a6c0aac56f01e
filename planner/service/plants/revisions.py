"""Lists a plant's revisions, and says what changed between two."""

from planner.report.answers.differences import RevisionDifferences
from planner.service.plants.differences import differences
from planner.service.runs.inputs import load_plant
from planner.store import revisions
from planner.store.database import Database
from planner.store.revisions import Revision


def list_revisions(database: Database, plant: str) -> list[Revision]:
    """Newest first."""
    with database.reading() as connection:
        return revisions.list_revisions(connection, plant)


def revision_differences(
    database: Database, plant: str, before: int | None = None, after: int | None = None
) -> RevisionDifferences:
    """`after` is by default the newest, and `before` the one before `after`."""
    with database.reading() as connection:
        after = revisions.get_revision(connection, plant, after).number
        before = max(after - 1, 1) if before is None else before
        revisions.get_revision(connection, plant, before)
    found = differences(load_plant(database, plant, before), load_plant(database, plant, after))
    return RevisionDifferences(plant, before, after, found)
