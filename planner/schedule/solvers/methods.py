"""The methods that choose among the solvers, or put them in a row."""

from planner.engine.attempt import Attempt
from planner.model.notes import info
from planner.schedule.bounds import raise_bounds
from planner.schedule.builder import offer_decisions
from planner.schedule.features import fits
from planner.schedule.shop import Shop
from planner.schedule.solvers import exact
from planner.schedule.solvers.blocking import flow, job
from planner.schedule.solvers.graph import search as graph
from planner.schedule.solvers.rules import SUPPORTS as RULES_SUPPORT
from planner.schedule.solvers.rules import VEHICLE_RULES, dispatched, rule_named, suited_rule
from planner.schedule.solvers.search import anneal, improving_share, restore
from planner.schedule.solvers.start_plan import held_first
from planner.schedule.timetable import Timetable

# In `auto`, CP-SAT gets a turn at a shop of up to this many operations in ten seconds. Movers,
# calendars and set-ups make a model grow much faster than the shop, so its size is limited too.
_MOST_OPERATIONS = 160
_MOST_TERMS = 12_000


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
    _search(shop, attempt)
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
    room = max(1.0, (attempt.budget.seconds or 0) / 10) ** 0.5
    if len(shop.operations) <= _MOST_OPERATIONS * room:
        _search(shop, attempt.share(0.1, most_seconds=0.3 * room))
        stuck = attempt.best.solution is None
        size = exact.size(shop)
        if size <= (exact.LIMIT if stuck else _MOST_TERMS * room) and not attempt.budget.spent:
            exact.solve(shop, attempt.share(1.0 if stuck else 0.35))
    if attempt.best.solution is None or not attempt.budget.spent:
        _search(shop, attempt)
    if attempt.best.solution is None:
        exact.first_plan(shop, attempt)


def _search(shop: Shop, attempt: Attempt[Timetable]) -> None:
    """The special search for the shop's shape if there is one, and otherwise the general one."""
    for special in (graph, flow, job):
        if special.applies(shop):
            special.search(shop, attempt.share(improving_share(shop)))
            restore(shop, attempt)
            return
    anneal(shop, attempt)
