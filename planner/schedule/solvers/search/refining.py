"""Anneals on the builder, which knows every rule, and so also tunes who gets each mover first."""

import numpy as np

from planner.engine.dice import below, uniform
from planner.engine.jit import Ints, inlined, lean
from planner.engine.references import by_reference
from planner.schedule.builder.engine import rebuild
from planner.schedule.builder.state import State
from planner.schedule.records import NONE
from planner.schedule.shop import Shop, delivery
from planner.schedule.solvers.search.chain import Chain, allowance, copy_into, is_record, refresh
from planner.schedule.solvers.search.goal import has_moved, latest, order_cost, standing
from planner.schedule.solvers.search.lineup import undo
from planner.schedule.solvers.search.moves import pick_step, rearrange
from planner.schedule.solvers.search.sketch import arrival
from planner.schedule.times import setup_time

_EXCEPTION_TOLL = 2.0


@lean
def anneal_plan(shop: Shop, chain: Chain, state: State, moves: int, temperature: float) -> None:
    """Makes some moves, or with none only times the plan."""
    shop, chain, state = by_reference(shop), by_reference(chain), by_reference(state)
    decisions, lineup, scores = chain.decisions, chain.lineup, chain.scores[0]
    for _ in range(max(1, moves)):
        lineup.counts[0].relocations = 0
        genes, gene, usual = decisions.not_before, 0, 0
        value = genes[gene]
        if moves and uniform(chain.dice) < chain.chances.retune:
            genes, gene, value, usual = _retune(shop, chain)
        elif moves:
            rearrange(shop, chain.sketch, lineup, chain.chances, chain.dice)
        was, genes[gene] = genes[gene], value
        cost, moved = np.inf, 0
        if rebuild(shop, decisions, state) and _keeps_frozen(shop, state):
            cost, moved = _cost(shop, chain, state)
        # Exceptions that cost nothing would pile up, and then stand in the way of other moves.
        toll = _EXCEPTION_TOLL * temperature * (int(value != usual) - int(was != usual))
        if moves and not cost + toll <= scores.cost + allowance(chain, temperature):
            undo(shop, lineup)
            genes[gene] = was
            continue
        scores.cost = cost
        if cost < np.inf:
            _adopt_times(shop, chain, state)
            if is_record(chain, *standing(shop, chain.completion, moved)):
                _keep(chain)


@inlined
def _retune(shop: Shop, chain: Chain) -> tuple[Ints, int, int, int]:
    """One of the decisions about vehicles and operators, a new value for it, and its usual one."""
    decisions, dice = chain.decisions, chain.dice
    step = pick_step(chain.lineup, chain.chances, dice)
    lot, times = shop.steps[step], chain.sketch.lots[decisions.option[step]]
    if shop.freeze and uniform(dice) < 0.3:
        return decisions.not_before, lot.order, shop.freeze - decisions.not_before[lot.order], 0
    genes, gene, usual = decisions.work_delay, step, 0
    value = int((2 * uniform(dice) - 1) * times.first * (1 + 2 * uniform(dice)))
    if len(shop.vehicles) and not (times.attended and uniform(dice) < 0.5):
        genes, gene = decisions.trip_delay, lot.first_operation + below(dice, times.batches)
        is_delivered = shop.operations[gene].after == NONE and shop.finished_store != NONE
        if is_delivered and uniform(dice) < 0.5:
            gene = delivery(shop, gene)
        if decisions.stepwise or uniform(dice) < 0.4:
            genes, value, usual = decisions.vehicle, below(dice, len(shop.vehicles)), NONE
    return genes, gene, usual if genes[gene] != usual and uniform(dice) < 0.5 else value, usual


@inlined
def _keeps_frozen(shop: Shop, state: State) -> bool:
    for operation in range(len(shop.operations) if shop.freeze else 0):
        if state.batches[operation].start > shop.operations[operation].latest:
            return False
    return True


@inlined
def _cost(shop: Shop, chain: Chain, state: State) -> tuple[float, int]:
    """The cost of the plan in the builder, and how many of its steps have moved."""
    goal, prices, moved = chain.goal, chain.sketch.prices, 0
    cost = goal.latest * latest(shop, state.completion)[0]
    cost += prices.vehicle * state.tally[0].mover_time
    for order in range(len(shop.orders)):
        cost += order_cost(shop, goal, order, state.completion[order])
    for step, option in enumerate(chain.decisions.option):
        lot = chain.sketch.lots[option]
        cost += prices.machine * (shop.options[option].setup + lot.first + lot.rest)
        cost += prices.operator * lot.attended
        moved += has_moved(
            shop, step, option, state.batches[shop.steps[step].first_operation].start
        )
    return cost + goal.moved * moved, moved


@inlined
def _adopt_times(shop: Shop, chain: Chain, state: State) -> None:
    """Gives the moves the builder's times to aim by."""
    lineup = chain.lineup
    for step, lot in enumerate(shop.steps):
        node, first = lineup.nodes[step], state.batches[lot.first_operation]
        node.start, node.first_done = first.start, first.done
        node.end = state.batches[lot.end_operation - 1].end
        node.ready = arrival(chain.sketch, lineup, step, lineup.option[step])
        # A step that starts well after its machine is free was waiting for a mover, not for that.
        if node.before != NONE:
            free = state.batches[shop.steps[node.before].end_operation - 1].end
            if free + setup_time(shop, node.before, lineup.option[step]) < node.ready:
                node.ready = node.start
    copy_into(chain.completion, state.completion)
    refresh(shop, chain)


@inlined
def _keep(chain: Chain) -> None:
    best, decisions = chain.best, chain.decisions
    copy_into(best.sequence, decisions.sequence)
    copy_into(best.option, decisions.option)
    copy_into(best.vehicle, decisions.vehicle)
    copy_into(best.trip_delay, decisions.trip_delay)
    copy_into(best.work_delay, decisions.work_delay)
    copy_into(best.not_before, decisions.not_before)
