"""What `line`, `loop` and `assign` share: each facility takes one numbered slot.

A slot is a rank in the line or a location. A layout is an array of each facility's slot.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.jit import Floats, Ints
from planner.layout.metrics import cost_metrics
from planner.layout.notes import facility_keys, unknown_cost_notes, unpaid_move_notes
from planner.layout.pool import Pool
from planner.layout.quadratic.problem import NOWHERE
from planner.model.errors import InfeasibleError
from planner.model.notes import error
from planner.model.plan import Alternative, Placement, Plan, Route
from planner.model.plant import Plant
from planner.model.request import Basis

# Up to this many free slots, costing every swap of a layout takes next to no time.
_MOST_FOR_NEIGHBOURS = 24


class Slotted(ABC):
    """A layout problem over slots. Its arrays of slots hold NOWHERE where none is given."""

    def __init__(
        self,
        plant: Plant,
        slots: Sequence[str],
        pinned: Mapping[str, int],
        today: Mapping[str, int],
        basis: Basis,
    ) -> None:
        self.plant = plant
        self.names = [row.facility for row in plant.facilities]
        self.slots = slots
        start, draft = _slots_in(basis.start, slots), _slots_in(basis.draft, slots)
        self.pinned, self.today, self.start, self._draft = (
            np.array([given.get(name, NOWHERE) for name in self.names])
            for given in (pinned, today, start, draft)
        )
        self.notes = list(unpaid_move_notes(plant, today))
        self.pool: Pool[Ints] = Pool()
        self._require_room(pinned)
        self.free_facilities = np.flatnonzero(self.pinned == NOWHERE)
        self.free_slots = np.setdiff1d(np.arange(len(slots)), self.pinned)
        #: [facility, slot]: the moving cost, or infinity where a pin forbids it.
        self.fixed = self._fixed_costs()

    @abstractmethod
    def flow_cost(self, layout: Ints) -> float:
        """The expected cost of the flows."""

    @abstractmethod
    def placements(self, layout: Ints) -> Iterable[Placement]:
        """Where each facility stands, in table order."""

    def routes(self, layout: Ints) -> tuple[Route, ...]:
        return ()

    def images(self, layout: Ints) -> Ints:
        """The layouts that are this one seen another way, and as good, in an order of their own."""
        return layout[None]

    def moving_cost(self, layout: Ints) -> float:
        return float(self.fixed[np.arange(len(layout)), layout].sum())

    def cost(self, layout: Ints) -> float:
        return self.flow_cost(layout) + self.moving_cost(layout)

    def value(self, layout: Ints, chosen: Ints | None = None) -> float:
        """The objective. An alternative's regret is measured against the `chosen` layout too."""
        return self.cost(layout)

    def offer(self, attempt: Attempt[Ints], layout: Ints) -> float:
        """Returns the layout's value. Of equal layouts, the one that moves the least wins."""
        images = self.images(layout)
        upheaval = ((images != self.today) & (self.today != NOWHERE)).sum(axis=1) + (
            (images != self.start) & (self.start != NOWHERE)
        ).mean(axis=1) / 2
        layout = images[upheaval.argmin()].copy()
        value = self.value(layout)
        self.pool.add(images[0].tobytes(), layout, value)
        attempt.best.offer(layout, value, upheaval.min())
        if attempt.best.proved:
            attempt.budget.stop()
        return value

    def raise_bound(self, attempt: Attempt[Ints], bound: float) -> None:
        attempt.best.raise_bound(max(0.0, bound))

    def offer_starts(self, attempt: Attempt[Ints]) -> list[Ints]:
        """Offers and returns the draft's, the start plan's and today's, or else table order."""
        known = (self._draft, self.start, self.today)
        given = [wanted for wanted in known if (wanted != NOWHERE).any()]
        starts = [self.completed(wanted) for wanted in given or [self.pinned]]
        for start in starts:
            self.offer(attempt, start)
        return starts

    def offer_neighbours(self, attempt: Attempt[Ints]) -> None:
        """Finds alternatives for a small plant, in which every descent may end at one layout."""
        layout = attempt.best.solution
        if layout is not None and len(self.free_slots) <= _MOST_FOR_NEIGHBOURS:
            for one, other in combinations(self.free_slots, 2):
                swapped = np.where(layout == one, other, np.where(layout == other, one, layout))
                self.offer(attempt, swapped)

    def granted(self, wanted: Ints) -> Ints:
        """The pins, and of the `wanted` slots those that are still free, in table order."""
        layout = self.pinned.copy()
        free = set(self.free_slots.tolist())
        for facility in self.free_facilities:
            if wanted[facility] in free:
                layout[facility] = wanted[facility]
                free.remove(wanted[facility])
        return layout

    def completed(self, wanted: Ints) -> Ints:
        """The `granted` slots, with the other facilities in the first that are left."""
        layout = self.granted(wanted)
        waiting = np.flatnonzero(layout == NOWHERE)
        waiting = waiting[np.argsort(wanted[waiting], kind="stable")]
        layout[waiting] = np.setdiff1d(self.free_slots, layout)[: len(waiting)]
        return layout

    def describe(self, layout: Ints) -> Plan:
        placements = self._marked(layout)
        unplaced = [self.names[facility] for facility in np.flatnonzero(self.today == NOWHERE)]
        today_cost = None if unplaced else self.flow_cost(self.today)
        others = self.pool.alternatives(self.images(layout)[0].tobytes(), self.value(layout))
        valued = [(self.value(other, layout), other) for _, other in others]
        return Plan(
            metrics=cost_metrics(self.plant, placements, self.cost(layout), today_cost),
            note_data=(*self.notes, *unknown_cost_notes(self.plant, unplaced)),
            placements=placements,
            routes=self.routes(layout),
            alternatives=tuple(
                Alternative(value, self._marked(other), self.routes(other))
                for value, other in sorted(valued, key=lambda pair: pair[0])
            ),
        )

    def _marked(self, layout: Ints) -> tuple[Placement, ...]:
        marked = [
            replace(placement, moved=None if today == NOWHERE else bool(slot != today))
            for placement, slot, today in zip(
                self.placements(layout), layout, self.today, strict=True
            )
        ]
        return tuple(sorted(marked, key=lambda placement: placement.position or 0))

    def _require_room(self, pinned: Mapping[str, int]) -> None:
        reasons = []
        if (excess := len(self.names) - len(self.slots)) > 0:
            reasons.append(
                error(
                    "infeasible.too_few_locations",
                    *facility_keys(self.names),
                    facilities=len(self.names),
                    locations=len(self.slots),
                    excess=excess,
                )
            )
        claims: dict[int, list[str]] = {}
        for name, slot in pinned.items():
            claims.setdefault(slot, []).append(name)
        reasons += [
            error("infeasible.shared_pin", *facility_keys(names), place=self.slots[slot])
            for slot, names in claims.items()
            if len(names) > 1
        ]
        if reasons:
            raise InfeasibleError(*reasons)

    def _fixed_costs(self) -> Floats:
        slots = np.arange(len(self.slots))
        today, pinned = self.today[:, None], self.pinned[:, None]
        move_costs = np.array([[row.move_cost] for row in self.plant.facilities], float)
        moving = np.where((today != NOWHERE) & (today != slots), move_costs, 0.0)
        allowed = np.where(pinned == NOWHERE, np.isin(slots, self.free_slots), pinned == slots)
        return np.where(allowed, moving, np.inf)


def _slots_in(plan: Plan | None, slots: Sequence[str]) -> dict[str, int]:
    """Where an earlier layout has each facility, if that slot still exists."""
    index = {name: slot for slot, name in enumerate(slots)}
    rows = plan.placements if plan else ()
    places = {row.facility: row.location or f"position {row.position}" for row in rows}
    return {name: index[place] for name, place in places.items() if place in index}


def ranks_today(plant: Plant) -> dict[str, int]:
    """The rank by x, from 0, of each facility that has an x."""
    standing = [row for row in plant.facilities if row.x is not None]
    ranked = sorted(standing, key=lambda row: row.x or 0)
    return {row.facility: rank for rank, row in enumerate(ranked)}
