"""What a shop can have that a method has to know about.

Each method declares the features that it supports, and gets no shop with any other. So a new
feature is refused everywhere until a method asks for it.
"""

from collections.abc import Callable, Set
from typing import NamedTuple

import numpy as np

from planner.schedule.records import NEVER, NONE, Records
from planner.schedule.shop import MOVED, SUM, UNLIMITED, WORST, Shop


class Feature(NamedTuple):
    #: They end the sentence "The method does not apply, as".
    words: str
    #: True, or an array with something true in it, if a shop uses the feature.
    used: Callable[[Shop], object]

    def is_in(self, shop: Shop) -> bool:
        return bool(np.asarray(self.used(shop)).any())


FEATURES: list[Feature] = []


def features_of(shop: Shop) -> frozenset[Feature]:
    return frozenset(each for each in FEATURES if each.is_in(shop))


def fits(shop: Shop, supported: Set[Feature]) -> bool:
    return features_of(shop) <= supported


def refusals(shop: Shop, supported: Set[Feature]) -> list[str]:
    """The words for what a shop has beyond these features."""
    beyond = features_of(shop) - supported
    return [each.words for each in FEATURES if each in beyond]


def _feature(words: str, used: Callable[[Shop], object]) -> Feature:
    FEATURES.append(Feature(words, used))
    return FEATURES[-1]


def _working(shop: Shop) -> Records:
    """The facilities and vehicles that may get work."""
    used = np.bincount(shop.options["facility"], minlength=len(shop.facilities)) > 0
    return np.concatenate([shop.facilities[used], shop.vehicles])


def _has_setups(shop: Shop) -> bool:
    times = shop.options["setup"], shop.options["setup_left"], shop.changeovers
    return any((each % NEVER).any() for each in times)


def _is_under_way(shop: Shop) -> bool:
    """Whether a lot is on a machine, or has a batch that joins its route after the first step."""
    steps, batches = shop.steps, shop.operations
    first = shop.orders["first_step"][steps["order"][batches["step"]]]
    joins = (batches["before"] == NONE) | (batches["ready"] > batches["ready"][batches["before"]])
    return bool(steps["resumed"].any() or (joins & (batches["step"] != first)).any())


def _forms(shop: Shop, tie: bool) -> Records:
    return shop.terms["form"].compress((shop.terms["level"] > 0) == tie)


VEHICLES = _feature("the plant has vehicles", lambda shop: len(shop.vehicles))
OPERATORS = _feature("some work needs an operator", lambda shop: _working(shop)["attended"])
SETUPS = _feature("there are set-ups", _has_setups)
CALENDARS = _feature("there are shifts or downtime", lambda s: _working(s)["calendar"] != NONE)
BATCHES = _feature(
    "some orders move in several batches", lambda s: len(s.operations) > len(s.steps)
)
UNDER_WAY = _feature("some work is under way", _is_under_way)
FROZEN = _feature("some work is frozen", lambda shop: shop.steps["held"] > shop.steps["resumed"])
ALTERNATIVES = _feature("steps have a choice of machines", lambda s: len(s.options) > len(s.steps))
RELEASES = _feature("some work is not ready yet", lambda shop: shop.operations["ready"] > shop.now)
WAITS = _feature("some steps have a wait time", lambda shop: shop.options["wait"])
CONVEYOR = _feature("the plant has a conveyor", lambda shop: len(shop.ride))
INPUT_BUFFERS = _feature("input buffers can fill", lambda s: _working(s)["buffer"] != UNLIMITED)
OUT_BUFFERS = _feature("output buffers can fill", lambda s: _working(s)["out_buffer"] != UNLIMITED)

SUPPLIES = _feature("some orders wait for others", lambda shop: shop.arcs["carries"] == 0)
DUE_IN = _feature(
    "some material is still to come",
    lambda shop: (shop.operations["earliest"] > 0) & (shop.operations["latest"] == NEVER),
)
LEAST_LAGS = _feature("some steps must be a time apart", lambda shop: shop.arcs["least"])
LONGEST_LAGS = _feature("some waits have a limit", lambda shop: shop.arcs["longest"] < NEVER)

SUM_COUNTS = _feature("the objective is a sum over orders", lambda s: _forms(s, False) == SUM)
WORST_COUNTS = _feature("the objective is the worst order's", lambda s: _forms(s, False) == WORST)
MOVES_COUNT = _feature("the objective counts moved steps", lambda s: _forms(s, False) == MOVED)
OWN_TARGETS = _feature("each order has its own target", lambda s: s.targets != s.targets[:, :1])
MIXED_TERMS = _feature("several terms are added up", lambda s: np.diff(s.terms["level"]) == 0)
TIMED_TIES = _feature("the objective breaks its ties by time", lambda s: _forms(s, True) != MOVED)
START_PLAN = _feature("there is a plan to stay close to", lambda s: _forms(s, True) == MOVED)

#: Whole lots that go through machines, for the shortest makespan.
JOB_SHOP = frozenset({RELEASES, WAITS, WORST_COUNTS, START_PLAN})
#: The twelve rules of the shop model, under an objective with one term on each level.
WORKSHOP = JOB_SHOP | {
    *(ALTERNATIVES, SETUPS, CALENDARS, BATCHES, UNDER_WAY, FROZEN, CONVEYOR, VEHICLES, OPERATORS),
    *(INPUT_BUFFERS, OUT_BUFFERS, SUM_COUNTS, OWN_TARGETS, TIMED_TIES),
}
#: Every objective that terms of the three forms can make.
ANY_TERMS = frozenset({SUM_COUNTS, WORST_COUNTS, MOVES_COUNT, OWN_TARGETS, MIXED_TERMS, TIMED_TIES})
