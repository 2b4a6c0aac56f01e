"""One long cooling of a large plan, on all threads.

While it is hot the plan's outline is being settled, and each thread tries its own. Then the best
goes on, and each thread takes a window of time in it. After each round the windows are spliced.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.cooling import between, cooling
from planner.engine.jit import Ints
from planner.engine.population import Standing
from planner.schedule.solvers.search.annealing.annealer import Annealer
from planner.schedule.solvers.search.drafts import Draft, Found
from planner.schedule.timetable import Timetable

#: The first temperature by the search's scale, the highest that it may be, and the last.
_HOT, _HOTTEST, _COLD = 0.1, 4.0, 0.1
#: Above this temperature, changes in two windows would mostly clash.
_APART = 0.5
#: By how many temperatures a spliced plan may be worse than the best of its parts.
_CLASH = 5.0
#: The fewest moves of a thread in a round.
_ROUND = 6_000


def cool_in_windows(
    annealers: list[Annealer],
    draft: Draft,
    attempt: Attempt[Timetable],
    judge: Callable[[Found], object],
    hottest: float = math.inf,
) -> None:
    budget, generator, steps = attempt.budget, attempt.generator(attempt.threads), len(draft.time)
    made, is_apart = 0, False
    record: Standing = (math.inf,)
    for progress, moves in cooling(budget, math.inf, max(_ROUND, steps) * len(annealers)):
        # A plan that has too few moves to settle again must not be melted.
        scale = math.sqrt(made / max(budget.used, 1e-9) / steps)
        hot = max(_COLD, min(_HOT * scale, _HOTTEST, hottest))
        heat, made = between(hot, _COLD, progress), made + moves
        was_apart, is_apart = is_apart, heat > _APART or len(annealers) == 1
        if was_apart and not is_apart:
            draft = min((annealer.present() for annealer in annealers), key=lambda plan: plan[1])[0]
        zone = None if is_apart else _zones(draft, len(annealers), generator)
        start = None if was_apart and is_apart else draft
        attempt.on_threads(
            partial(_cool, annealers, start, zone, math.ceil(moves / len(annealers)), heat)
        )
        best = min(annealers, key=lambda annealer: annealer.standing)
        if best.standing < record:
            record = best.standing
            judge(best.best())
        if zone is not None:
            draft = _spliced(annealers, zone, heat)


def _zones(draft: Draft, count: int, generator: np.random.Generator) -> Ints:
    """Each step's window. The cuts between them move from round to round."""
    cuts = (np.arange(1, count) + generator.uniform(-0.4, 0.4)) / count
    return np.searchsorted(np.quantile(draft.time, cuts), draft.time)


def _cool(
    annealers: list[Annealer],
    draft: Draft | None,
    zone: Ints | None,
    moves: int,
    heat: float,
    thread: int,
) -> None:
    if draft is not None:
        annealers[thread].load(draft, 0 if zone is None else zone - thread)
    annealers[thread].cool(moves, heat, heat)


def _spliced(annealers: list[Annealer], zone: Ints, heat: float) -> Draft:
    plans = [annealer.present() for annealer in annealers]
    best, least = min(plans, key=lambda plan: plan[1])
    steps = np.arange(len(zone))
    time = np.array([draft.time for draft, _ in plans])[zone, steps]
    option = np.array([draft.option for draft, _ in plans])[zone, steps]
    annealers[0].load(Draft(time + zone * (np.ptp(time) + 1), option))
    spliced, cost = annealers[0].present()
    return spliced if cost <= least + _CLASH * heat else best
