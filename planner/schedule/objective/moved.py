"""The steps that are not on the machine, or at the start, that the start plan gives them."""

from planner.engine.jit import inlined
from planner.schedule.objective.forms import Term
from planner.schedule.records import NEVER
from planner.schedule.shop import MOVED, Shop


def moved(shop: Shop) -> Term | None:
    return Term(MOVED, weights=0.0) if (shop.steps["planned_start"] != NEVER).any() else None


@inlined
def has_moved(shop: Shop, step: int, option: int, start: int) -> bool:
    lot = shop.steps[step]
    return bool(
        lot.planned_start != NEVER and (option, start) != (lot.planned_option, lot.planned_start)
    )
