"""Travel times of the conveyor, the vehicles and the operators."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from planner.engine.jit import Floats, Ints
from planner.model.errors import InputError
from planner.model.plant import Plant
from planner.model.request import Basis
from planner.model.tables import Haul
from planner.schedule.problem.resources import Resources
from planner.schedule.records import NEVER, NONE, Records
from planner.schedule.shop import HAUL_TIMES

MOST_TRAVEL_TIMES = 50_000_000


@dataclass(frozen=True)
class Movers:
    """The arrays of the same names in `Shop`, and the haul class of each part that has its own."""

    ride: Ints
    drive: Ints
    walk: Ints
    haul_row: NDArray[np.int32]
    hauls: Records
    haul_class: dict[str | None, int]

    def loaded(self, haul_class: int) -> Ints:
        """The haul times [from, to, vehicle] for a class of parts, NEVER where there is none."""
        if len(self.hauls) == 0:
            return self.drive
        row = self.haul_row[haul_class]
        own = self.hauls["haul"][row]
        return np.where(row == NONE, NEVER, np.where(own == NEVER, self.drive, own))


def movers_of(plant: Plant, basis: Basis, resources: Resources) -> Movers:
    named = dict.fromkeys(row.part for row in plant.hauls if row.part is not None)
    haul_class: dict[str | None, int] = {part: n for n, part in enumerate(named, 1)}
    size = len(plant.facilities) ** 2 * (
        len(plant.vehicles) * (len(named) + 1) + len(plant.operators)
    )
    if size > MOST_TRAVEL_TIMES:
        raise InputError(
            f"The facilities, movers and parts in hauls make {size:,} travel times, and the limit "
            f"is {MOST_TRAVEL_TIMES:,}. Leave out what no order uses."
        )
    ways = _Ways(plant, basis, resources)
    speed = plant.settings.conveyor_speed
    has_conveyor = not plant.vehicles and (speed is not None or "conveyor" in ways.rows)
    ride = ways.times(speed, "conveyor") if has_conveyor else np.empty((0, 0), np.int64)
    drive = _stacked([ways.times(row.speed, "vehicles", row.vehicle) for row in plant.vehicles])
    walk = _stacked([ways.times(row.speed, "operators", row.operator) for row in plant.operators])
    walk[walk == NEVER] = 0
    return Movers(ride, drive, walk, *_hauls(plant, resources, haul_class), haul_class)


def _stacked(tables: list[Ints]) -> Ints:
    return np.stack(tables, axis=-1) if tables else np.empty((0, 0, 0), np.int64)


class _Ways:
    def __init__(self, plant: Plant, basis: Basis, resources: Resources) -> None:
        self._plant, self._basis, self._facility = plant, basis, resources.facility
        self.rows: dict[str, list[tuple[int, int, int]]] = {}
        for row in plant.travel:
            way = self._facility[row.from_], self._facility[row.to]
            self.rows.setdefault(row.mover, []).append((*way, plant.clock.milliseconds(row.time)))

    def times(self, speed: float | None, *movers: str) -> Ints:
        """Distance over speed, overridden by the rows of each of the movers in turn."""
        times = np.full((len(self._facility),) * 2, NEVER)
        if speed is not None:
            exact = self._distances * self._plant.clock.unit / speed / 1000
            known = ~np.isnan(exact)
            # Rounding first keeps a float's last digit from adding a second.
            times[known] = np.minimum(1000 * np.ceil(exact[known].round(6)), NEVER)
        for mover in movers:
            if mover in self.rows:
                origin, to, time = np.array(self.rows[mover]).T
                times[origin, to] = time
        np.fill_diagonal(times, 0)
        return times

    @cached_property
    def _distances(self) -> Floats:
        if self._basis.distances is not None:
            distances = np.full((len(self._facility),) * 2, np.nan)
            for (origin, to), distance in self._basis.distances.items():
                if origin in self._facility and to in self._facility:
                    distances[self._facility[origin], self._facility[to]] = distance
            return distances
        points = np.array([(row.x, row.y) for row in self._plant.facilities], np.float64)
        norm = 2 if self._plant.settings.distance == "euclidean" else 1
        return np.asarray(np.linalg.norm(points[:, None] - points[None], norm, axis=-1))


def _hauls(
    plant: Plant, resources: Resources, haul_class: dict[str | None, int]
) -> tuple[NDArray[np.int32], Records]:
    if not plant.hauls:
        return np.empty((0, 0, 0, 0), np.int32), np.empty(0, HAUL_TIMES)
    facilities, vehicles = len(plant.facilities), len(plant.vehicles)
    # Row 0 replaces nothing, and serves the vehicles that have no rows.
    haul_row = np.zeros((len(haul_class) + 1, facilities, facilities, vehicles), np.int32)
    haul_row[..., list({resources.vehicle[row.vehicle] for row in plant.hauls})] = NONE
    times = [(NEVER, NEVER, NEVER)]
    for row in sorted(plant.hauls, key=_specificity):
        haul_row[
            haul_class.get(row.part, slice(None)),
            resources.facility.get(row.from_, slice(None)),
            resources.facility.get(row.to, slice(None)),
            resources.vehicle[row.vehicle],
        ] = len(times)
        pickup, haul, dropoff = (
            NEVER if time is None else plant.clock.milliseconds(time)
            for time in (row.pickup_time, row.time, row.dropoff_time)
        )
        times.append((pickup, haul, dropoff))
    return haul_row, np.array(times, HAUL_TIMES)


def _specificity(row: Haul) -> tuple[int, ...]:
    given = row.part is not None, row.from_ is not None, row.to is not None
    return sum(given), *given
