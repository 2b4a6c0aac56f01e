"""The dissertation's layout experiments on generated cases, beside the modern methods.

    python -m benchmarks.classic_layouts [CASES]

It reports the nodes and time of the classic line and loop searches as plants grow, and how often
and by how much `modified-exchange` beats `exchange` at ten facilities. Times are the processor's,
on one thread, as a mean over the cases of each size (three by default). A method that runs out of
its ten seconds shows as fewer cases proved. It fails if two proofs disagree.
"""

import math
import sys
import time
from collections.abc import Callable, Sequence
from itertools import combinations, permutations
from statistics import mean

import numpy as np

from planner import Plant, Result, solve
from planner.model import tables as t

LIMIT_SECONDS = 10
LINE_SIZES = range(6, 13)
LOOP_SIZES = range(5, 11)
LOOP_PARTS, LOOP_ROUTES, LOOP_STEPS = 5, 3, 5
GRID_COLUMNS, GRID_ROWS = 5, 2
EXCHANGE_CASES = 100
#: How many different amounts a flow may have. With fewer, more swaps tie.
AMOUNTS = (1, 2, 6)
SEARCH_ITERATIONS = 2000


def line_plant(size: int, seed: int) -> Plant:
    """Unequal widths, pinned ends, dearer backtracking, and a flow for two pairs in five."""
    dice = np.random.default_rng([size, seed])
    pins = {0: 1, size - 1: -1}
    return Plant(
        settings=t.Settings(backward_cost=1.5),
        facilities=tuple(
            t.Facility(facility=f"M{n}", width=int(dice.integers(1, 7)), position=pins.get(n))
            for n in range(size)
        ),
        flows=tuple(
            t.Flow(from_=f"M{one}", to=f"M{other}", amount=10 * int(dice.integers(1, 36)))
            for one, other in permutations(range(size), 2)
            if dice.random() < 0.4
        ),
    )


def loop_plant(size: int, seed: int) -> Plant:
    """Every route visits different facilities in a random order."""
    dice = np.random.default_rng([size, seed])
    return Plant(
        facilities=tuple(t.Facility(facility=f"M{n}") for n in range(size)),
        routings=tuple(
            t.Routing(part=f"P{part}", route=f"R{route}", step=step, facility=f"M{facility}")
            for part in range(LOOP_PARTS)
            for route in range(LOOP_ROUTES)
            for step, facility in enumerate(dice.permutation(size)[:LOOP_STEPS])
        ),
        demand=tuple(
            t.Demand(part=f"P{part}", quantity=5 * int(dice.integers(1, 11)))
            for part in range(LOOP_PARTS)
        ),
    )


def grid_plant(amounts: int, seed: int) -> Plant:
    """Facilities that stand at random on a grid, with a flow for every second pair."""
    dice = np.random.default_rng(seed)
    spots = [(x, y) for y in range(GRID_ROWS) for x in range(GRID_COLUMNS)]
    return Plant(
        facilities=tuple(
            t.Facility(facility=f"M{n}", x=x, y=y)
            for n, (x, y) in enumerate(dice.permutation(spots).tolist())
        ),
        locations=tuple(t.Location(location=f"L{n}", x=x, y=y) for n, (x, y) in enumerate(spots)),
        flows=tuple(
            t.Flow(from_=f"M{one}", to=f"M{other}", amount=50 * int(1 + dice.integers(amounts)))
            for one, other in combinations(range(len(spots)), 2)
            if dice.random() < 0.5
        ),
    )


def timed(plant: Plant, problem: str, method: str) -> tuple[Result, float]:
    iterations = SEARCH_ITERATIONS if method == "search" else None
    began = time.process_time()
    result = solve(
        plant, problem, method=method, threads=1, time_limit=LIMIT_SECONDS, iterations=iterations
    )
    return result, time.process_time() - began


def cost(result: Result) -> float:
    return result.metrics["cost"]


def tree_table(
    problem: str, generate: Callable[[int, int], Plant], sizes: Sequence[int], cases: int
) -> None:
    methods = ("branch-and-bound", "auto", "search")
    for method in methods:
        timed(generate(sizes[0], 0), problem, method)  # Compiles or loads its kernels.
    print(f"\n{problem}\nsize  method                 nodes        ms  of classic  proved  optimal")
    for size in sizes:
        plants = [generate(size, seed) for seed in range(cases)]
        runs = {method: [timed(plant, problem, method) for plant in plants] for method in methods}
        optima = [min(cost(runs[method][case][0]) for method in methods) for case in range(cases)]
        classic = mean(seconds for _, seconds in runs[methods[0]])
        for method, outcomes in runs.items():
            results, seconds = [result for result, _ in outcomes], mean(s for _, s in outcomes)
            reached = list(map(math.isclose, map(cost, results), optima))
            proved = [result.status == "optimal" for result in results]
            if any(claim and not true for claim, true in zip(proved, reached, strict=True)):
                sys.exit(f"{method} proved a {problem} of {size} that another method beat.")
            nodes = mean(result.metrics.get("nodes", 0) for result in results)
            print(
                f"{size:4}  {method:16} {nodes:11,.0f} {1000 * seconds:9.1f} "
                f"{seconds / classic:11.3f} {sum(proved):5}/{cases} {sum(reached):6}/{cases}"
            )


def exchange_table(amounts: int) -> None:
    plants = [grid_plant(amounts, seed) for seed in range(EXCHANGE_CASES)]
    costs = {
        method: np.array([cost(timed(plant, "assign", method)[0]) for plant in plants])
        for method in ("max-min", "exchange", "modified-exchange", "search", "auto")
    }
    print(f"\nassign, flows of up to {50 * amounts} in steps of 50")
    print("method             above the optimum  optimal")
    for method, found in costs.items():
        above = found / costs["auto"] - 1
        print(f"{method:18} {above.mean():17.2%} {np.isclose(above, 0).sum():8}")
    gains = 1 - costs["modified-exchange"] / costs["exchange"]
    wins = gains[gains > 1e-9]
    print(
        f"modified-exchange beats exchange in {len(wins)} of {len(plants)} cases, "
        f"there by {wins.mean():.2%} on average and {wins.max():.2%} at most."
    )


def main() -> None:
    cases = int(sys.argv[1]) if len(sys.argv) > 1 else 3
    tree_table("line", line_plant, LINE_SIZES, cases)
    tree_table("loop", loop_plant, LOOP_SIZES, cases)
    for amounts in AMOUNTS:
        exchange_table(amounts)


if __name__ == "__main__":
    main()
