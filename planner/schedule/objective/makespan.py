"""The time from the first release to the last completion."""

from planner.schedule.objective.forms import Term
from planner.schedule.records import NEVER
from planner.schedule.shop import WORST, Shop


def makespan(shop: Shop) -> Term:
    return Term(WORST, targets=shop.orders["release"].min(initial=NEVER))
