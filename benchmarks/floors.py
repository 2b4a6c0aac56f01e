"""The floor and cells searches beside their classic methods, on real and generated plants.

    python -m benchmarks.floors [SECONDS]

Each plant is solved by `auto` and by the classic method, for the same time (10 s by default) on all
cores. `hall` should be valid within 5 s, and cost at most 1,500,000 after 60 s. The generated halls
vary what `hall` does not: how full the floor is, the distance, the size, and moving costs.
"""

import math
import sys
from dataclasses import replace

import numpy as np

from benchmarks.instances import SHARED
from planner import load, solve
from planner.examples import example
from planner.model import tables as t
from planner.model.blocks import block_name
from planner.model.plant import Plant

CLASSIC = {"floor": "branch-and-bound", "cells": "max-min-exchange"}
SHAPES = ("XXX/XOX", "XXXX/XXXX/XOXX", "XX../XX../XOXX", "XXXXX/XXOXX", "X.X/XOX", "XX/OX")


def generated_hall(seed: int, facilities: int, fill: float, distance: str) -> Plant:
    """Shaped facilities that fill a share of a hall with a cross of aisles."""
    dice = np.random.default_rng(seed)
    shapes = dice.choice(SHAPES, facilities).tolist()
    blocks = sum(shape.count("X") + 1 for shape in shapes) / fill
    rows = round(math.sqrt(blocks / 1.5))
    columns = math.ceil(blocks / rows)
    across = f"{block_name((0, rows // 2))}:{block_name((columns, rows // 2))}"
    down = f"{block_name((columns // 2, 0))}:{block_name((columns // 2, rows))}"
    return Plant(
        settings=t.Settings(distance=distance),
        facilities=tuple(t.Facility(facility=f"M{n}", shape=s) for n, s in enumerate(shapes)),
        floor=(
            t.FloorArea(blocks=f"A1:{block_name((columns, rows))}", use="floor"),
            t.FloorArea(blocks=f"{across} {down}", use="aisle"),
        ),
        flows=tuple(
            t.Flow(from_=f"M{one}", to=f"M{other}", amount=math.ceil(10 * dice.lognormal()))
            for one, other in dice.integers(facilities, size=(4 * facilities, 2))
        ),
    )


def standing_today(plant: Plant, move_cost: float) -> Plant:
    """The plant with a quickly found layout, without turns, as today's."""
    unturned = tuple(replace(row, turns=(0,)) for row in plant.facilities)
    quick = solve(
        replace(plant, facilities=unturned), problem="floor", iterations=20_000, threads=1
    )
    facilities = (
        replace(row, x=placement.x, y=placement.y, move_cost=move_cost)
        for row, placement in zip(plant.facilities, quick.placements, strict=True)
    )
    return replace(plant, facilities=tuple(facilities))


def generated_shop(seed: int, machines: int, parts: int, strays: float) -> Plant:
    """Parts that keep to hidden cells of six machines, but for a share of their steps."""
    dice = np.random.default_rng(seed)
    routings = []
    for part in range(parts):
        first = 6 * dice.integers(machines // 6)
        for step in range(dice.integers(3, 8)):
            stray = dice.random() < strays
            machine = dice.integers(machines) if stray else first + dice.integers(6)
            routings.append(t.Routing(part=f"P{part}", step=step, facility=f"M{machine}"))
    return Plant(
        facilities=tuple(t.Facility(facility=f"M{n}") for n in range(machines)),
        routings=tuple(routings),
        demand=tuple(t.Demand(part=f"P{n}", quantity=1 + n % 20) for n in range(parts)),
    )


def main(seconds: float) -> None:
    cases = {
        "hall": ("floor", load(SHARED / "cases" / "hall")),
        "40, 60% full": ("floor", generated_hall(1, 40, 0.6, "euclidean")),
        "40, 92% full": ("floor", generated_hall(2, 40, 0.92, "rectilinear")),
        "300, 75% full": ("floor", generated_hall(3, 300, 0.75, "aisle")),
        "50, dear to move": ("floor", standing_today(generated_hall(4, 50, 0.7, "aisle"), 300)),
        "example cells": ("cells", load(example("cells"))),
        "120 by 600, formed": ("cells", generated_shop(5, 120, 600, 0.3)),
    }
    print(f"{'plant':20}{'first valid':>12}{'auto':>12}{'classic':>12}{'ratio':>8}{'efficacy':>10}")
    for name, (problem, plant) in cases.items():
        auto = solve(plant, problem=problem, time_limit=seconds)
        classic = solve(plant, problem=problem, method=CLASSIC[problem], time_limit=seconds)
        first = min((p.seconds for p in auto.curve if p.objective is not None), default=math.nan)
        ours, theirs = (result.objective or math.nan for result in (auto, classic))
        efficacy = auto.metrics.get("grouping_efficacy")
        print(
            f"{name:20}{first:>11.2f}s{ours:>12,.0f}{theirs:>12,.0f}{ours / theirs:>8.2f}"
            + (f"{efficacy:>10.4f}" if efficacy else ""),
            flush=True,
        )


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 10.0)
