"""Small random plants for the problems over slots, and brute force to measure methods against."""

from itertools import pairwise, permutations, product

import numpy as np
from hypothesis import strategies as st

from planner.examples import example
from planner.formats import read_plant
from planner.model import tables as t
from planner.model.plant import Plant
from planner.model.request import Request
from planner.service.solving import Solve

seeds = st.integers(0, 2**32)


def solve(plant, problem, method="auto", basis=None, **choices):
    """Solves on one thread, to a count of iterations. The checker has passed what comes back."""
    request = Request(
        problem=problem, method=method, **{"iterations": 10**6, "threads": 1} | choices
    )
    return Solve(plant, request, basis).run()


def example_plant(name):
    return read_plant(example(name)).plant


def plant_of(**tables):
    return read_plant(tables).plant


def flow_rows(*flows):
    return [{"from": from_, "to": to, "amount": amount} for from_, to, amount in flows]


def order_of(plan):
    return " ".join(row.facility for row in sorted(plan.placements, key=lambda row: row.position))


def random_line(seed, size=None, forecasts=0):
    dice = np.random.default_rng(seed)
    size = size or int(dice.integers(1, 7))
    pins = _some(dice, size, (dice.permutation(size) + 1).tolist())
    today = _some(dice, size, dice.permutation(size).tolist(), 0.9)
    chances = dice.dirichlet(np.ones(forecasts)).tolist() if forecasts else []
    futures = tuple(t.Forecast(forecast=f"F{n}", probability=p) for n, p in enumerate(chances))
    return Plant(
        settings=t.Settings(backward_cost=float(dice.choice([0, 1, 1, 2.5]))),
        facilities=tuple(
            t.Facility(
                facility=f"M{n}",
                width=float(dice.choice([0.3, 1, 2, 5])),
                position=-1 if pins[n] == size else pins[n],
                x=today[n],
                move_cost=move_cost,
            )
            for n, move_cost in enumerate(_move_costs(dice, size))
        ),
        forecasts=futures,
        flows=tuple(
            flow
            for name in (None, *(row.forecast for row in futures))
            for flow in _flows(dice, size, name)
        ),
    )


