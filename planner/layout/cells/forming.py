"""Forms cells and part families from which parts visit which machines."""

import math
import threading
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.cooling import between, coolings
from planner.engine.dice import new_dice
from planner.engine.jit import Ints
from planner.layout.cells.forming_moves import TOTALS, Sorting, Visits, anneal, count_all
from planner.layout.options import require_at_most
from planner.model.plan import FamilyMember, Plan
from planner.model.plant import Plant

MOST_PARTS = 20_000

_HOT, _COLD, _FROZEN = 0.6, 0.12, 0.02
#: From this far into a cooling, the temperature is `_FROZEN`.
_QUENCH = 0.95
#: The search ends once so many coolings, each from a random start, have reached the best grouping.
_AGREEMENTS = 20
_STAGE = 200_000


@dataclass(frozen=True)
class Incidence:
    """The machines that some part visits on its first route, and the parts."""

    machines: list[str]
    parts: list[str]
    visits: Visits
    #: The cell of each machine and then each part in the start plan, if it has them all.
    start: Ints | None


@dataclass(frozen=True)
class Formed:
    cells: dict[str, str]
    families: tuple[FamilyMember, ...]
    efficacy: float
    #: The visits that parts pay to other cells than their own.
    exceptions: int


def incidence_of(plant: Plant, start: Plan | None) -> Incidence:
    require_at_most(len(plant.routes), MOST_PARTS, "parts", "Forming cells", "Fill in their cells.")
    visited = {
        part: dict.fromkeys(facility for step in next(iter(routes.values())) for facility in step)
        for part, routes in plant.routes.items()
    }
    used = set().union(*visited.values())
    machines = [row.facility for row in plant.facilities if row.facility in used]
    number = {name: index for index, name in enumerate(machines)}
    neighbours: list[list[int]] = [[] for _ in machines]
    for part, names in enumerate(visited.values(), len(machines)):
        neighbours.append([number[name] for name in names])
        for machine in neighbours[part]:
            neighbours[machine].append(part)
    starts = np.cumsum([0, *map(len, neighbours)])
    visits = Visits(len(machines), starts, np.concatenate(neighbours))
    parts = list(visited)
    return Incidence(machines, parts, visits, _cells_in(start or Plan(), machines, parts))


def _cells_in(plan: Plan, machines: list[str], parts: list[str]) -> Ints | None:
    cell = {row.facility: row.cell for row in plan.placements}
    family = {row.part: row.cell for row in plan.families}
    cells, families = [cell.get(name) for name in machines], [family.get(name) for name in parts]
    if None in cells or set(cells) != set(families):
        return None
    number = {name: index for index, name in enumerate(dict.fromkeys(cells))}
    return np.array([number[name] for name in (*cells, *families)])


class Forming:
    """A search for the highest grouping efficacy. All its threads share it."""

    def __init__(self, incidence: Incidence, attempt: Attempt[Any]) -> None:
        self._incidence, self._attempt = incidence, attempt
        self._members = len(incidence.machines) + len(incidence.parts)
        self._most_cells = min(len(incidence.machines), len(incidence.parts))
        self._best: Ints = np.zeros(self._members, np.int64)
        self._efficacy = 0.0
        self._agreements = 0
        self._lock = threading.Lock()

    def run(self, reserved: set[str]) -> Formed:
        """Stops its budget when it is sure enough. No cell gets one of the `reserved` names."""
        for cells in (self._incidence.start, self._best):
            if cells is not None:
                self._offer(cells, self._score(cells)[0])
        self._attempt.on_threads(self._search)
        machines, parts = self._incidence.machines, self._incidence.parts
        fresh = (name for number in count(1) if (name := f"Cell {number}") not in reserved)
        names = dict(zip(dict.fromkeys(self._best.tolist()), fresh, strict=False))
        named = [names[cell] for cell in self._best.tolist()]
        families = tuple(map(FamilyMember, parts, named[len(machines) :]))
        return Formed(dict(zip(machines, named, strict=False)), families, *self._score(self._best))

    def _score(self, cells: Ints) -> tuple[float, int]:
        """The efficacy, and the visits outside cells."""
        inside, pairs, _ = self._sorting(cells, self._attempt.generator()).totals[0].item()
        visits = len(self._incidence.visits.neighbours) // 2
        return inside / (visits + pairs - inside), visits - inside

    def _search(self, thread: int) -> None:
        generator, budget = self._attempt.generator(thread), self._attempt.budget
        longest = 2000 * self._members * math.isqrt(self._most_cells)
        for cooling in coolings(budget, 200 * self._members, longest, _STAGE):
            sorting = self._sorting(self._random_cells(generator), generator)
            for progress, moves in cooling:
                temperature = between(_HOT, _COLD, progress) if progress < _QUENCH else _FROZEN
                anneal(self._incidence.visits, sorting, temperature, moves)
            self._offer(sorting.best, sorting.totals[0]["best"])

    def _offer(self, cells: Ints, efficacy: float) -> None:
        with self._lock:
            if efficacy > self._efficacy:
                self._best, self._efficacy, self._agreements = cells, efficacy, 0
            self._agreements += efficacy == self._efficacy
            if self._agreements >= _AGREEMENTS or efficacy == 1:
                self._attempt.budget.stop()

    def _random_cells(self, generator: np.random.Generator) -> Ints:
        cells = generator.integers(1, self._most_cells + 1)
        sides = len(self._incidence.machines), len(self._incidence.parts)
        return np.concatenate([generator.permutation(side) % cells for side in sides])

    def _sorting(self, cells: Ints, generator: np.random.Generator) -> Sorting:
        sorting = Sorting(
            cell=cells,
            best=cells.copy(),
            met=np.zeros((self._members, self._most_cells), np.int32),
            size=np.zeros((2, self._most_cells), np.int64),
            totals=np.zeros(1, TOTALS),
            dice=new_dice(generator),
        )
        count_all(self._incidence.visits, sorting)
        return sorting
