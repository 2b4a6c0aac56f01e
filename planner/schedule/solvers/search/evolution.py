"""A memetic search: each child is a blend of two good plans, which a local search then improves."""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from planner.engine.budget import Budget
from planner.engine.jit import Floats, Ints
from planner.engine.population import Population, Standing
from planner.schedule.solvers.search.drafts import Draft, Drafter, Found, blend
from planner.schedule.solvers.search.network import Network, steps_of

_LARGEST_SIZE = 40
#: The distance between members at first, as a share of the mean distance between the founders.
_APART = 0.4
#: What another machine counts for in a distance, against one place further along the same.
_OTHER_MACHINE = 4
#: How much the founders' priorities differ, and a child's style from its parents'.
_NOISE, _MUTATION = 0.5, 0.25


class Walker(Protocol):
    """One thread's local search.

    The search's *scale* is the root of the moves that its budget will give each step.
    """

    #: The settings that children inherit: the least, the usual and the most.
    styles: Floats
    #: Whether it gains from children whose orders take after different parents.
    mixes_orders: bool

    def population(self, scale: float) -> float: ...

    @property
    def standing(self) -> Standing:
        """That of its best plan since `begin`."""

    def begin(self, draft: Draft, style: Floats, is_founder: bool) -> None: ...

    def wanted(self, scale: float) -> int:
        """How many moves to make next, or 0 if this run is over."""

    def advance(self, moves: int) -> None: ...

    def best(self) -> Found: ...


class _Member(NamedTuple):
    draft: Draft
    #: Each step's place on its lane.
    place: Ints
    style: Floats


def _distances(one: _Member, others: list[_Member]) -> Floats:
    shifts = abs(np.array([other.place for other in others]) - one.place)
    alike = np.array([other.draft.option for other in others]) == one.draft.option
    return np.asarray(np.where(alike, shifts, _OTHER_MACHINE).sum(axis=1))


class Evolution:
    """What the threads of one search share. It can go on from one budget to the next.

    `judge` is given each plan that sets a record, and gives its standing under all the rules. Where
    the network is not exact it sees every child, so that the hopeful ones do not take over.
    """

    def __init__(
        self, network: Network, drafter: Drafter, judge: Callable[[Found], Standing]
    ) -> None:
        self._network, self._drafter, self._judge = network, drafter, judge
        self._population = Population(_distances)
        self._drafts: list[Draft] = []
        self._record: Standing = (math.inf,)
        self._spread: float | None = None
        self._budget, self._moves = Budget(), 0

    def begin(self, budget: Budget, walker: Walker, drafts: list[Draft]) -> None:
        """The members so far are among the new founders, as a longer budget needs more of them."""
        standings, self._record = [], (math.inf,)
        for draft in drafts:
            walker.begin(draft, walker.styles[1], True)
            self._note(walker)
            standings.append(walker.standing)
        # A large shop may have time for one run only, so the best draft goes first.
        ranks = sorted(range(len(drafts)), key=standings.__getitem__)
        drafts = [*(drafts[rank] for rank in ranks), *(m.draft for m in self._population.members)]
        self._drafts, self._population = drafts[::-1], Population(_distances)
        self._budget, self._moves, self._spread = budget, 0, None

    def breed(self, walker: Walker, generator: np.random.Generator) -> None:
        """One thread's work."""
        budget = self._budget
        while not budget.spent:
            style = self._conceive(walker, generator)
            self._note(walker)
            while (wanted := walker.wanted(self._scale())) and (moves := budget.take(wanted)):
                walker.advance(moves)
                self._moves += moves
                self._note(walker)
            found = walker.best()
            standing = found.standing if self._network.exact else self._judge(found)
            spacing = _APART * (self._spread or 0.0) * (1 - budget.used)
            child = _Member(found.draft, self._places(found), style)
            self._population.admit(child, standing, self._size(walker), spacing)

    def _conceive(self, walker: Walker, generator: np.random.Generator) -> Floats:
        least, style, most = walker.styles[0], np.asarray(walker.styles[1]), walker.styles[2]
        if parents := self._population.parents(self._size(walker), generator):
            one, other = parents
            if self._spread is None:
                members = self._population.members
                total = sum(_distances(member, members).sum() for member in members)
                self._spread = total / max(1, len(members) * (len(members) - 1))
            style = np.sqrt(one.style * other.style)
            draft = blend(self._network, one.draft, other.draft, walker.mixes_orders, generator)
        else:
            try:
                walker.begin(self._drafts.pop(), style, False)
                return style
            except IndexError:
                draft = self._drafter.draft(generator, _NOISE, walker.mixes_orders)
        style = np.clip(style * generator.lognormal(0, _MUTATION, len(style)), least, most)
        walker.begin(draft, style, parents is None)
        return np.asarray(style)

    def _note(self, walker: Walker) -> None:
        if (standing := walker.standing) < self._record:
            self._record = standing
            self._judge(walker.best())

    def _places(self, found: Found) -> Ints:
        lane = self._network.lane[found.draft.option]
        by_lane = found.sequence[np.argsort(lane[found.sequence], kind="stable")]
        place = np.empty_like(by_lane)
        place[by_lane] = np.arange(len(lane))
        return place - np.searchsorted(lane[by_lane], lane)

    def _scale(self) -> float:
        """It goes by the pace so far."""
        return math.sqrt(self._moves / max(self._budget.used, 1e-9) / steps_of(self._network))

    def _size(self, walker: Walker) -> int:
        return min(_LARGEST_SIZE, max(2, round(walker.population(self._scale()))))
