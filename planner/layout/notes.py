"""The notes that several layout problems make."""

from collections.abc import Container, Iterable, Iterator, Sequence

from planner.model.notes import Note, RowKey, row_keys, warning
from planner.model.plant import Plant

# The facility columns that place a facility, and the problems that read each.
_READ_BY = {
    "position": ("line",),
    "location": ("assign", "loop"),
    "region": ("floor",),
    "place_cost": ("floor",),
}


def facility_keys(names: Iterable[str]) -> list[RowKey]:
    return row_keys("facilities", "facility", names)


def unread_notes(plant: Plant, problem: str) -> Iterator[Note]:
    """A note for each pin or placing cost that only another layout problem honours."""
    for column, problems in _READ_BY.items():
        given = facility_keys(row.facility for row in plant.facilities if getattr(row, column))
        if given and problem not in problems:
            yield warning("unused.column", *given, column=column, read_by=problems, problem=problem)
    if plant.sites and problem != "floor":
        yield warning("unused.sites", problem=problem)


def unpaid_move_notes(plant: Plant, today: Container[str]) -> Iterator[Note]:
    """`today` holds the facilities that have a place today."""
    rows = plant.facilities
    if unpaid := [row.facility for row in rows if row.move_cost and row.facility not in today]:
        yield warning("unused.move_cost", *facility_keys(unpaid))


def unknown_cost_notes(plant: Plant, placeless: Sequence[str]) -> Iterator[Note]:
    """A plant in which nothing has a place today is a new one, and needs no remark."""
    if 0 < len(placeless) < len(plant.facilities):
        yield warning("today.cost_unknown", *facility_keys(placeless))
