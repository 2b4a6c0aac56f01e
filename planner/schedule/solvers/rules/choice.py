"""The machine rules: which contender goes next."""

import math
from typing import NamedTuple

import numpy as np

from planner.engine.jit import Floats, Ints, inlined
from planner.schedule.records import NEVER, NONE
from planner.schedule.shop import Shop
from planner.schedule.solvers.rules.waiting import Waiting
from planner.schedule.times import lot_times

MACHINE_RULES = ("sota", "esta", "efta", "edd", "cr", "atc")
SOTA, ESTA, EFTA, EDD, CR, ATC = range(6)


class Rule(NamedTuple):
    """A machine rule. The defaults give its textbook form; the search varies them."""

    kind: int
    remaining: Floats  # by step: the least work from there to the order's end
    due: Ints  # by order, or NEVER
    weight: Floats
    price: Floats  # by option: what its finish time is corrected by
    #: How far from the first start to the first finish a contender may begin, and still conflict.
    reach: float = 1.0
    #: ATC heeds a due date this many mean step times ahead.
    look_ahead: float = 2.0
    #: What the finish time is corrected by, for each unit of work, of trip and of work remaining.
    work_weight: float = 0.0
    trip_weight: float = 0.0
    remaining_weight: float = 0.0


def remaining_work(shop: Shop) -> Floats:
    options, steps = shop.options, shop.steps
    work = options["setup"] + lot_times(shop).sum(axis=1) + options["wait"]
    least = np.minimum.reduceat(work, steps["first_option"]).astype(np.float64)
    total = np.cumsum(least)
    return np.asarray(total[shop.orders["last_step"][steps["order"]]] - total + least)


@inlined
def choose(shop: Shop, waiting: Waiting, rule: Rule, first: int) -> int:
    """Of the steps in conflict with the one that finishes first, and their options, the best."""
    queue = waiting.queues[shop.options[first].facility]
    begin, work = float(NEVER), 0.0
    for slot in range(queue.first_slot, queue.end_slot):
        begin = min(begin, waiting.contenders[waiting.options[slot]].begin)
        work += waiting.contenders[waiting.options[slot]].work
    mean_work = max(1.0, work / (queue.end_slot - queue.first_slot))
    limit = begin + rule.reach * (waiting.contenders[first].finish - begin)
    chosen, least = first, (math.inf, math.inf)
    for slot in range(queue.first_slot, queue.end_slot):
        rival = waiting.options[slot]
        if (
            waiting.contenders[rival].begin >= limit
            and waiting.contenders[rival].begin > begin
            and rival != first
        ):
            continue
        step = shop.options[rival].step
        for option in range(shop.steps[step].first_option, shop.steps[step].end_option):
            contender = waiting.contenders[option]
            if contender.slot == NONE or contender.finish > NEVER:
                continue
            corrected = contender.finish + rule.price[option] + rule.work_weight * contender.work
            corrected += (
                rule.trip_weight * contender.trip - rule.remaining_weight * rule.remaining[step]
            )
            if rule.kind == SOTA:
                key = float(contender.work)
            elif rule.kind == ESTA:
                key = float(contender.start)
            elif rule.kind == EFTA:
                key = corrected
            else:
                key = _urgency(shop, rule, step, begin, waiting.contenders[rival].work, mean_work)
            if (key, corrected) < least:
                chosen, least = option, (key, corrected)
    return chosen


@inlined
def _urgency(shop: Shop, rule: Rule, step: int, now: float, work: int, mean_work: float) -> float:
    """The due-date rules, lowest first. They choose the step, and the finish time its machine."""
    due, weight = rule.due[shop.steps[step].order], rule.weight[shop.steps[step].order]
    if due == NEVER or rule.kind == EDD:
        return float(due)
    if rule.kind == CR:
        return float((due - now) / max(1.0, rule.remaining[step]))
    slack = max(0.0, due - now - rule.remaining[step])
    cost = max(1.0, work + rule.remaining_weight * rule.remaining[step]) / max(weight, 1e-9)
    return float(math.log(cost) + slack / (rule.look_ahead * mean_work))
