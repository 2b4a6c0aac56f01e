"""The instances of ../shared/benchmarks/suite.csv, and the larger plants of ../shared/cases."""

import csv
from dataclasses import dataclass, replace
from pathlib import Path

import planner
from benchmarks.dresses import DRESSES, PLAIN, dressed, open_time
from planner.model.tables import TABLES

SHARED = Path(__file__).parents[2] / "shared"
#: The family `cases`, with a plain annealer's figure after its longest run. No annealer was run on
#: `fms-large`, whose figure is the makespan that planner's first release reached in 30 s.
CASES = {
    "fms-1": ("schedule", 2311),
    "fms-2": ("schedule", 2210),
    "fms-crewed": ("schedule", 3172),
    "fms-large": ("schedule", 12_710),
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
    #: None is the plant's default.
    objective: str | None = None
    dress: str | None = None

    def load(self) -> planner.Plant:
        plant = planner.load(self.path, format=self.format)
        return plant if self.dress is None else dressed(plant, self.dress)

    def in_dress(self, dress: str) -> "Instance":
        """It keeps the default objective, which for due dates has the makespan as its tie-break."""
        return replace(self, family=f"{self.family}+{dress}", dress=dress)

    def unread(self) -> list[str]:
        """The tables and columns that planner would leave out, and so solve an easier shop."""
        found = []
        for file in sorted(self.path.glob("*.csv")) if self.family != "cases" else ():
            if file.stem in TABLES:
                with file.open() as lines:
                    unknown = set(next(csv.reader(lines))) - TABLES[file.stem].columns.keys()
                found += (f"{file.stem}.{name}" for name in sorted(unknown))
            elif file.stem != "plant":
                found.append(file.stem)
        return found

    def value(self, plant: planner.Plant, result: planner.Result) -> float:
        """What a plan is worth, in the terms of the best known value."""
        if self.dress is not None:
            return open_time(plant, result.metrics["makespan"])
        return result.metrics.get(self.measure, result.objective or 0.0)

    def gap(self, value: float) -> float:
        """Percent worse than the best known value."""
        if self.measure == "objective":
            return 100 * (value / self.best_known - 1)
        return 100 * (1 - round(value, _PLACES) / self.best_known)


def instances() -> list[Instance]:
    """A dressed instance is of a family of its own, such as `job-shop+day-shift`."""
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
                row["objective"] or None,
            )
            for row in csv.DictReader(file)
        ]
    listed += [row.in_dress(dress) for dress in DRESSES for row in listed if row.family in PLAIN]
    return listed + [
        Instance("cases", name, SHARED / "cases" / name, None, problem, "objective", figure)
        for name, (problem, figure) in CASES.items()
    ]
