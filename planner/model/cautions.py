"""What is allowed in a valid plant, but is more likely a slip than meant."""

from collections.abc import Iterator
from operator import attrgetter

from planner.model.names import names_of
from planner.model.plant import Plant
from planner.model.validate import Flaw, Hints


def cautions(plant: Plant) -> Iterator[Flaw]:
    yield from _unused_facilities(plant)
    yield from _loose_material(plant)
    if plant.orders:
        yield from _no_times(plant)
        yield from _stranded_vehicles(plant)
        yield from _unplaced_facilities(plant)


def _unused_facilities(plant: Plant) -> Iterator[Flaw]:
    if "facilities" not in plant.implied or not plant.routings:
        return
    used = dict.fromkeys(row.facility for row in plant.routings)
    unused, hints = names_of(plant, "facility").keys() - used, Hints(used)
    for table, column in (("setups", "facility"), ("skills", "resource"), ("downtime", "resource")):
        for row, name in enumerate(map(attrgetter(column), plant.rows(table))):
            if name in unused:
                unused.remove(name)
                yield Flaw(f'No routing uses "{name}".{hints.to(name)}', table, row, column)


def _loose_material(plant: Plant) -> Iterator[Flaw]:
    """The first row of each sort that no plan will use."""
    components = dict.fromkeys(row.component for row in plant.components)
    orders = dict.fromkeys(row.order for row in plant.orders)
    for table, column, known, cause in (
        (
            "components",
            "part",
            plant.routes,
            "has no routing, so nothing is planned for its components",
        ),
        ("stock", "part", components, "is no part's component, so its stock is not used"),
        ("orders", "for_order", orders, "is not in orders, so this order supplies none"),
    ):
        names = list(map(attrgetter(column), plant.rows(table)))
        if loose := [name for name in dict.fromkeys(names) if name and name not in known]:
            others = f" So it is with {len(loose) - 1:,} more." * (len(loose) > 1)
            text = f'"{loose[0]}" {cause}.{Hints(known).to(loose[0])}{others}'
            yield Flaw(text, table, names.index(loose[0]), column)


def _no_times(plant: Plant) -> Iterator[Flaw]:
    if not plant.setups and all(row.takes_no_time and not row.wait_time for row in plant.routings):
        yield Flaw("No step takes any time. A schedule needs a run_time.", "routings")


def _stranded_vehicles(plant: Plant) -> Iterator[Flaw]:
    timed = {row.mover for row in plant.travel}
    timed |= {row.vehicle for row in plant.hauls if row.time is not None}
    for index, row in enumerate(plant.vehicles):
        if row.speed is None and not timed & {row.vehicle, "vehicles"}:
            cause = f'"{row.vehicle}" has no speed and no rows in travel, so it can make no trip.'
            yield Flaw(cause, "vehicles", index, "speed")


def _unplaced_facilities(plant: Plant) -> Iterator[Flaw]:
    """Where distances are all that the vehicles have to go by."""
    has_times = plant.travel or any(row.time is not None for row in plant.hauls)
    if has_times or not any(row.speed for row in plant.vehicles):
        return
    visited = {row.facility for row in plant.routings}
    visited.update(filter(None, (plant.settings.raw_store, plant.settings.finished_store)))
    unplaced = [
        (index, row.facility)
        for index, row in enumerate(plant.facilities)
        if visited & {row.facility, row.group} and None in (row.x, row.y)
    ]
    if unplaced:
        index, name = unplaced[0]
        others = f" So it is with {len(unplaced) - 1:,} more." * (len(unplaced) > 1)
        cause = f'"{name}" lacks x or y, so no vehicle can reach it.{others}'
        yield Flaw(cause, "facilities", index)
