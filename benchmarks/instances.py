"""The instances of ../shared/benchmarks/suite.csv, and the larger plants of ../shared/cases."""

import csv
from dataclasses import dataclass
from pathlib import Path

import planner

SHARED = Path(__file__).parents[2] / "shared"
#: The family `cases`, with a plain annealer's figure after its longest run.
CASES = {
    "fms-1": ("schedule", 2311),
    "fms-2": ("schedule", 2210),
    "fms-crewed": ("schedule", 3172),
    "real-shop": ("schedule", 169_531),
    "hall": ("floor", 1_525_000),
}
#: A metric's best known value is published to four places.
_PLACES = 4


@dataclass(frozen=True)
class Instance:
    family: str
    name: str
    path: Path
    format: str | None
    problem: str
    #: `objective`, or a metric to maximise.
    measure: str
    best_known: float

    def load(self) -> planner.Plant:
        return planner.load(self.path, format=self.format)

    def gap(self, value: float) -> float:
        """Percent worse than the best known value."""
        if self.measure == "objective":
            return 100 * (value / self.best_known - 1)
        return 100 * (1 - round(value, _PLACES) / self.best_known)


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
