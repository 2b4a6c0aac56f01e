"""The remarks that several layout problems make, so that each has one wording."""

from collections.abc import Container, Iterable, Iterator, Sequence

from planner.model.plant import Plant

SWAPS_CUT_SHORT = "The swaps were cut short, so more of them may still help."

# The facility columns that place a facility, and the problems that read each.
_READ_BY = {
    "position": ("line",),
    "location": ("assign", "loop"),
    "region": ("floor",),
    "place_cost": ("floor",),
}


def listed(names: Iterable[str], most: int = 8) -> str:
    """The names for a message, cut short if there are many."""
    every = list(names)
    more = f" and {len(every) - most:,} more" if len(every) > most else ""
    return ", ".join(every[:most]) + more


def count_cut_short(layouts: int) -> str:
    return f"The count was cut short: at least {layouts:,} layouts fit."


def unread_notes(plant: Plant, problem: str) -> Iterator[str]:
    """A note for each pin or placing cost that only another layout problem honours."""
    for column, problems in _READ_BY.items():
        given = [row.facility for row in plant.facilities if getattr(row, column)]
        if given and problem not in problems:
            yield (
                f"The {column} of {listed(given)} counts in {' and '.join(problems)} only, "
                f"not in {problem}."
            )
    if plant.sites and problem != "floor":
        yield f"The sites table counts in floor only, not in {problem}."


def unpaid_move_notes(plant: Plant, today: Container[str]) -> Iterator[str]:
    """`today` holds the facilities that have a place today."""
    rows = plant.facilities
    if unpaid := [row.facility for row in rows if row.move_cost and row.facility not in today]:
        yield f"The move_cost of {listed(unpaid)} is not paid: x and y give no place today."


def unknown_cost_notes(plant: Plant, placeless: Sequence[str]) -> Iterator[str]:
    """A plant in which nothing has a place today is a new one, and needs no remark."""
    if 0 < len(placeless) < len(plant.facilities):
        yield f"Today's cost is unknown, for want of the x and y of {listed(placeless)}."
