"""The steps that are not on the machine, or at the start, that the start plan gives them."""

from planner.schedule.objective.forms import Term
from planner.schedule.records import NEVER
from planner.schedule.shop import MOVED, Shop


def moved(shop: Shop) -> Term | None:
    return Term(MOVED, weights=0.0) if (shop.steps["planned_start"] != NEVER).any() else None
