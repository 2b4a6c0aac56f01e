"""What the searches make least at the moment: the objective's terms, as one weighted sum."""

from typing import NamedTuple

import numpy as np

from planner.engine.attempt import Best
from planner.engine.jit import Floats, Ints, inlined
from planner.schedule.objective.forms import level_value
from planner.schedule.shop import MOVED, SUM, WORST, Shop
from planner.schedule.timetable import Timetable

#: What a level counts for beside the one that leads: a settled one above it, and one below.
_ABOVE, _BELOW = 20.0, 0.05
#: While steps are put back, a tick of any other term outweighs this many of them.
_SETTLED = 1000.0


class Aim(NamedTuple):
    #: The level that leads: the first that is not proved.
    level: int
    #: By term. A tick of a usual order's overrun on the leading level counts 1.
    emphasis: Floats
    is_sum: bool = False
    is_restoring: bool = False
    #: If nothing counts but the worst overrun of some targets, these.
    targets: Ints | None = None


def aim_of(shop: Shop, best: Best[Timetable]) -> Aim:
    """Once the objective is proved, as it is with no order late, the tie-break leads."""
    level, form = shop.terms["level"], shop.terms["form"]
    timed = form != MOVED
    lead = int(best.proved and (timed & (level == 1)).any())
    emphasis = _usual(shop) * np.choose(np.sign(level - lead) + 1, (_ABOVE, 1, _BELOW * timed))
    (first, *others), targets = np.flatnonzero(level == lead), None
    if form[first] == WORST and not others:
        targets = shop.targets[first]
    if lead and targets is not None and best.solution is not None:
        # The objective still binds, unless every better plan is inside its targets anyway.
        latest = targets + (best.solution.completion - targets).max()
        if ((form != SUM) | (shop.targets < latest).any(axis=1))[level == 0].any():
            targets = None
    return Aim(lead, emphasis, bool((form[level == lead] == SUM).any()), targets=targets)


def restoring(shop: Shop) -> Aim:
    """To put steps back where the start plan has them, wherever that costs nothing."""
    last = int(shop.terms["level"].max())
    return Aim(
        last, np.where(shop.terms["level"] == last, 1, _SETTLED * _usual(shop)), is_restoring=True
    )


def _usual(shop: Shop) -> Floats:
    """The terms' weights, scaled so that a tick of a usual order counts 1 on each level."""
    terms, counted = shop.terms, np.maximum(1, (shop.weights > 0).sum(axis=1))
    tick = terms["weight"] * np.where(
        terms["form"] == SUM, shop.weights.sum(axis=1) / counted, terms["form"] == WORST
    )
    by_level = np.bincount(terms["level"], tick)
    return np.asarray(terms["weight"] / np.where(by_level, by_level, 1)[terms["level"]])


@inlined
def is_record(shop: Shop, record: Floats, completion: Ints, moved: int) -> bool:
    """Whether a plan beats the levels' values in `record`, which it then replaces."""
    better = False
    for level in range(len(record)):
        value = level_value(shop, level, completion, moved)
        margin = 1e-12 * abs(value)
        if not better and value > record[level] + margin:
            return False
        if better or value < record[level] - margin:
            record[level], better = value, True
    return better
