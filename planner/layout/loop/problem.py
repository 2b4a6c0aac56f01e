"""The `loop` problem: locations in the direction of travel, set flows, and parts with a choice."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.engine.jit import Flags, Floats, Ints
from planner.layout.flows import expected_demand, flows_of, stops
from planner.layout.locations import Located
from planner.layout.loop.network import (
    Network,
    Stops,
    chosen_way,
    network_of,
    new_ways,
    routing_cost,
)
from planner.layout.notes import unread_notes
from planner.layout.options import require_at_most
from planner.layout.proving import require_small_tree
from planner.model.errors import Fault, InputError, listed
from planner.model.notes import Note, info, warning
from planner.model.plan import Placement, Route
from planner.model.plant import Plant
from planner.model.request import Basis, Request
from planner.model.tables import Location

MOST_LOCATIONS = 500


class Ring(NamedTuple):
    """A loop as the kernels read it."""

    #: Each location's distance from the first, and the distance once around.
    position: Floats
    length: float
    #: [from, to]: the flows that no choice of route changes.
    flow: Floats
    network: Network
    #: [facility, location]: the moving cost, or infinity where a pin forbids it.
    fixed: Floats
    #: The locations that a facility is pinned to.
    reserved: Flags


class Part(NamedTuple):
    name: str
    demand: float
    routes: dict[str | None, Stops]

    @property
    def has_choice(self) -> bool:
        return len(self.routes) > 1 or any(len(stop) > 1 for stop in self.first_route)

    @property
    def first_route(self) -> Stops:
        return next(iter(self.routes.values()))


class Loop(Located):
    """Its slots are the locations in the direction of travel. Parts take their shortest ways."""

    def __init__(self, plant: Plant, request: Request, basis: Basis) -> None:
        size = max(len(plant.facilities), len(plant.locations))
        require_at_most(size, MOST_LOCATIONS, "facilities or locations", "loop")
        require_small_tree(request, size, "locations")
        flows = flows_of(plant, basis)
        locations, position, length = circuit(plant)
        super().__init__(plant, basis, locations)
        routed = basis.flows is None and not plant.flows
        self.parts = list(_parts(plant, self.names)) if routed else []
        self.choosing = [part for part in self.parts if part.has_choice]
        flow = np.zeros((len(self.names),) * 2) if routed else flows.expected.copy()
        for part in self.parts:
            if not part.has_choice:
                for (origin,), (target,) in pairwise(part.first_route):
                    flow[origin, target] += part.demand
        np.fill_diagonal(flow, 0)
        network = network_of([(part.demand, list(part.routes.values())) for part in self.choosing])
        reserved = np.isin(np.arange(len(position)), self.pinned)
        self.ring = Ring(position, length, flow, network, self.fixed, reserved)
        even = np.allclose(np.diff(position, append=length), length / len(position), 1e-13, 0)
        #: Whether a layout costs the same however it is turned around the loop.
        self.turnable = even and not self.fixed.any()
        self.notes += [*flows.notes, *_notes(plant, routed), *unread_notes(plant, "loop")]

    def flow_cost(self, layout: Ints) -> float:
        network, distance = self.ring.network, self.distances(layout)
        choices = routing_cost(network, new_ways(network, distance)) if self.choosing else 0.0
        return float((self.ring.flow * distance).sum() + choices)

    def images(self, layout: Ints) -> Ints:
        """The turns of a layout, beginning with the one that has the first facility first."""
        if not self.turnable:
            return layout[None]
        turns: Ints = (layout - layout[0] + np.arange(len(self.slots))[:, None]) % len(self.slots)
        return turns

    def placements(self, layout: Ints) -> Iterator[Placement]:
        for placement, slot in zip(super().placements(layout), layout.tolist(), strict=True):
            yield replace(placement, position=slot + 1)

    def routes(self, layout: Ints) -> tuple[Route, ...]:
        network = self.ring.network
        ways = new_ways(network, self.distances(layout))
        if self.choosing:
            routing_cost(network, ways)
        chosen = {part.name: chosen_way(network, ways, n) for n, part in enumerate(self.choosing)}
        routes = []
        for part in self.parts:
            route, way = chosen.get(part.name, (0, [stop[0] for stop in part.first_route]))
            routes.append(
                Route(part.name, list(part.routes)[route], tuple(self.names[f] for f in way))
            )
        return tuple(routes)

    def distances(self, layout: Ints) -> Floats:
        position = self.ring.position[layout]
        return (position - position[:, None]) % self.ring.length


def _parts(plant: Plant, names: list[str]) -> Iterator[Part]:
    index = {name: number for number, name in enumerate(names)}
    for part, demand in expected_demand(plant).items():
        routes: dict[str | None, Stops] = {
            route: [[index[name] for name in stop] for stop in stops(plant, steps)]
            for route, steps in plant.routes[part].items()
        }
        yield Part(part, demand, routes)


def circuit(plant: Plant) -> tuple[list[Location], Floats, float]:
    """The locations in the direction of travel, their positions, and the distance once around."""
    count = len(plant.facilities)
    locations = list(plant.locations) or [Location(location=f"L{n + 1}") for n in range(count)]
    blank = [row.location for row in locations if row.position is None]
    if 0 < len(blank) < len(locations):
        raise _position_fault(f"It is blank for {listed(blank)}. Give every location one, or none.")
    locations.sort(key=lambda row: row.position or 0)
    position = np.array(range(len(blank)) if blank else [row.position for row in locations], float)
    for one, other in pairwise(() if blank else locations):
        if one.position == other.position:
            names = f"{one.location} and {other.location}"
            raise _position_fault(f"{names} are both at {one.position:g}. Give each its own.")
    position -= position[0]
    length = float(plant.settings.loop_length or len(locations))
    if position[-1] >= length:
        cause = (
            f"The locations span {position[-1]:g}, which does not fit a loop of length {length:g}. "
            "Set loop_length to the distance once around."
        )
        raise InputError(Fault(cause, "plant", column="loop_length"))
    return locations, position, length


def _position_fault(cause: str) -> InputError:
    return InputError(Fault(cause, "locations", column="position"))


def _notes(plant: Plant, routed: bool) -> Iterator[Note]:
    if plant.locations and plant.locations[0].position is None:
        yield warning("locations.in_table_order")
    if plant.distances:
        yield warning("unused.distances")
    if plant.routings and not routed:
        yield info("unused.routings")
