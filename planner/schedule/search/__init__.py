"""The search for any shop: start from the best of many rules, anneal on the sketch, then refine."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from planner.engine.attempt import Attempt
from planner.schedule.builder import offer_decisions
from planner.schedule.builder.state import Decisions, copy_of, new_state
from planner.schedule.carry import carried, held_first
from planner.schedule.rules import dispatched
from planner.schedule.search.chain import new_chain
from planner.schedule.search.refining import anneal_plan
from planner.schedule.search.sketch import new_sketch
from planner.schedule.search.sketching import anneal_sketch, new_ripple
from planner.schedule.search.tuning import Stage, movers_weights, refining, rules_to_try, sketching
from planner.schedule.shop import Shop
from planner.schedule.timetable import Timetable

# The work in one slice, in steps timed on the sketch or operations timed by the builder.
_SLICE = 200_000


def anneal(shop: Shop, attempt: Attempt[Timetable]) -> None:
    search = _Search(shop, attempt)
    search.consider(carried(shop))
    search.start(attempt.share(0.05))
    if search.leader is None:
        return
    if search.fixed < len(shop.steps):
        search.improve(attempt.share(1.0 if search.sketch.exact else 0.5), on_sketch=True)
        if not search.sketch.exact:
            search.improve(attempt, on_sketch=False)


class _Search:
    def __init__(self, shop: Shop, attempt: Attempt[Timetable]) -> None:
        self.shop, self.attempt = shop, attempt
        self.blank, self.fixed = held_first(shop)
        self.sketch = new_sketch(shop)
        self.leader: tuple[tuple[float, float], Decisions] | None = None
        self.generators = [attempt.generator(thread) for thread in range(attempt.threads)]

    def consider(self, decisions: Decisions | None) -> bool:
        """Offers the plan, and says whether it is valid."""
        standing = offer_decisions(self.shop, self.attempt, decisions)
        if decisions is None or standing is None:
            return False
        if self.leader is None or standing < self.leader[0]:
            self.leader = standing, copy_of(decisions)
        return True

    def start(self, attempt: Attempt[Timetable]) -> None:
        """Tries variations of the dispatching rules, at least one."""
        for number, rule in enumerate(rules_to_try(self.shop, self.generators[0])):
            if number and not attempt.budget.take(len(self.shop.steps)) and self.leader:
                return
            decisions = dispatched(self.shop, rule, self.blank, self.fixed)
            if decisions is not None:
                decisions.weights[:] = movers_weights()
            if not self.consider(decisions) and number > 3 and not self.leader:
                return

    def improve(self, attempt: Attempt[Timetable], on_sketch: bool) -> None:
        def work(thread: int) -> None:
            assert self.leader is not None
            generator = self.generators[thread]
            stage = (sketching if on_sketch else refining)(self.shop, self.sketch, generator)
            self._cool(attempt, self.leader[1], stage, generator, on_sketch)

        attempt.on_threads(work)

    def _cool(
        self,
        attempt: Attempt[Timetable],
        start: Decisions,
        stage: Stage,
        generator: np.random.Generator,
        on_sketch: bool,
    ) -> None:
        shop = self.shop
        sketch = self.sketch._replace(prices=stage.prices)
        chain = new_chain(shop, start, self.fixed, sketch, stage.goal, stage.chances, generator)
        kernel, scratch = (
            (anneal_sketch, new_ripple(shop)) if on_sketch else (anneal_plan, new_state(shop))
        )
        kernel(shop, chain, scratch, 0, 1.0)
        size = (
            min(len(shop.steps), 200 + len(shop.steps) // 10) if on_sketch else len(shop.operations)
        )
        while moves := attempt.budget.take(max(1, _SLICE // (size + 30))):
            kernel(shop, chain, scratch, moves, stage.temperature(attempt.budget.used))
            if chain.scores[0].improved:
                chain.scores[0].improved = 0
                self.consider(chain.best)
