"""How far apart the facilities stand in a stored layout, for the travel times of a schedule."""

from collections.abc import Mapping

from planner.model.errors import InputError
from planner.model.plan import Plan
from planner.model.plant import Plant


def between(plant: Plant, problem: str, plan: Plan) -> dict[tuple[str, str], float]:
    """The distance for every (from, to) of the facilities that the plan places.

    `plant` is the plant that the layout was made for. A loop's distances are one way.
    """
    # Each branch imports what it needs, as the solvers' modules are slow to load.
    if problem in ("floor", "cells"):
        from planner.layout.floor.measure import placement_distances

        measure = plant.settings.distance if problem == "floor" else "rectilinear"
        return placement_distances(plant, plan.placements, measure)
    if problem == "line":
        along = {row.facility: row.x or 0.0 for row in plan.placements}
        return {(one, other): abs(along[one] - along[other]) for one in along for other in along}
    index, distance = _location_table(plant, problem)
    slots = {row.facility: index.get(row.location or "", -1) for row in plan.placements}
    if lost := sorted({row.location or "" for row in plan.placements} - index.keys()):
        raise InputError(
            f"The layout uses {', '.join(lost)}, which the plant's locations do not have. "
            "Lay the plant out again, and adopt that run."
        )
    return {(one, other): distance[slots[one]][slots[other]] for one in slots for other in slots}


def _location_table(plant: Plant, problem: str) -> tuple[Mapping[str, int], list[list[float]]]:
    from planner.layout.assign.problem import location_distances
    from planner.layout.loop.problem import circuit

    if problem == "loop":
        locations, position, length = circuit(plant)
        distance = (position - position[:, None]) % length
    else:
        locations, distance = list(plant.locations), location_distances(plant)
    return {row.location: slot for slot, row in enumerate(locations)}, distance.tolist()
