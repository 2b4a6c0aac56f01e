"""The methods `rules`, `search` and `auto`, which choose among the solvers."""

from planner.engine.attempt import Attempt
from planner.schedule import exact
from planner.schedule.blocking import flow, job
from planner.schedule.bounds import raise_bounds
from planner.schedule.builder import offer_decisions
from planner.schedule.carry import held_first
from planner.schedule.graph import search as graph
from planner.schedule.rules import VEHICLE_RULES, dispatched, rule_named
from planner.schedule.search import anneal
from planner.schedule.shop import NEVER, Shop
from planner.schedule.timetable import Timetable

# CP-SAT gets a turn if its model has at most this many terms for each second of the time limit.
_TERMS_PER_SECOND = 100
_SMALL_MODEL = 1_000


def rules(shop: Shop, attempt: Attempt[Timetable]) -> None:
    decisions, held = held_first(shop)
    decisions.weights[:] = 0
    decisions.weights[VEHICLE_RULES[attempt.options.get("vehicle_rule", "efta")]] = 1
    rule = rule_named(shop, attempt.options.get("machine_rule", "efta"))
    offer_decisions(shop, attempt, dispatched(shop, rule, decisions, held), stepwise=True)
    raise_bounds(shop, attempt)
    if attempt.best.solution is None:
        attempt.best.notes.append("The rule got stuck, so CP-SAT looked for any valid plan.")
        exact.first_plan(shop, attempt)


def search(shop: Shop, attempt: Attempt[Timetable]) -> None:
    raise_bounds(shop, attempt)
    _search(shop, attempt)


def auto(shop: Shop, attempt: Attempt[Timetable]) -> None:
    raise_bounds(shop, attempt)
    if exact.size(shop) <= max(_SMALL_MODEL, _TERMS_PER_SECOND * (attempt.budget.seconds or 0)):
        _search(shop, attempt.share(0.1, most_seconds=0.3))
        if not attempt.budget.spent:
            exact.solve(shop, attempt.share(0.4))
    if attempt.best.solution is None or not attempt.budget.spent:
        _search(shop, attempt)


def _search(shop: Shop, attempt: Attempt[Timetable]) -> None:
    """The special search for the shop's shape if there is one, and otherwise the general one."""
    # A start plan only breaks ties, which `offer` sees to, so it need not rule a search out.
    steps = shop.steps.copy()
    steps["planned_start"] = NEVER
    for special in (graph, flow, job):
        if special.applies(shop._replace(steps=steps)):
            special.search(shop, attempt)
            return
    anneal(shop, attempt)
    if attempt.best.solution is None and exact.size(shop) <= exact.LIMIT:
        exact.solve(shop, attempt)
    if attempt.best.solution is None:
        exact.first_plan(shop, attempt)
