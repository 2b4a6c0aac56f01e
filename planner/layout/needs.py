"""What each layout problem says about a plant that does not have the tables for it."""

from collections.abc import Iterator

from planner.model.plant import Plant
from planner.model.request import Request


def lacks_traffic(plant: Plant, request: Request) -> Iterator[str]:
    is_routed = plant.routings and (plant.demand or plant.orders)
    if not (plant.flows or is_routed or "flows_from" in request.options):
        yield "A layout needs a flows table, or routings with demand or orders."


def lacks_for_line(plant: Plant, request: Request) -> Iterator[str]:
    yield from lacks_traffic(plant, request)
    asked = request.method if request.method == "best-forecast" else request.objective or "cost"
    if asked != "cost" and (not plant.forecasts or "flows_from" in request.options):
        yield f"{asked} needs a forecasts table, and flows or demand for each forecast."


def lacks_for_assign(plant: Plant, request: Request) -> Iterator[str]:
    yield from lacks_traffic(plant, request)
    if not plant.locations:
        yield "assign needs a locations table with x and y, or a distances table."


def lacks_for_cells(plant: Plant, request: Request) -> Iterator[str]:
    yield from lacks_traffic(plant, request)
    if not plant.routings and all(row.cell is None for row in plant.facilities):
        yield (
            "No facility has a cell, and there are no routings to form cells from. "
            "Fill in the column cell of facilities, or add routings."
        )


def lacks_for_floor(plant: Plant, request: Request) -> Iterator[str]:
    yield from lacks_traffic(plant, request)
    if not plant.floor:
        yield (
            "The floor problem needs a floor table with the columns blocks and use. "
            'The row "A1:T12, floor" is a hall of 20 by 12 blocks.'
        )
