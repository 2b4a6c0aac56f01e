"""The `exact` method: a CP-SAT model of every rule, for proofs and bounds on small shops."""

from planner.engine.attempt import Attempt
from planner.model.errors import InfeasibleError, InputError
from planner.model.notes import error
from planner.schedule import features as has
from planner.schedule.bounds import raise_bounds
from planner.schedule.shop import Shop
from planner.schedule.solvers.exact.frame import Frame, without_hours_or_crew
from planner.schedule.solvers.exact.size import TERMS_EACH, model_size
from planner.schedule.timetable import Timetable

SUPPORTS = (
    has.WORKSHOP | has.ANY_TERMS | {has.SUPPLIES, has.DUE_IN, has.LEAST_LAGS, has.LONGEST_LAGS}
)

#: The largest `size` that the method takes on.
LIMIT = 400_000

_NO_PLAN = error("infeasible.no_schedule")


def size(shop: Shop) -> int:
    """About how many variables and constraints the model has. Past the limit, it may be more."""
    least = TERMS_EACH * max(len(shop.options), len(shop.operations))
    return least if least > LIMIT else model_size(Frame(shop, None))


def solve(shop: Shop, attempt: Attempt[Timetable]) -> None:
    """Improves on the attempt's best plan, if it has one, until a plan is proved optimal."""
    if (needed := size(shop)) > LIMIT:
        raise InputError(
            f"This shop is too large for the method exact: its model would have {needed:,} terms "
            f"or more, and the limit is {LIMIT:,}. Use auto or search."
        )
    _search(shop, attempt, stop_at_first=False)


def first_plan(shop: Shop, attempt: Attempt[Timetable]) -> None:
    """Stops at any valid plan. It does nothing for a shop that is over the limit."""
    _search(shop, attempt, stop_at_first=True)


def _search(shop: Shop, attempt: Attempt[Timetable], stop_at_first: bool) -> None:
    """Looks further ahead in the calendars each round, until the answer lies inside them."""
    # Importing OR-Tools takes 0.4 s, which a caller who only asks for the size should not pay.
    from planner.schedule.solvers.exact.running import Outcome, Round

    best = attempt.best
    raise_bounds(shop, attempt)
    frame: Frame | None = Frame(shop, best.solution)
    # What rules every plan out is seldom the hours or the crew, and is far sooner seen without.
    if (
        best.solution is None
        and len(shop.hours.calendars) + len(shop.skills)
        and size(shop) <= LIMIT
    ):
        easier = Frame(without_hours_or_crew(shop), None)
        if Round(easier, attempt, stop_at_first).has_no_plan():
            raise InfeasibleError(_NO_PLAN)
    while frame and model_size(frame) <= LIMIT:
        outcome = Round(frame, attempt, stop_at_first).run()
        if outcome is Outcome.NO_PLAN and best.solution is None and frame.is_relaxation:
            raise InfeasibleError(_NO_PLAN)
        frame = None if outcome is Outcome.OVER else frame.further(best.solution)
