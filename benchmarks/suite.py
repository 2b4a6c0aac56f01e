"""Runs families of public instances through planner, and through its peers on request.

    python -m benchmarks.suite job-shop flexible [--seconds 1 10] [--seeds 3] [--peer pyjobshop]

The instances are listed in ../shared/benchmarks/suite.csv. The family `cases` is the larger plants
of ../shared/cases, measured against a plain annealer's best figure. Everything runs one at a time
on all cores, so leave the machine alone. Compiling is done first, and is not timed.
"""

import argparse
import csv
from collections import defaultdict
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from statistics import fmean

import planner
from benchmarks.peers import PEERS
from planner.service.compiling import compile_ahead

SHARED = Path(__file__).parents[2] / "shared"
#: The annealer's figures after its longest run.
CASES = {
    "fms-1": ("schedule", 2311),
    "fms-2": ("schedule", 2210),
    "fms-crewed": ("schedule", 3172),
    "real-shop": ("schedule", 169_531),
    "hall": ("floor", 1_525_000),
}


@dataclass(frozen=True)
class Instance:
    family: str
    name: str
    path: Path
    format: str | None
    problem: str
    measure: str
    best_known: float

    def gap(self, value: float | None) -> float | None:
        """Percent worse than the best known value. A measure that is a metric is maximised."""
        if value is None:
            return None
        sign = 1 if self.measure == "objective" else -1
        return 100 * sign * (value - self.best_known) / self.best_known


def instances() -> list[Instance]:
    folder = SHARED / "benchmarks"
    with (folder / "suite.csv").open() as file:
        listed = [
            Instance(
                row["family"],
                row["name"],
                folder / row["path"],
                row["format"] or None,
                row["problem"],
                row["measure"],
                float(row["best_known"]),
            )
            for row in csv.DictReader(file)
        ]
    return listed + [
        Instance("cases", name, SHARED / "cases" / name, None, problem, "objective", figure)
        for name, (problem, figure) in CASES.items()
    ]


def run(instance: Instance, solver: str, seconds: float, seed: int) -> tuple[float | None, str]:
    """The value reached, and a remark. A solver is a peer, or one of planner's methods."""
    plant = planner.load(instance.path, format=instance.format)
    if solver in PEERS:
        return PEERS[solver].solve(plant, seconds, seed), ""
    result = planner.solve(
        plant, problem=instance.problem, method=solver, time_limit=seconds, seed=seed
    )
    value = result.metrics.get(instance.measure, result.objective)
    return value, f"{result.status}, bound {result.bound}, {result.seconds:.1f} s"


def main() -> None:
    listed = instances()
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("families", nargs="+", choices=sorted({row.family for row in listed}))
    parser.add_argument("--only", nargs="+", help="the names of instances")
    parser.add_argument("--seconds", nargs="+", type=float, default=[10.0])
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--method", nargs="*", default=["auto"])
    parser.add_argument("--peer", nargs="+", default=[], choices=PEERS)
    asked = parser.parse_args()
    chosen = [
        row
        for row in listed
        if row.family in asked.families and (not asked.only or row.name in asked.only)
    ]
    list(compile_ahead(sorted({row.problem for row in chosen})))
    gaps = defaultdict(list)
    for instance, solver, seconds, seed in product(
        chosen, asked.method + asked.peer, asked.seconds, range(asked.seeds)
    ):
        if solver in PEERS and instance.family not in PEERS[solver].families:
            continue
        value, remark = run(instance, solver, seconds, seed)
        gap = instance.gap(value)
        gaps[instance.family, solver, seconds].append(gap)
        reached = "no plan" if gap is None else f"{value:14.10g} {gap:+7.3f}%"
        print(f"{instance.name:12} {solver:10} {seconds:4g} s {reached}  {remark}", flush=True)
    print("\nMean distance from the best known value")
    for (family, solver, seconds), found in gaps.items():
        planned = [gap for gap in found if gap is not None]
        missed = f", and no plan for {len(found) - len(planned)}" if None in found else ""
        mean = f"{fmean(planned):+.3f}%" if planned else "none"
        print(f"{family:14} {solver:10} {seconds:4g} s  {mean}{missed}")


if __name__ == "__main__":
    main()
