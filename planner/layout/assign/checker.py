"""Checks an `assign` layout against the tables."""

import math
from collections.abc import Mapping

from planner.layout.checking import flow_cost, traffic
from planner.layout.slot_checking import location_rules
from planner.model.plan import Result
from planner.model.plant import Plant
from planner.model.request import Basis, Request


def check(plant: Plant, request: Request, basis: Basis, result: Result) -> list[str]:
    flows = traffic(plant, basis)
    typed = {(row.from_, row.to): row.distance for row in plant.distances}
    mapped = {
        row.location: (row.x or 0, row.y or 0)
        for row in plant.locations
        if (row.x, row.y) != (None, None)
    }

    def distance(origin: str, target: str) -> float:
        if (origin, target) in typed or origin == target:
            return typed.get((origin, target), 0.0)
        if origin not in mapped or target not in mapped:
            return typed[target, origin]
        if plant.settings.distance == "euclidean":
            return math.dist(mapped[origin], mapped[target])
        return sum(abs(a - b) for a, b in zip(mapped[origin], mapped[target], strict=True))

    def cost(standing: Mapping[str, str]) -> float:
        return flow_cost(flows, lambda from_, to: distance(standing[from_], standing[to]))

    rules = location_rules(plant, plant.locations, cost)
    return rules.misplaced(result) or list(rules.miscosted(result))
