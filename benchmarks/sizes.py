"""Time and memory against size, on generated flexible job shops, beside PyJobShop.

    python -m benchmarks.sizes [--seconds 10] [--operations 1000 10000 100000]

Each solve has a process of its own, whose peak resident memory counts. The time is the whole call:
building, solving and, for planner, checking the plan.
"""

import argparse
import math
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from random import Random

import planner
from planner.model import tables as t
from planner.service.compiling import compile_ahead
from planner.service.solving import core_count

STEPS, CHOICES = 20, 2


def generated_shop(operations: int) -> planner.Plant:
    """Its machines grow with the root of its size."""
    dice = Random(operations)
    machines = [f"M{number}" for number in range(math.isqrt(operations) // 2)]
    parts = [f"P{number}" for number in range(operations // STEPS)]
    return planner.Plant(
        facilities=tuple(t.Facility(facility=name) for name in machines),
        parts=tuple(t.Part(part=part) for part in parts),
        routings=tuple(
            t.Routing(part=part, step=step + 1, facility=machine, run_time=dice.randint(1, 99))
            for part in parts
            for step in range(STEPS)
            for machine in dice.sample(machines, CHOICES)
        ),
        orders=tuple(t.Order(order=part, part=part) for part in parts),
    )


def measure(solver: str, operations: int, seconds: float) -> str:
    plant, began = generated_shop(operations), time.monotonic()
    if solver == "planner":
        result = planner.solve(plant, time_limit=seconds)
        trace = [(p.seconds, p.objective) for p in result.curve if p.objective is not None]
        bound = f"{result.bound:,.0f}"
    else:
        from benchmarks.peers import pyjobshop

        trace, bound = [], ""
        pyjobshop(
            plant,
            None,
            seconds,
            core_count(),
            lambda v: bool(trace.append((time.monotonic() - began, v))),
        )
    took = time.monotonic() - began
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    first, best = (f"{trace[0][0]:.1f} s", f"{trace[-1][1]:,.0f}") if trace else ("none", "none")
    cells = (f"{operations:,}", solver, first, best, bound, f"{took:.1f} s", f"{megabytes:,.0f} MB")
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=10.0)
    parser.add_argument("--operations", nargs="+", type=int, default=[1000, 10_000, 100_000])
    parser.add_argument("--solver", nargs="+", default=["planner", "PyJobShop"])
    asked = parser.parse_args()
    list(compile_ahead(["schedule"]))
    print("| Operations | Solver | First plan | Makespan | Bound | Whole call | Memory |")
    print("|--:|---|--:|--:|--:|--:|--:|")
    with ProcessPoolExecutor(1, get_context("forkserver"), max_tasks_per_child=1) as pool:
        for operations in asked.operations:
            for solver in asked.solver:
                print(pool.submit(measure, solver, operations, asked.seconds).result(), flush=True)


if __name__ == "__main__":
    main()
