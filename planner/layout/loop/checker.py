"""Checks a `loop` layout, and the routes chosen for it, against the tables."""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise

from planner.layout.checking import differs, flow_cost, traffic, volumes
from planner.layout.slot_checking import layouts, location_rules
from planner.model.plan import Result, Route
from planner.model.plant import Plant
from planner.model.request import Basis, Request
from planner.model.tables import Location

Standing = Mapping[str, str]


def check(plant: Plant, request: Request, basis: Basis, result: Result) -> list[str]:
    loop = _Loop(plant, basis)
    rules = location_rules(plant, loop.locations, loop.cost)
    if broken := rules.misplaced(result):
        return broken
    for layout in layouts(result):
        broken += loop.wrong_routes(rules.standing(layout.placements), layout.routes)
    return [*broken, *rules.miscosted(result)]


class _Loop:
    def __init__(self, plant: Plant, basis: Basis) -> None:
        self._plant = plant
        numbers = range(1, len(plant.facilities) + 1)
        rows = plant.locations or [Location(location=f"L{number}") for number in numbers]
        self._along = {
            row.location: number if row.position is None else row.position
            for number, row in enumerate(rows)
        }
        self.locations = sorted(rows, key=lambda row: self._along[row.location])
        self._length = plant.settings.loop_length or len(rows)
        given = basis.flows is not None or bool(plant.flows)
        self._flows = traffic(plant, basis) if given else {}
        self._volumes = {} if given else volumes(plant)
        self._known: dict[frozenset[tuple[str, str]], dict[str, float]] = {}

    def cost(self, standing: Standing) -> float:
        """With every part on its shortest way."""
        cost = flow_cost(self._flows, lambda *pair: self._distance(standing, *pair))
        return cost + sum(self._volumes[part] * way for part, way in self._ways(standing).items())

    def wrong_routes(self, standing: Standing, routes: tuple[Route, ...]) -> Iterator[str]:
        if sorted(route.part for route in routes) != sorted(self._volumes):
            yield "The routes are not one for each part in demand."
            return
        shortest = self._ways(standing)
        for route in routes:
            stops = self._stops(route.part).get(route.route, [])
            if len(stops) != len(route.facilities) or not all(
                facility in stop for facility, stop in zip(route.facilities, stops, strict=True)
            ):
                yield f"{route.part} cannot be made by way of {', '.join(route.facilities)}."
                continue
            length = sum(self._distance(standing, *pair) for pair in pairwise(route.facilities))
            yield from differs(f"{route.part}'s way", length, shortest[route.part])

    def _distance(self, standing: Standing, origin: str, target: str) -> float:
        ahead = self._along[standing[target]] - self._along[standing[origin]]
        return ahead if ahead >= 0 else ahead + self._length

    def _stops(self, part: str) -> dict[str | None, list[list[str]]]:
        settings = self._plant.settings
        before = [[settings.raw_store]] if settings.raw_store else []
        after = [[settings.finished_store]] if settings.finished_store else []
        routes = self._plant.routes[part]
        return {name: before + [list(step) for step in routes[name]] + after for name in routes}

    def _ways(self, standing: Standing) -> dict[str, float]:
        """The length of each part's shortest way."""
        key = frozenset(standing.items())
        if key not in self._known:
            self._known[key] = {part: self._shortest(standing, part) for part in self._volumes}
        return self._known[key]

    def _shortest(self, standing: Standing, part: str) -> float:
        shortest = math.inf
        for first, *later in self._stops(part).values():
            reached = dict.fromkeys(first, 0.0)
            for stop in later:
                reached = {
                    to: min(far + self._distance(standing, at, to) for at, far in reached.items())
                    for to in stop
                }
            shortest = min(shortest, *reached.values())
        return shortest
