"""One long cooling of a large plan, in which each thread takes a window of time.

After each round the threads' changes are added up. Where they clash, one thread's plan goes on.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.cooling import between, cooling
from planner.engine.population import Standing
from planner.schedule.records import NEVER
from planner.schedule.solvers.search.annealing.annealer import SLICE, Annealer
from planner.schedule.solvers.search.drafts import Draft, Found
from planner.schedule.timetable import Timetable

#: The first temperature by the search's scale, the highest that it may be, and the last.
_HOT, _MOST, _COLD = 0.03, 2.0, 0.03
#: By how many temperatures the sum of the changes may be worse than the best of them.
_CLASH = 3.0
_SLICE = 1.0


def cool_in_windows(
    annealers: list[Annealer],
    draft: Draft,
    attempt: Attempt[Timetable],
    judge: Callable[[Found], object],
    hottest: float = math.inf,
) -> None:
    budget, generator, steps = attempt.budget, attempt.generator(attempt.threads), len(draft.time)
    made = 0
    record: Standing = (math.inf,)
    size = int(_SLICE * max(SLICE // 2, steps)) * len(annealers)
    for progress, moves in cooling(budget, math.inf, size):
        # A plan that has too few moves to settle again must not be melted.
        scale = math.sqrt(made / max(budget.used, 1e-9) / steps)
        hot = max(_COLD, min(_HOT * scale, _MOST, hottest))
        heat, made = between(hot, _COLD, progress), made + moves
        cuts = (np.arange(1, len(annealers)) + generator.uniform(-0.4, 0.4)) / len(annealers)
        edges = [0, *np.quantile(draft.time, cuts).astype(np.int64).tolist(), 2 * NEVER]
        attempt.on_threads(
            partial(_cool, annealers, draft, edges, math.ceil(moves / len(annealers)), heat)
        )
        best = min(annealers, key=lambda annealer: annealer.standing)
        if best.standing < record:
            record = best.standing
            judge(best.best())
        draft = _merged(annealers, draft, heat)


def _cool(
    annealers: list[Annealer], draft: Draft, edges: list[int], moves: int, heat: float, thread: int
) -> None:
    annealers[thread].load(draft, (edges[thread], edges[thread + 1]))
    annealers[thread].cool(moves, heat, heat)


def _merged(annealers: list[Annealer], base: Draft, heat: float) -> Draft:
    plans = [annealer.present() for annealer in annealers]
    best, least = min(plans, key=lambda plan: plan[1])
    if len(plans) == 1:
        return best
    time, option = base.time.copy(), base.option.copy()
    for draft, _ in plans:
        time += draft.time - base.time
        option = np.where(draft.option == base.option, option, draft.option)
    annealers[0].load(Draft(time, option))
    merged, cost = annealers[0].present()
    return merged if cost <= least + _CLASH * heat else best
