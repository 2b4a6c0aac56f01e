"""The state of one annealing chain, whichever model times it."""

import math
from copy import deepcopy
from typing import NamedTuple

import numpy as np

from planner.engine.dice import Dice, new_dice, uniform
from planner.engine.jit import Ints, inlined
from planner.schedule.builder.state import Decisions
from planner.schedule.records import Records, record
from planner.schedule.shop import Shop
from planner.schedule.solvers.search.goal import Goal, find_critical
from planner.schedule.solvers.search.lineup import Lineup, new_lineup, sort_by_start
from planner.schedule.solvers.search.moves import Chances
from planner.schedule.solvers.search.sketch import Sketch

SCORES = record(
    "moved",  # steps that are not where the start plan has them
    "unsorted",  # moves accepted since the list was last sorted
    "improved",  # 1 if `best` has changed since it was last looked at
    cost=np.float64,
    best_value=np.float64,
    best_tie=np.float64,
)


class Chain(NamedTuple):
    decisions: Decisions
    best: Decisions
    lineup: Lineup  # it shares its sequence and options with `decisions`
    sketch: Sketch
    completion: Ints
    goal: Goal
    chances: Chances
    scores: Records
    dice: Dice


def new_chain(
    shop: Shop,
    start: Decisions,
    fixed: int,
    sketch: Sketch,
    goal: Goal,
    chances: Chances,
    generator: np.random.Generator,
) -> Chain:
    decisions = deepcopy(start)
    scores = np.zeros(1, SCORES)
    scores["best_value"] = math.inf
    lineup = new_lineup(shop, decisions.sequence, decisions.option, fixed)
    completion = np.zeros(len(shop.orders), np.int64)
    dice = new_dice(generator)
    return Chain(
        decisions, deepcopy(start), lineup, sketch, completion, goal, chances, scores, dice
    )


@inlined
def allowance(chain: Chain, temperature: float) -> float:
    """How much worse the next move may be and still be accepted."""
    return -temperature * math.log(1.0 - uniform(chain.dice))


@inlined
def is_record(chain: Chain, value: float, tie: float) -> bool:
    """Whether the plan as it stands is the chain's best. If so, the caller copies it."""
    scores = chain.scores[0]
    if (value, tie) >= (scores.best_value, scores.best_tie):
        return False
    scores.best_value, scores.best_tie, scores.improved = value, tie, 1
    return True


@inlined
def copy_into(target: Ints, source: Ints) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inlined
def refresh(shop: Shop, chain: Chain) -> None:
    # In a stepwise plan the list is the movers' order too, so sorting it would change the plan.
    if not chain.decisions.stepwise:
        sort_by_start(shop, chain.lineup)
    find_critical(shop, chain.lineup, chain.completion)
    chain.scores[0].unsorted = 0
