"""What the annealer makes least: the objective, with a gentle slope across its plateaus."""

from typing import NamedTuple

from planner.engine.jit import Ints, inlined
from planner.schedule.records import NEVER, NONE
from planner.schedule.shop import MOVED, SUM, WORST, Shop
from planner.schedule.solvers.search.lineup import Lineup


class Goal(NamedTuple):
    """Weights in the cost, where a tick of the objective counts 1."""

    completion: float  # each order's completion
    latest: float  # the makespan, or the longest flow time
    moved: float  # each step that is not where the start plan has it
    is_makespan: bool = False


@inlined
def order_cost(shop: Shop, goal: Goal, order: int, completion: int) -> float:
    """An order's own share of the cost."""
    return goal.completion * completion + lateness(shop, order, completion)


@inlined
def lateness(shop: Shop, order: int, completion: int) -> float:
    overrun = max(0, completion - shop.targets[0, order])
    return float(shop.weights[0, order] * overrun * (shop.terms[0].form == SUM))


@inlined
def latest(shop: Shop, completion: Ints) -> tuple[int, int]:
    """The last completion, or the longest flow time if that is the objective, and its order."""
    worst, culprit = -NEVER, 0
    for order in range(len(completion)):
        later = shop.targets[0, order] - shop.targets[0, 0]
        time = completion[order] - later * (shop.terms[0].form == WORST)
        if time > worst:
            worst, culprit = time, order
    return worst, culprit


@inlined
def has_moved(shop: Shop, step: int, option: int, start: int) -> bool:
    lot = shop.steps[step]
    return bool(
        lot.planned_start != NEVER and (option, start) != (lot.planned_option, lot.planned_start)
    )


@inlined
def standing(shop: Shop, completion: Ints, moved: int) -> tuple[float, float]:
    """Two numbers that rank plans as their objective and tie-break do."""
    total, worst = 0.0, float(latest(shop, completion)[0])
    for order in range(len(completion)):
        total += lateness(shop, order, completion[order])
    tie = moved / (len(shop.steps) + 1)
    if len(shop.terms) > 1 and shop.terms[1].form != MOVED:
        return total, worst + tie
    return total if shop.terms[0].form == SUM else worst, tie


@inlined
def find_critical(shop: Shop, lineup: Lineup, completion: Ints) -> None:
    """Lists the steps on the longest paths to the orders that count in the objective."""
    nodes, culprit, count = lineup.nodes, latest(shop, completion)[1], 0
    for order in range(len(completion)):
        counts = lateness(shop, order, completion[order]) > 0
        step = shop.orders[order].last_step if counts or order == culprit else NONE
        while step != NONE and nodes[step].position >= lineup.fixed and not nodes[step].critical:
            nodes[step].critical, lineup.critical[count] = 1, step
            count += 1
            if nodes[step].start > nodes[step].ready and nodes[step].before != NONE:
                step = nodes[step].before
            else:
                step = NONE if step == shop.orders[shop.steps[step].order].first_step else step - 1
    lineup.counts[0].critical = count
    for step in lineup.critical[:count]:
        nodes[step].critical = 0
