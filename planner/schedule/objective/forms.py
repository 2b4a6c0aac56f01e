"""The three forms that a term can have, and what terms are worth. No solver knows any more."""

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from planner.engine.jit import Floats, Ints, inlined
from planner.schedule.records import NEVER
from planner.schedule.shop import MOVED, SUM, WORST, Shop


class Term(NamedTuple):
    """It is worth `scale` times what its form measures, plus `offset`. The arrays are by order."""

    form: int
    targets: Ints | int = NEVER
    weights: Floats | float = 1.0
    scale: float = 1.0
    offset: float = 0.0


@lru_cache(1024)
def fraction(weight: float) -> Fraction:
    """The fraction that a weight stands for, such as a third."""
    return Fraction(weight).limit_denominator(10**9)


def measures(shop: Shop, completion: Ints, moved: int) -> Floats:
    """What each term's form measures."""
    overruns, form = completion - shop.targets, shop.terms["form"]
    sums = (shop.weights * np.maximum(overruns, 0)).sum(axis=1)
    return np.where(form == SUM, sums, np.where(form == WORST, overruns.max(axis=1), moved))


def shares(shop: Shop, tie: bool) -> Floats:
    """How much each term counts in the objective, or in the one number that breaks its ties.

    Level 2 is that number's fraction. So it must count steps, and level 1 whole ticks or steps.
    """
    terms, level = shop.terms, shop.terms["level"]
    if not tie:
        return np.where(level == 0, 1.0, 0.0)
    last = terms[level > 1]
    assert (last["form"] == MOVED).all() and (last["level"] == 2).all()
    return np.choose(level, (0.0, 1.0, 1 / (last["weight"].sum() * len(shop.steps) + 1)))


def worth(shop: Shop, measured: Floats, tie: bool = False) -> float:
    """The objective in ticks, or the tie-break, from what the terms' forms measure."""
    terms = zip(shares(shop, tie).tolist(), shop.terms.tolist(), measured.tolist(), strict=True)
    return float(
        sum(
            fraction(share) * (fraction(weight) * Fraction(measure) + Fraction(offset))
            for share, (_, _, weight, offset), measure in terms
        )
    )


@inlined
def measure(shop: Shop, term: int, completion: Ints, moved: int) -> float:
    """One of the `measures`, for kernels."""
    if shop.terms[term].form == MOVED:
        return float(moved)
    total, worst = 0.0, -2 * NEVER
    for order in range(len(completion)):
        overrun = completion[order] - shop.targets[term, order]
        total, worst = total + shop.weights[term, order] * max(0, overrun), max(worst, overrun)
    return total if shop.terms[term].form == SUM else float(worst)


@inlined
def level_value(shop: Shop, level: int, completion: Ints, moved: int) -> float:
    """What the terms of one level are worth, for kernels."""
    value = 0.0
    for number, term in enumerate(shop.terms):
        if term.level == level:
            value += term.weight * measure(shop, number, completion, moved) + term.offset
    return value
