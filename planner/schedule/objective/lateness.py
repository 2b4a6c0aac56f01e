"""The sum of each order's weight times how late it is."""

from planner.schedule.objective.forms import Term
from planner.schedule.records import NEVER
from planner.schedule.shop import SUM, Shop


def lateness(shop: Shop) -> Term:
    due = shop.orders["due"]
    return Term(SUM, targets=due, weights=shop.orders["weight"] * (due < NEVER))
