"""The search for any shop: start from the best of many rules, anneal on the sketch, then refine."""

from collections.abc import Callable
from copy import deepcopy
from functools import partial
from itertools import count, islice

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.budget import Budget
from planner.schedule.builder import offer_decisions
from planner.schedule.builder.state import Decisions, new_state
from planner.schedule.features import WORKSHOP
from planner.schedule.shop import Shop
from planner.schedule.solvers.rules import dispatched
from planner.schedule.solvers.search.chain import new_chain
from planner.schedule.solvers.search.refining import anneal_plan
from planner.schedule.solvers.search.sketch import new_sketch
from planner.schedule.solvers.search.sketching import anneal_sketch, new_ripple
from planner.schedule.solvers.search.tuning import THRIFTY_MOVERS, Cooling, Tuner
from planner.schedule.solvers.start_plan import carried, has_start_plan, held_first
from planner.schedule.timetable import Timetable

SUPPORTS = WORKSHOP

Stage = Callable[[Budget, np.random.Generator, float], Cooling]

_SLICE_SECONDS = 0.02
_LEAST_SLICES = 20
_MOST_RULES = 200
_MOST_STUCK_RULES = 5
_MOST_OUTLINES = 3


def anneal(shop: Shop, attempt: Attempt[Timetable]) -> None:
    search = _Search(shop, attempt)
    if (old := carried(shop)) and not search.consider(old._replace(weights=THRIFTY_MOVERS)):
        search.consider(old)
    search.try_rules(attempt.budget.share(0.04))
    if search.leader is None or search.fixed == len(shop.steps):
        return
    budget = attempt.budget.share(improving_share(shop))
    if search.sketch.exact:
        search.run_chains(budget, search.tuner.sketching)
    else:
        search.run_chains(budget.share(0.45), search.tuner.sketching, _MOST_OUTLINES)
        search.run_chains(budget, search.tuner.refining)
    if has_start_plan(shop):
        search.run_chains(attempt.budget, search.tuner.restoring)


def improving_share(shop: Shop) -> float:
    """The rest of the budget is for putting steps back where the start plan has them."""
    return 0.9 if has_start_plan(shop) else 1.0


def restore(shop: Shop, attempt: Attempt[Timetable]) -> None:
    """Puts steps back in the best plan that another search has found."""
    if (found := attempt.best.solution) is None or not has_start_plan(shop):
        return
    search = _Search(shop, attempt)
    decisions = search.blank._replace(sequence=found.steps_by_start(shop), option=found.option)
    if search.consider(decisions):
        search.run_chains(attempt.budget, search.tuner.restoring)


class _Search:
    """Each chain starts from the best decisions that any thread has found."""

    def __init__(self, shop: Shop, attempt: Attempt[Timetable]) -> None:
        self.shop, self.attempt = shop, attempt
        self.blank, self.fixed = held_first(shop)
        self.sketch = new_sketch(shop)
        self.tuner = Tuner(shop, self.sketch)
        self.leader: tuple[tuple[float, float], Decisions] | None = None
        self.generators = [attempt.generator(thread) for thread in range(attempt.threads)]

    def consider(self, decisions: Decisions | None) -> bool:
        """Offers the plan that the decisions lead to, and says whether it is valid."""
        standing = offer_decisions(self.shop, self.attempt, decisions)
        if decisions is None or standing is None:
            return False
        if self.leader is None or standing <= self.leader[0]:
            self.leader = standing, deepcopy(decisions)
        return True

    def try_rules(self, budget: Budget) -> None:
        """Tries variations of the dispatching rules, and goes over budget only for a first plan."""
        for number, rule in enumerate(islice(self.tuner.rules(self.generators[0]), _MOST_RULES)):
            if self.leader is None and number == _MOST_STUCK_RULES:
                return
            if not budget.take(len(self.shop.steps)) and self.leader is not None:
                return
            decisions = dispatched(self.shop, rule, self.blank, self.fixed)
            if decisions is not None:
                self.consider(decisions._replace(weights=THRIFTY_MOVERS))

    def run_chains(self, budget: Budget, stage: Stage, most: int | None = None) -> None:
        def work(thread: int) -> None:
            for _ in islice(count(), most):
                if budget.spent or not self._run_chain(budget, stage, self.generators[thread]):
                    return

        self.attempt.on_threads(work)

    def _run_chain(self, budget: Budget, stage: Stage, generator: np.random.Generator) -> bool:
        """It says whether the chain's best plan was valid: one from the sketch may deadlock."""
        assert self.leader is not None
        (value, _), start = self.leader
        cooling = stage(budget, generator, value)
        if cooling.stepwise is not None:
            start = start._replace(stepwise=cooling.stepwise)
        shop, sketch = self.shop, self.sketch._replace(prices=cooling.prices)
        chain = new_chain(shop, start, self.fixed, sketch, cooling.goal, cooling.chances, generator)
        if cooling.on_sketch:
            make_moves = partial(anneal_sketch, shop, chain, new_ripple(shop))
        else:
            make_moves = partial(anneal_plan, shop, chain, new_state(shop))
        make_moves(0, 1.0)
        length = min(cooling.moves, budget.iterations_left or cooling.moves)
        size = 1 + min(length // _LEAST_SLICES, int(_SLICE_SECONDS / cooling.move_seconds))
        began, made, valid = budget.used, 0, True
        while made < cooling.moves and (moves := budget.take(size)):
            # A chain that the budget will cut short cools faster.
            progress = max(made / cooling.moves, (budget.used - began) / max(1 - began, 1e-9))
            make_moves(moves, cooling.temperature(progress))
            made += moves
            if chain.scores[0].improved:
                chain.scores[0].improved = 0
                valid = self.consider(chain.best)
            if self.leader[0][0] == 0 < value:
                break  # Only the tie-break is left, which needs other temperatures.
        return valid
