"""The kernel that changes the decisions, and has the builder time them all again."""

import math
from typing import NamedTuple

import numpy as np

from planner.engine.dice import Dice, below, uniform
from planner.engine.jit import Floats, Ints, inlined, lean
from planner.engine.references import by_reference
from planner.schedule.builder.engine import rebuild
from planner.schedule.builder.state import Decisions, State
from planner.schedule.objective.forms import measure
from planner.schedule.objective.moved import has_moved
from planner.schedule.records import NONE
from planner.schedule.shop import WORST, Shop, delivery
from planner.schedule.solvers.search.aim import is_record
from planner.schedule.solvers.search.network import Network, lag
from planner.schedule.solvers.search.refining.lineup import Lineup, sort_by_start, undo
from planner.schedule.solvers.search.refining.moves import Chances, pick_step, rearrange
from planner.schedule.times import setup_time

_EXCEPTION_TOLL = 2.0


class Costs(NamedTuple):
    emphasis: Floats  # by term
    completion: float  # each tick of each order's, which gives plateaus a slope
    option: Floats
    vehicle: float  # each tick of a vehicle's time


class Chain(NamedTuple):
    decisions: Decisions
    best: Decisions
    standing: Floats  # the best's, by level
    lineup: Lineup  # it shares its sequence and options with `decisions`
    costs: Costs
    chances: Chances
    cost: Floats  # the present plan's
    dice: Dice


@lean
def anneal_plan(
    shop: Shop, network: Network, chain: Chain, state: State, moves: int, temperature: float
) -> bool:
    """Makes some moves, or with none only times the plan. It says whether `best` has changed."""
    shop, network = by_reference(shop), by_reference(network)
    chain, state = by_reference(chain), by_reference(state)
    decisions, lineup, improved = chain.decisions, chain.lineup, False
    for _ in range(max(1, moves)):
        lineup.counts[0].relocations = 0
        genes, gene, usual = decisions.not_before, 0, 0
        value = genes[gene]
        if moves and uniform(chain.dice) < chain.chances.retune:
            genes, gene, value, usual = _retune(shop, network, chain)
        elif moves:
            rearrange(shop, lineup, chain.chances, chain.dice)
        was, genes[gene] = genes[gene], value
        cost, moved = np.inf, 0
        if rebuild(shop, decisions, state) and _keeps_frozen(shop, state):
            cost, moved = _cost(shop, chain, state)
        # Exceptions that cost nothing would pile up, and then stand in the way of other moves.
        toll = _EXCEPTION_TOLL * (int(value != usual) - int(was != usual))
        allowance = -temperature * (math.log(1.0 - uniform(chain.dice)) + toll)
        if moves and not cost <= chain.cost[0] + allowance:
            undo(shop, lineup)
            genes[gene] = was
            continue
        chain.cost[0] = cost
        if cost < np.inf:
            _adopt_times(shop, network, chain, state)
            if is_record(shop, chain.standing, state.completion, moved):
                _keep(chain)
                improved = True
    return improved


@inlined
def _retune(shop: Shop, network: Network, chain: Chain) -> tuple[Ints, int, int, int]:
    """One of the decisions about vehicles and operators, a new value for it, and its usual one."""
    decisions, dice = chain.decisions, chain.dice
    step = pick_step(chain.lineup, chain.chances, dice)
    lot, option = shop.steps[step], decisions.option[step]
    attended = shop.facilities[shop.options[option].facility].attended
    if shop.freeze and uniform(dice) < 0.3:
        return decisions.not_before, lot.order, shop.freeze - decisions.not_before[lot.order], 0
    genes, gene, usual = decisions.work_delay, step, 0
    value = int((2 * uniform(dice) - 1) * network.first_batch[option] * (1 + 2 * uniform(dice)))
    if len(shop.vehicles) and not (attended and uniform(dice) < 0.5):
        genes, gene = (
            decisions.trip_delay,
            lot.first_operation + below(dice, lot.end_operation - lot.first_operation),
        )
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
    costs, moved = chain.costs, 0
    cost = costs.vehicle * state.tally[0].mover_time
    for completion in state.completion:
        cost += costs.completion * completion
    for step, option in enumerate(chain.decisions.option):
        start = state.batches[shop.steps[step].first_operation].start
        cost, moved = cost + costs.option[option], moved + has_moved(shop, step, option, start)
    for term in range(len(shop.terms)):
        cost += costs.emphasis[term] * measure(shop, term, state.completion, moved)
    return cost, moved


@inlined
def _adopt_times(shop: Shop, network: Network, chain: Chain, state: State) -> None:
    """Gives the moves the builder's times to aim by."""
    lineup = chain.lineup
    for step, lot in enumerate(shop.steps):
        node, option, first = (
            lineup.nodes[step],
            lineup.option[step],
            shop.operations[lot.first_operation],
        )
        node.start, node.ready = state.batches[lot.first_operation].start, first.ready
        node.end = state.batches[lot.end_operation - 1].end
        if first.before != NONE:
            node.ready = state.batches[first.before].done + lag(
                network, lineup.option[step - 1], option
            )
        # A step that starts well after its machine is free was waiting for a mover, not for that.
        if node.before != NONE:
            free = state.batches[shop.steps[node.before].end_operation - 1].end
            if free + setup_time(shop, node.before, option) < node.ready:
                node.ready = node.start
    # In a stepwise plan the list is the movers' order too, so sorting it would change the plan.
    if not chain.decisions.stepwise:
        sort_by_start(shop, lineup)
    _find_critical(shop, lineup, state.completion)


@inlined
def _find_critical(shop: Shop, lineup: Lineup, completion: Ints) -> None:
    """Lists the steps on the longest paths to the orders that count in some term."""
    nodes, count = lineup.nodes, 0
    for term in range(len(shop.terms)):
        least = measure(shop, term, completion, 0) if shop.terms[term].form == WORST else 1.0
        for order in range(len(completion)):
            counts = completion[order] - shop.targets[term, order] >= least
            step = shop.orders[order].last_step if counts else NONE
            while (
                step != NONE and nodes[step].position >= lineup.fixed and not nodes[step].critical
            ):
                nodes[step].critical, lineup.critical[count] = 1, step
                count += 1
                if nodes[step].start > nodes[step].ready and nodes[step].before != NONE:
                    step = nodes[step].before
                else:
                    lot = shop.steps[step]
                    step = shop.arcs[lot.first_arc].earlier if lot.first_arc < lot.end_arc else NONE
    lineup.counts[0].critical = count
    for step in lineup.critical[:count]:
        nodes[step].critical = 0


@inlined
def _copy(target: Ints, source: Ints) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inlined
def _keep(chain: Chain) -> None:
    best, decisions = chain.best, chain.decisions
    _copy(best.sequence, decisions.sequence)
    _copy(best.option, decisions.option)
    _copy(best.vehicle, decisions.vehicle)
    _copy(best.trip_delay, decisions.trip_delay)
    _copy(best.work_delay, decisions.work_delay)
    _copy(best.not_before, decisions.not_before)
