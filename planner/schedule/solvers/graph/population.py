"""Good plans kept apart from each other, by a distance that shrinks as the budget runs out."""

import itertools
import threading
from dataclasses import dataclass

import numpy as np

from planner.engine.jit import Floats, Ints
from planner.schedule.solvers.graph.network import Network

#: The distance at first, as a share of the mean distance between the founders.
_APART = 0.4
#: What another machine counts for in a distance, against one place further along the same.
_OTHER_MACHINE = 4

#: Operations in an order that their orders and machines follow, and an option for each.
Draft = tuple[Ints, Ints]


@dataclass(frozen=True)
class Member:
    makespan: int
    cost: float
    option: Ints
    #: Halfway between each operation's earliest and latest time.
    middle: Floats
    #: Each operation's place on its machine.
    place: Ints
    #: The settings of the tabu search that found it, which its children inherit.
    style: Floats

    @property
    def standing(self) -> tuple[int, float]:
        return self.makespan, self.cost


def distance(one: Member, other: Member) -> int:
    shifts = abs(one.place - other.place)
    return int(np.where(one.option == other.option, shifts, _OTHER_MACHINE).sum())


def blend(network: Network, one: Member, other: Member, generator: np.random.Generator) -> Draft:
    """A plan between two others. It averages their times, so it keeps the arcs that they share."""
    share = generator.uniform(0.3, 0.7)
    order = np.argsort(share * one.middle + (1 - share) * other.middle, kind="stable")
    # Each order takes all its options from one parent, so that every ride has a way.
    lengths = np.diff(network.first_operation)
    from_one = np.repeat(generator.random(len(lengths)) < share, lengths)
    return order, np.where(from_one, one.option, other.option)


class Population:
    """The threads of a search share one."""

    def __init__(self) -> None:
        self._members: list[Member] = []
        self._founders = 0
        self._spread: float | None = None
        self._lock = threading.Lock()

    def parents(self, size: int, generator: np.random.Generator) -> tuple[Member, Member] | None:
        """Two members, or None if a founder is needed."""
        with self._lock:
            members = self._members
            if len(members) < 2 or (self._spread is None and self._founders < size):
                self._founders += 1
                return None
            if self._spread is None:
                pairs = itertools.combinations(members, 2)
                self._spread = float(np.mean([distance(*pair) for pair in pairs]))
            one, other = generator.choice(len(members), 2, replace=False)
            return members[one], members[other]

    def admit(self, child: Member, size: int, used: float) -> None:
        """A child replaces the members near it, unless one is better. Then the worst may go."""
        with self._lock:
            apart = _APART * (self._spread or 0.0) * (1 - used)
            kept = [child]
            for member in self._members:
                if distance(member, child) > apart:
                    kept.append(member)
                elif member.standing < child.standing:
                    return
            self._members = sorted(kept, key=lambda member: member.standing)[:size]
