"""What the annealer makes least: the objective, with a gentle slope across its plateaus."""

from typing import NamedTuple

from planner.engine.jit import Ints, inlined
from planner.schedule.records import NEVER, NONE
from planner.schedule.shop import FLOW_TIME, MAX_FLOW_TIME, TARDINESS, Shop
from planner.schedule.solvers.search.lineup import Lineup


class Goal(NamedTuple):
    """Weights in the cost, where a tick of the objective counts 1."""

    completion: float  # each order's completion
    latest: float  # the makespan, or the longest flow time
    moved: float  # each step that is not where the start plan has it


@inlined
def order_cost(shop: Shop, goal: Goal, order: int, completion: int) -> float:
    """An order's own share of the cost."""
    return goal.completion * completion + lateness(shop, order, completion)


@inlined
def lateness(shop: Shop, order: int, completion: int) -> float:
    terms = shop.orders[order]
    return float(terms.weight * max(0, completion - terms.due) * (shop.objective == TARDINESS))


@inlined
def latest(shop: Shop, completion: Ints) -> tuple[int, int]:
    """The last completion, or the longest flow time if that is the objective, and its order."""
    worst, culprit = -NEVER, 0
    for order in range(len(completion)):
        time = completion[order] - shop.orders[order].release * (shop.objective == MAX_FLOW_TIME)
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
        own = completion[order] if shop.objective == FLOW_TIME else 0
        total += own + lateness(shop, order, completion[order])
    tie = moved / (len(shop.steps) + 1)
    if shop.objective == TARDINESS:
        return total, worst + tie
    return total if shop.objective == FLOW_TIME else worst, tie


@inlined
def find_critical(shop: Shop, lineup: Lineup, completion: Ints) -> None:
    """Lists the steps on the longest paths to the orders that count in the objective."""
    nodes, culprit, count = lineup.nodes, latest(shop, completion)[1], 0
    for order in range(len(completion)):
        counts = shop.objective == FLOW_TIME or lateness(shop, order, completion[order]) > 0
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
