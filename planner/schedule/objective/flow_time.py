"""The time from an order's release to its completion."""

from planner.schedule.objective.forms import Term
from planner.schedule.shop import SUM, WORST, Shop


def mean_flow_time(shop: Shop) -> Term:
    # An order that is reported begun may complete before its release, which a sum would not count.
    release = shop.orders["release"]
    ready = shop.operations["ready"][shop.steps["first_operation"][shop.orders["first_step"]]]
    ahead = int((release - ready).max(initial=0))
    return Term(SUM, targets=release - ahead, scale=1 / max(1, len(release)), offset=-ahead)


def longest_flow_time(shop: Shop) -> Term:
    return Term(WORST, targets=shop.orders["release"])
