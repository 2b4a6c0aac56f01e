"""A scenario's changes: how they are written, and what they do to a plant."""

from planner.service.scenarios.changes.applying import ChangeError, changed
from planner.service.scenarios.changes.spelling import change_text, read_change, read_changes

__all__ = ["ChangeError", "change_text", "changed", "read_change", "read_changes"]
