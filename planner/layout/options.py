"""The options, limits and remarks that the layout problems have in common."""

from collections.abc import Iterable

from planner.engine.kind import Option
from planner.model.errors import InputError
from planner.model.plant import Plant

FLOWS_FROM = Option("A stored schedule, whose trips replace the plant's flows.")

# The facility columns that place a facility, and the problems that read each.
_READ_BY = {
    "position": ("line",),
    "location": ("assign", "loop"),
    "region": ("floor",),
    "place_cost": ("floor",),
}


def enumerate_option(*methods: str) -> Option:
    """The option `enumerate`, for the methods that search a tree."""
    return Option("Visit and count every layout that fits.", ("true", "false"), methods)


def require_at_most(count: int, limit: int, what: str, taker: str, way_out: str = "") -> None:
    """Refuses a plant that is too large for a problem or a method."""
    if count > limit:
        cause = f"{taker} takes at most {limit:,} {what}, and this plant has {count:,}. {way_out}"
        raise InputError(cause.strip())


def listed(names: Iterable[str], most: int = 8) -> str:
    """The names for a message, cut short if there are many."""
    every = list(names)
    more = f" and {len(every) - most:,} more" if len(every) > most else ""
    return ", ".join(every[:most]) + more


def unread_notes(plant: Plant, problem: str) -> tuple[str, ...]:
    """A note for each pin or placing cost that only another layout problem honours."""
    notes = []
    for column, problems in _READ_BY.items():
        given = [row.facility for row in plant.facilities if getattr(row, column)]
        if given and problem not in problems:
            notes.append(
                f"The {column} of {listed(given)} counts in {' and '.join(problems)} only, "
                f"not in {problem}."
            )
    if plant.sites and problem != "floor":
        notes.append(f"The sites table counts in floor only, not in {problem}.")
    return tuple(notes)
