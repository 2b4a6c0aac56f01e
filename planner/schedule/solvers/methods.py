"""The methods that choose among the solvers, or put them in a row."""

from planner.engine.attempt import Attempt
from planner.model.notes import info
from planner.schedule.bounds import raise_bounds
from planner.schedule.builder import offer_decisions
from planner.schedule.features import SUM_COUNTS, fits
from planner.schedule.shop import Shop
from planner.schedule.solvers import exact
from planner.schedule.solvers.rules import SUPPORTS as RULES_SUPPORT
from planner.schedule.solvers.rules import VEHICLE_RULES, dispatched, rule_named, suited_rule
from planner.schedule.solvers.search import Search
from planner.schedule.solvers.start_plan import held_first
from planner.schedule.timetable import Timetable

# In `auto`, CP-SAT gets a turn at shops of these many operations and terms in ten seconds. Movers,
# calendars and set-ups make a model grow much faster than the shop. The larger shops are within its
# reach only if they are plain, and judged by their worst order.
_SMALL, _PLAIN = (50, 12_000), (160, 3_000)


def rules(shop: Shop, attempt: Attempt[Timetable]) -> None:
    decisions, held = held_first(shop)
    weights = VEHICLE_RULES[attempt.options.get("vehicle_rule", "efta")]
    name = attempt.options.get("machine_rule")
    rule = rule_named(shop, name) if name else suited_rule(shop)
    decisions = decisions._replace(weights=weights, stepwise=True)
    offer_decisions(shop, attempt, dispatched(shop, rule, decisions, held))
    raise_bounds(shop, attempt)
    if attempt.best.solution is None:
        attempt.best.notes.append(info("rules.stuck"))
        exact.first_plan(shop, attempt)


def search(shop: Shop, attempt: Attempt[Timetable]) -> None:
    raise_bounds(shop, attempt)
    Search(shop, attempt).run(attempt)
    if attempt.best.solution is None:
        exact.first_plan(shop, attempt)


def prove(shop: Shop, attempt: Attempt[Timetable]) -> None:
    """CP-SAT, from a plan of the rules: knowing one makes its model much smaller."""
    if fits(shop, RULES_SUPPORT):
        decisions, held = held_first(shop)
        offer_decisions(shop, attempt, dispatched(shop, rule_named(shop, "efta"), decisions, held))
    exact.solve(shop, attempt)


def auto(shop: Shop, attempt: Attempt[Timetable]) -> None:
    """A short search, CP-SAT if the shop is small, and the search for the time that is left."""
    raise_bounds(shop, attempt)
    searching, room = Search(shop, attempt), max(1.0, (attempt.budget.seconds or 0) / 10) ** 0.5
    if _is_within_reach(shop, room):
        searching.run(attempt.share(0.1, most_seconds=0.3 * room))
        if not attempt.budget.spent:
            exact.solve(shop, attempt.share(1.0 if attempt.best.solution is None else 0.35))
    if attempt.best.solution is None or not attempt.budget.spent:
        searching.run(attempt)
    if attempt.best.solution is None:
        exact.first_plan(shop, attempt)


def _is_within_reach(shop: Shop, room: float) -> bool:
    return any(
        len(shop.operations) <= operations * room
        and exact.size(shop) <= min(terms * room, exact.LIMIT)
        for operations, terms in ((_SMALL,) if SUM_COUNTS.is_in(shop) else (_SMALL, _PLAIN))
    )