def random_assign(seed, size=None):
    dice = np.random.default_rng(seed)
    size = size or int(dice.integers(1, 6))
    count = size + int(dice.integers(3))
    locations = [t.Location(location=f"L{n}", x=n % 3 * 1.5, y=n // 3) for n in range(count)]
    typed = product(locations, repeat=2) if dice.random() < 0.5 else ()
    return Plant(
        facilities=_located(dice, size, locations),
        flows=_flows(dice, size),
        locations=tuple(locations),
        distances=tuple(
            t.Distance(from_=one.location, to=other.location, distance=int(dice.integers(40)) / 4)
            for one, other in typed
        ),
    )


def random_loop(seed, size=None):
    dice = np.random.default_rng(seed)
    size = size or int(dice.integers(2, 6))
    count = size + int(dice.integers(2))
    gaps = np.ones(count) if dice.random() < 0.5 else dice.integers(1, 9, count) / 2
    locations = [
        t.Location(location=f"L{n}", x=n, y=0, position=along)
        for n, along in enumerate(np.cumsum(gaps).tolist())
    ]
    routings = {
        t.Routing(part=f"P{part}", route=f"R{route}", step=step, facility=f"M{facility}"): None
        for part in range(3)
        for route in range(dice.integers(1, 3))
        for step in range(dice.integers(1, 5))
        for facility in dice.integers(size, size=dice.choice([1, 1, 2]))
    }
    return Plant(
        settings=t.Settings(loop_length=float(gaps.sum()), raw_store=dice.choice([None, "M0"])),
        facilities=_located(dice, size, locations),
        locations=tuple(locations),
        routings=tuple(routings),
        demand=tuple(t.Demand(part=f"P{n}", quantity=int(dice.integers(30))) for n in range(3)),
        flows=_flows(dice, size) if dice.random() < 0.4 else (),
    )


def line_costs(plant):
    """[layout, forecast] for every layout that keeps the pins. With no forecasts, one column."""
    size, settings = len(plant.facilities), plant.settings
    today = sorted((row for row in plant.facilities if row.x is not None), key=lambda row: row.x)
    table = []
    for order in permutations(plant.facilities):
        if any(row.position not in (None, n, n - size - 1) for n, row in enumerate(order, 1)):
            continue
        ends = np.cumsum([row.width for row in order])
        centre = {row.facility: end - row.width / 2 for row, end in zip(order, ends, strict=True)}
        costs = dict.fromkeys([row.forecast for row in plant.forecasts] or [None], 0.0)
        moving = sum(row.move_cost for rank, row in enumerate(today) if order[rank] != row)
        for flow in plant.flows:
            down = centre[flow.to] - centre[flow.from_]
            unit = max(down * settings.forward_cost, -down * settings.backward_cost)
            for name in [flow.forecast] if flow.forecast else costs:
                costs[name] += flow.amount * flow.cost * unit
        table.append([cost + moving for cost in costs.values()])
    return np.array(table)


def assign_costs(plant):
    """The cost of every layout that keeps the pins, in rising order."""
    typed = {(row.from_, row.to): row.distance for row in plant.distances}

    def distance(one, other):
        return typed.get(
            (one.location, other.location), abs(one.x - other.x) + abs(one.y - other.y)
        )

    return _location_costs(plant, distance)


def loop_costs(plant):
    return _location_costs(
        plant, lambda one, other: (other.position - one.position) % plant.settings.loop_length
    )


def _location_costs(plant, distance):
    store = [[plant.settings.raw_store]] if plant.settings.raw_store else []
    ways = {
        row: [way for steps in plant.routes[row.part].values() for way in product(*store, *steps)]
        for row in (() if plant.flows else plant.demand)
    }
    costs = []
    for places in permutations(plant.locations, len(plant.facilities)):
        pairs = list(zip(plant.facilities, places, strict=True))
        if all(row.location in (None, place.location) for row, place in pairs):
            at = {row.facility: place for row, place in pairs}
            cost = sum(
                r.move_cost for r, p in pairs if r.x is not None and (r.x, r.y) != (p.x, p.y)
            )
            cost += sum(f.amount * f.cost * distance(at[f.from_], at[f.to]) for f in plant.flows)
            for row, choices in ways.items():
                lengths = [sum(distance(at[a], at[b]) for a, b in pairwise(way)) for way in choices]
                cost += row.quantity * min(lengths)
            costs.append(cost)
    return sorted(costs)


def _some(dice, size, values, share=0.3):
    """Half the time none of the values, and otherwise a share of them."""
    share *= dice.random() < 0.5
    return [values[n] if dice.random() < share else None for n in range(size)]


def _move_costs(dice, size):
    return [cost or 0.0 for cost in _some(dice, size, dice.integers(40, size=size).tolist(), 0.7)]


def _located(dice, size, locations):
    pins = _some(dice, size, dice.permutation(locations))
    today = _some(dice, size, dice.permutation(locations), 0.9)
    return tuple(
        t.Facility(
            facility=f"M{n}",
            location=pins[n] and pins[n].location,
            x=today[n] and today[n].x,
            y=today[n] and today[n].y,
            move_cost=move_cost,
        )
        for n, move_cost in enumerate(_move_costs(dice, size))
    )


def _flows(dice, size, forecast=None):
    """Some pairs repeat, and some flows go from a facility to itself."""
    return tuple(
        t.Flow(
            from_=f"M{one}",
            to=f"M{other}",
            amount=int(dice.integers(20)),
            cost=float(dice.choice([1, 0.7])),
            forecast=forecast,
        )
        for one, other in dice.integers(size, size=(dice.integers(1, size * size + 1), 2))
    )
