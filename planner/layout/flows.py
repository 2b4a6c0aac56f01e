"""The traffic between facilities, from the flows, the routings or a stored schedule."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from planner.engine.jit import Floats
from planner.model.errors import InputError
from planner.model.notes import Note, info, row_keys, warning
from planner.model.plant import Plant, Steps
from planner.model.progress import gross_orders
from planner.model.request import Basis
from planner.model.tables import Demand, Flow


@dataclass(frozen=True)
class Flows:
    """Amount times cost, as matrices [from, to] over the facilities in table order."""

    names: tuple[str, ...]
    #: Each forecast's probability. It is empty if the plant has one future.
    forecasts: dict[str, float]
    rows: tuple[Flow, ...]
    notes: tuple[Note, ...]

    @cached_property
    def expected(self) -> Floats:
        return self._matrix(self.forecasts)

    def in_forecast(self, forecast: str) -> Floats:
        return self._matrix({forecast: 1.0})

    def _matrix(self, weights: dict[str, float]) -> Floats:
        index = {name: number for number, name in enumerate(self.names)}
        matrix = np.zeros((len(index), len(index)))
        for row in self.rows:
            weight = 1.0 if row.forecast is None else weights.get(row.forecast, 0.0)
            matrix[index[row.from_], index[row.to]] += weight * row.amount * row.cost
        return matrix


def flows_of(plant: Plant, basis: Basis) -> Flows:
    names = tuple(row.facility for row in plant.facilities)
    if basis.flows is not None:
        return _scheduled_flows(plant, names, basis.flows)
    forecasts = {row.forecast: row.probability for row in plant.forecasts}
    if plant.flows:
        return Flows(names, forecasts, plant.flows, ())
    return Flows(names, forecasts, tuple(_routed_flows(plant)), tuple(_demand_notes(plant)))


def expected_demand(plant: Plant) -> dict[str, float]:
    """The expected quantity of each part that has a routing and some demand or orders."""
    chance = {None: 1.0} | {row.forecast: row.probability for row in plant.forecasts}
    quantities: dict[str, float] = {}
    for row in _demand(plant):
        if row.part in plant.routes:
            quantities[row.part] = quantities.get(row.part, 0) + chance[row.forecast] * row.quantity
    return quantities


def stops(plant: Plant, steps: Steps) -> list[tuple[str, ...]]:
    """The facilities that can serve each stop of a route, with the stores at its ends."""
    raw, finished = plant.settings.raw_store, plant.settings.finished_store
    return [*([(raw,)] if raw else []), *map(tuple, steps), *([(finished,)] if finished else [])]


def _scheduled_flows(plant: Plant, names: tuple[str, ...], trips: tuple[Flow, ...]) -> Flows:
    if unknown := {name for trip in trips for name in (trip.from_, trip.to)} - set(names):
        raise InputError(
            f"The schedule in flows_from visits {', '.join(sorted(unknown))}, which this plant "
            "does not have. Schedule the plant again, and take the flows from that run."
        )
    notes = (info("unused.forecasts"),)
    return Flows(names, {}, trips, notes if plant.forecasts else ())


def _demand(plant: Plant) -> tuple[Demand, ...]:
    if plant.demand:
        return plant.demand
    ordered: Counter[str] = Counter()
    for order in gross_orders(plant):
        ordered[order.part] += order.quantity
    return tuple(Demand(part=part, quantity=quantity) for part, quantity in ordered.items())


def _routed_flows(plant: Plant) -> Iterator[Flow]:
    for row in _demand(plant):
        if row.part not in plant.routes:
            continue
        first_route = next(iter(plant.routes[row.part].values()))
        for origins, targets in pairwise(stops(plant, first_route)):
            share = row.quantity / (len(origins) * len(targets))
            yield from (
                Flow(from_=origin, to=target, amount=share, forecast=row.forecast)
                for origin in origins
                for target in targets
                if origin != target
            )


def _demand_notes(plant: Plant) -> Iterator[Note]:
    if unrouted := sorted({row.part for row in _demand(plant)} - set(plant.routes)):
        yield warning("unused.parts", *row_keys("parts", "part", unrouted))
    if plant.demand and any(row.component in plant.routes for row in plant.components):
        yield info("unused.components")
    if not plant.demand and any(order.route is not None for order in plant.orders):
        yield info("unused.order_routes")
