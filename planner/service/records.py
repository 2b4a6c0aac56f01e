"""The frozen records and the errors that the service hands out, for the layers above it."""

from planner.formats import FORMATS, Upload
from planner.formats.values.conventions import CONVENTIONS
from planner.store.database import Database, DatabaseError
from planner.store.firings import Firing
from planner.store.jobs import Job
from planner.store.revisions import BASE, Revision
from planner.store.runs import Run, State

__all__ = [
    "BASE",
    "CONVENTIONS",
    "FORMATS",
    "Database",
    "DatabaseError",
    "Firing",
    "Job",
    "Revision",
    "Run",
    "State",
    "Upload",
]
