"""The `assign` problem as matrices."""

from collections.abc import Iterator

import numpy as np

from planner.engine.jit import Floats, Ints
from planner.layout.flows import flows_of
from planner.layout.locations import Located, points
from planner.layout.notes import unread_notes
from planner.layout.options import require_at_most
from planner.layout.proving import require_small_tree
from planner.layout.quadratic.problem import quadratic, without_pinned
from planner.model.errors import Fault, InputError, listed
from planner.model.notes import Note, warning
from planner.model.plant import Plant
from planner.model.request import Basis, Request

MOST_FACILITIES = 1000
MOST_LOCATIONS = 2000


class Assign(Located):
    """Its slots are the locations in table order."""

    def __init__(self, plant: Plant, request: Request, basis: Basis) -> None:
        require_at_most(len(plant.facilities), MOST_FACILITIES, "facilities", "assign")
        require_at_most(len(plant.locations), MOST_LOCATIONS, "locations", "assign")
        flows = flows_of(plant, basis)
        super().__init__(plant, basis, plant.locations)
        require_small_tree(request, len(self.free_slots), "free locations")
        self.flow, self.distance = flows.expected, location_distances(plant)
        self.whole = quadratic(self.flow, self.distance, self.fixed)
        #: The problem of the free facilities and the free locations.
        self.open = without_pinned(self.whole, self.pinned)
        self.notes += [*flows.notes, *_distance_notes(plant), *unread_notes(plant, "assign")]

    def flow_cost(self, layout: Ints) -> float:
        return float((self.flow * self.distance[layout][:, layout]).sum())

    def narrowed(self, layout: Ints) -> Ints:
        """A whole layout as one of the `open` problem."""
        return np.searchsorted(self.free_slots, layout[self.free_facilities])

    def widened(self, layout: Ints) -> Ints:
        """A layout of the `open` problem as a whole one."""
        whole = self.pinned.copy()
        whole[self.free_facilities] = self.free_slots[layout]
        return whole


def location_distances(plant: Plant) -> Floats:
    """[from, to] in table order: the pair's row, or else x and y, or else the row back."""
    x, y = points(plant.locations).T
    across, down = np.abs(x[:, None] - x), np.abs(y[:, None] - y)
    straight = plant.settings.distance == "euclidean"
    distance: Floats = np.hypot(across, down) if straight else across + down
    np.fill_diagonal(distance, 0)
    index = {row.location: slot for slot, row in enumerate(plant.locations)}
    for row in plant.distances:
        distance[index[row.from_], index[row.to]] = row.distance
    distance = np.where(np.isnan(distance), distance.T, distance)
    if len(missing := np.argwhere(np.triu(np.isnan(distance)))):
        names = list(index)
        pairs = listed((f"{names[one]} to {names[other]}" for one, other in missing[:3]), 3)
        cause = (
            f"There is no distance for {len(missing):,} of the pairs of locations: {pairs}. "
            "Add their rows, or give the locations an x and a y."
        )
        raise InputError(Fault(cause, "distances"))
    return distance


def _distance_notes(plant: Plant) -> Iterator[Note]:
    if plant.settings.distance == "aisle" and not plant.distances:
        yield warning("unused.aisles")
    given = {(row.from_, row.to) for row in plant.distances}
    if one_way := sum((to, from_) not in given for from_, to in given):
        yield warning("locations.one_way", count=one_way)
