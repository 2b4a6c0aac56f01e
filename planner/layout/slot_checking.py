"""The checks that `line`, `loop` and `assign` share. They read the tables alone."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from planner.layout.checking import differs, each_placed_once, moving_cost, wrong_figures
from planner.model.plan import Alternative, Placement, Result
from planner.model.plant import Plant
from planner.model.tables import Location

Slot = TypeVar("Slot")


@dataclass(frozen=True)
class SlotRules(Generic[Slot]):
    """The slots that exist, and those that facilities are pinned to or stand in today."""

    plant: Plant
    slots: Sequence[Slot]
    slot_of: Callable[[Placement], Slot]
    pins: Mapping[str, Slot]
    today: Mapping[str, Slot]
    #: The expected cost of the flows, given each facility's slot.
    flow_cost: Callable[[Mapping[str, Slot]], float]

    def standing(self, placements: Sequence[Placement]) -> dict[str, Slot]:
        return {placement.facility: self.slot_of(placement) for placement in placements}

    def moved(self, standing: Mapping[str, Slot]) -> dict[str, bool]:
        return {name: standing[name] != slot for name, slot in self.today.items()}

    def cost(self, standing: Mapping[str, Slot]) -> float:
        return self.flow_cost(standing) + moving_cost(self.plant, self.moved(standing))

    def misplaced(self, result: Result) -> list[str]:
        """What is wrong with where things stand. The other checks need this one to pass."""
        return [fault for layout in layouts(result) for fault in self._misplaced(layout.placements)]

    def miscosted(
        self, result: Result, objective: Callable[[Mapping[str, Slot]], float] | None = None
    ) -> Iterator[str]:
        """Checks the metrics, and every layout's objective, which by default is its cost."""
        chosen = self.standing(result.placements)
        cost = self.cost(chosen)
        known = len(self.today) == len(chosen)
        today_cost = self.flow_cost(self.today) if known else None
        yield from wrong_figures(self.plant, result, cost, today_cost, self.moved(chosen))
        for layout in layouts(result):
            value = (objective or self.cost)(self.standing(layout.placements))
            yield from differs("A layout's objective", layout.objective, value, cost)

    def _misplaced(self, placements: Sequence[Placement]) -> Iterator[str]:
        yield from each_placed_once(self.plant, placements)
        standing, slots = self.standing(placements), set(self.slots)
        sharing = Counter(standing.values())
        for name, slot in standing.items():
            if slot not in slots:
                yield f"{name} stands at {slot}, which does not exist."
            if sharing[slot] > 1:
                yield f"{name} shares {slot} with another facility."
            if self.pins.get(name, slot) != slot:
                yield f"{name} stands at {slot}, but is pinned to {self.pins[name]}."


def layouts(result: Result) -> tuple[Alternative, ...]:
    """The chosen layout, and then its alternatives."""
    chosen = Alternative(result.objective or 0.0, result.placements, result.routes)
    return (chosen, *result.alternatives)


def by_x(plant: Plant) -> list[str]:
    """The facilities that have an x, in its order."""
    rows = enumerate(plant.facilities)
    ranked = sorted((row.x, number, row.facility) for number, row in rows if row.x is not None)
    return [name for _, _, name in ranked]


def location_rules(
    plant: Plant, locations: Sequence[Location], flow_cost: Callable[[Mapping[str, str]], float]
) -> SlotRules[str]:
    names = [row.location for row in locations]
    mapped = [row for row in locations if (row.x, row.y) != (None, None)]
    today = {} if mapped else dict(zip(by_x(plant), names, strict=False))
    for row in plant.facilities:
        if mapped and (row.x, row.y) != (None, None):
            gaps = [((p.x or 0) - (row.x or 0), (p.y or 0) - (row.y or 0)) for p in mapped]
            squares = [across * across + down * down for across, down in gaps]
            today[row.facility] = mapped[squares.index(min(squares))].location
    pins = {row.facility: row.location for row in plant.facilities if row.location is not None}
    return SlotRules(plant, names, lambda row: row.location or "", pins, today, flow_cost)
