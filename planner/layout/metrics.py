"""The figures that every layout reports."""

from collections.abc import Sequence

from planner.model.plan import Placement
from planner.model.plant import Plant


def cost_metrics(
    plant: Plant, placements: Sequence[Placement], cost: float, today_cost: float | None
) -> dict[str, float]:
    """`cost` includes the moving costs, so the saving is what is left after paying them."""
    metrics = {"cost": float(cost)}
    if today_cost is not None:
        metrics |= {"today_cost": float(today_cost), "saving": float(today_cost - cost)}
    if any(placement.moved is not None for placement in placements):
        moved = {placement.facility for placement in placements if placement.moved}
        paid = sum(row.move_cost for row in plant.facilities if row.facility in moved)
        metrics |= {"moves": len(moved), "move_cost": float(paid)}
    return metrics


def tree_metrics(nodes: int, pruned: int, layouts: int | None = None) -> dict[str, float]:
    """The counts of a tree search. Only one that enumerates knows how many layouts fit."""
    counts = {"nodes": nodes, "pruned": pruned, "layouts": layouts}
    return {name: int(count) for name, count in counts.items() if count is not None}
