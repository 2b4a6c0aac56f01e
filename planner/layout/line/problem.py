"""The `line` problem, for one future or the expected one."""

from collections.abc import Iterator

import numpy as np

from planner.engine.jit import Floats, Ints
from planner.layout.line.row import Row, carrying_costs, centres
from planner.layout.notes import facility_keys
from planner.layout.slots import Slotted, ranks_today
from planner.model.errors import InfeasibleError
from planner.model.notes import error
from planner.model.plan import Placement
from planner.model.plant import Plant
from planner.model.request import Basis


class LineProblem(Slotted):
    """Its slots are the ranks, and its objective is the cost of one matrix of flows."""

    def __init__(self, plant: Plant, flow: Floats, basis: Basis) -> None:
        ranks = [f"position {rank}" for rank in range(1, len(flow) + 1)]
        super().__init__(plant, ranks, _pins(plant), ranks_today(plant), basis)
        self.widths = np.array([row.width for row in plant.facilities], float)
        self.rate = rates(plant, flow[None])
        self.row = Row(self.widths, self.rate, np.zeros(1), self.fixed)
        self.reversible = not self.fixed.any() and np.array_equal(self.rate, self.rate.mT)

    def flow_cost(self, layout: Ints) -> float:
        return float(carrying_costs(self.widths, self.rate, layout)[0])

    def images(self, layout: Ints) -> Ints:
        if not self.reversible:
            return layout[None]
        mirrored = len(layout) - 1 - layout
        return np.array(sorted([layout, mirrored], key=np.ndarray.tolist))

    def placements(self, layout: Ints) -> Iterator[Placement]:
        along = centres(self.widths, layout).tolist()
        for name, rank, x in zip(self.names, layout.tolist(), along, strict=True):
            yield Placement(name, position=rank + 1, x=x, y=0.0)


def rates(plant: Plant, flows: Floats) -> Floats:
    """Turns flows [future, from, to] into the `rate` of a row."""
    rate = plant.settings.forward_cost * flows + plant.settings.backward_cost * flows.mT
    return np.ascontiguousarray(rate * (1 - np.eye(flows.shape[1])))


def _pins(plant: Plant) -> dict[str, int]:
    size = len(plant.facilities)
    positions = {row.facility: row.position for row in plant.facilities if row.position}
    if beyond := [
        error("infeasible.pin_beyond_line", *facility_keys([name]), position=position, size=size)
        for name, position in positions.items()
        if position > size
    ]:
        raise InfeasibleError(*beyond)
    return {name: size - 1 if rank < 0 else rank - 1 for name, rank in positions.items()}
