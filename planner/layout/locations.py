"""The problems whose slots are locations: `assign` and `loop`."""

from collections.abc import Iterator, Sequence

import numpy as np

from planner.engine.jit import Floats, Ints
from planner.layout.notes import facility_keys
from planner.layout.slots import Slotted, ranks_today
from planner.model.errors import Fault, InputError, not_one_of
from planner.model.notes import warning
from planner.model.plan import Placement
from planner.model.plant import Plant
from planner.model.request import Basis
from planner.model.tables import Facility, Location


class Located(Slotted):
    """A layout problem over locations, with the pins and today's places that refer to them."""

    def __init__(self, plant: Plant, basis: Basis, locations: Sequence[Location]) -> None:
        self.locations = locations
        index = {row.location: slot for slot, row in enumerate(locations)}
        mapped = not np.isnan(points(locations)).all()
        today = _nearest(plant, locations) if mapped else ranks_today(plant)
        super().__init__(plant, list(index), dict(_pins(plant, index)), today, basis)
        if today and not mapped and plant.locations:
            self.notes.append(warning("today.ranked_by_x"))
        for slot in np.flatnonzero(np.bincount(list(today.values()), minlength=1) > 1).tolist():
            rows = facility_keys(name for name, nearest in today.items() if nearest == slot)
            self.notes.append(warning("today.one_location", *rows, location=self.slots[slot]))

    def placements(self, layout: Ints) -> Iterator[Placement]:
        places = points(self.locations)
        for name, slot in zip(self.names, layout, strict=True):
            x, y = (None, None) if np.isnan(places[slot, 0]) else places[slot].tolist()
            yield Placement(name, location=self.slots[slot], x=x, y=y)


def points(rows: Sequence[Facility | Location]) -> Floats:
    """The x and y of each row. One blank is 0, and two are not a number."""
    return np.array(
        [
            (np.nan, np.nan) if row.x is None and row.y is None else (row.x or 0, row.y or 0)
            for row in rows
        ],
        float,
    )


def _nearest(plant: Plant, locations: Sequence[Location]) -> dict[str, int]:
    places = points(locations)
    return {
        row.facility: int(np.nanargmin(((places - point) ** 2).sum(axis=1)))
        for row, point in zip(plant.facilities, points(plant.facilities), strict=True)
        if not np.isnan(point[0])
    }


def _pins(plant: Plant, index: dict[str, int]) -> Iterator[tuple[str, int]]:
    for row in plant.facilities:
        if row.location in index:
            yield row.facility, index[row.location]
        elif row.location is not None:
            cause = f"{row.facility}: {not_one_of(row.location, 'a location', index)}"
            raise InputError(Fault(cause, "facilities", column="location"))
