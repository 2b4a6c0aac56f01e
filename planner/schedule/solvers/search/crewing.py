"""Annealing on a list of steps, where a crew of like operators is as scarce as the machines.

The steps are timed in the list's order, each with the operator who is free first. So a move spreads
its delay over the whole crew, where the builder would need many moves to even that out.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.engine.cooling import between
from planner.engine.dice import Dice, below, new_dice, uniform
from planner.engine.jit import Flags, Floats, Ints, inlined, inner, lean
from planner.engine.population import Standing
from planner.engine.references import by_reference
from planner.schedule.features import ALTERNATIVES, JOB_SHOP, OPERATORS, fits
from planner.schedule.shop import LOAD, Shop
from planner.schedule.solvers.search.drafts import Draft, Found, sequence_of
from planner.schedule.solvers.search.network import EARLIER, LATER, Links, Network, steps_of
from planner.schedule.times import lot_times

SUPPORTS = JOB_SHOP | {ALTERNATIVES, OPERATORS}

#: The last temperature in lot times, and the weight of the crew's mean end beside the makespan.
_COLD, _IDLING = 0.01, 1.0
#: The population, and a child's moves for each step, by the search's scale.
_SIZE, _LENGTH = 0.03, 0.7
_SLICE_WORK = 4_000_000


class Roster(NamedTuple):
    sequence: Links
    #: By step, and for the stop: its lane, time, earliest start, wait, and whether it is attended.
    lane: Links
    time: Ints
    floor: Ints
    wait: Ints
    attended: Flags
    #: By step: the least time from its end to its order's completion.
    tail: Ints
    #: By step: when its order can go on. The second row is the move's that is being tried.
    ready: Ints
    #: [place]: before it, when each operator is free in rising order, and the makespan so far.
    free: Ints
    longest: Ints
    #: The same for the move that is being tried, and when each lane is free.
    crew: Ints
    lanes: Ints
    best: Links
    best_ready: Ints
    record: Floats
    dice: Dice


def attended_options(shop: Shop) -> Flags | None:
    """None unless all can do all the attended work, which is whole lots, and nobody walks."""
    if not fits(shop, SUPPORTS) or shop.walk.any() or (shop.operators["calendar"] >= 0).any():
        return None
    machines, work = shop.facilities[shop.options["facility"]], lot_times(shop)
    needed = (work * (machines["attended"][:, None] >> np.arange(LOAD, LOAD + 3) & 1)).sum(axis=1)
    crews = (machines["end_skill"] - machines["first_skill"])[needed > 0]
    alike = len(crews) and (crews == len(np.unique(shop.skills))).all()
    return (
        np.asarray(needed > 0) if alike and (needed == work.sum(axis=1))[needed > 0].all() else None
    )


class Crewer:
    """An iteration is one move. A child keeps the options that it is given."""

    #: How hot a child begins, in lot times.
    styles = np.array([[0.02], [0.06], [0.2]])
    mixes_orders = False

    def __init__(
        self, shop: Shop, network: Network, attended: Flags, generator: np.random.Generator
    ) -> None:
        self._network, self._attended, self._dice = network, attended, new_dice(generator)
        self._crew, self._order = len(np.unique(shop.skills)), shop.steps["order"]
        self._hot, self._made, self._length = 0.0, 0, 0

    @staticmethod
    def population(scale: float) -> float:
        return _SIZE * scale

    @property
    def standing(self) -> Standing:
        return tuple(self._roster.record.tolist())

    def begin(self, draft: Draft, style: Floats, is_founder: bool) -> None:
        network, self._option, count = self._network, draft.option, len(draft.option)
        time, wait = network.time[draft.option], network.wait[draft.option]
        behind = (time + wait).cumsum()
        sequence = sequence_of(network, Draft(draft.time - time / 2, draft.option)).astype(
            np.uint32
        )
        self._roster = Roster(
            sequence=sequence,
            lane=network.lane[draft.option],
            time=time,
            floor=network.floor[draft.option],
            wait=wait,
            attended=self._attended[draft.option],
            tail=behind[network.last_step[self._order]] - behind + wait,
            ready=np.zeros((2, network.route.shape[1]), np.int64),
            free=np.zeros((count + 1, self._crew), np.int64),
            longest=np.zeros(count + 1, np.int64),
            crew=np.zeros(self._crew + 1, np.int64),
            lanes=np.zeros(network.lanes, np.int64),
            best=sequence.copy(),
            best_ready=np.zeros(count, np.int64),
            record=np.full(2, np.inf),
            dice=self._dice,
        )
        self._hot, self._made, self._length = style[0], 0, 0
        anneal_list(network, self._roster, 0, 1.0)

    def wanted(self, scale: float) -> int:
        count = len(self._option)
        self._length = self._length or int(count * max(20, _LENGTH * scale))
        return min(1 + _SLICE_WORK // count, self._length // 8, self._length - self._made)

    def advance(self, moves: int) -> None:
        heat = between(self._hot, _COLD, self._made / self._length) * self._network.lot_time
        anneal_list(self._network, self._roster, moves, heat)
        self._made += moves

    def best(self) -> Found:
        roster = self._roster
        draft = Draft(roster.best_ready - roster.wait - roster.time / 2, self._option)
        completion = roster.best_ready[self._network.last_step]
        return Found(draft, roster.best.astype(np.int64), completion, self.standing, stepwise=True)


@lean
def anneal_list(network: Network, roster: Roster, moves: int, temperature: float) -> None:
    network, roster = by_reference(network), by_reference(roster)
    count, dice, cost, accepted = steps_of(network), roster.dice, 0.0, 0
    for move in range(moves + 1):
        if accepted % 16 == 0:
            _sort(roster, move > 0)
            cost, accepted = _adopt(network, roster, 0), accepted + 1
        origin = below(dice, count)
        reach = 1 + int(uniform(dice) ** 2 * 3 * len(roster.crew))
        target = _shift(network, roster, origin, origin + reach * (2 * below(dice, 2) - 1))
        if move == moves or target == origin:
            _shift(network, roster, target, origin)
            continue
        first, limit = min(origin, target), cost - temperature * math.log(1.0 - uniform(dice))
        if _time(network, roster, first, limit, False) <= limit:
            cost, accepted = _adopt(network, roster, first), accepted + 1
        else:
            _shift(network, roster, target, origin)


@inner
def _shift(network: Network, roster: Roster, place: int, target: int) -> int:
    """Moves a step along the list as far as its route allows, and gives the place that it gets."""
    sequence, step = roster.sequence, roster.sequence[place]
    direction = 1 if target > place else -1
    limit = network.route[LATER if target > place else EARLIER, step]
    target = max(0, min(target, len(sequence) - 1))
    while place != target and sequence[np.uint64(place + direction)] != limit:
        sequence[np.uint64(place)] = sequence[np.uint64(place + direction)]
        place += direction
    sequence[place] = step
    return place


@inner
def _time(network: Network, roster: Roster, first: int, limit: float, keeps: bool) -> float:
    """The cost of the list, timed from a place on. It stops once that must be above a limit."""
    sequence, crew, lanes, size = roster.sequence, roster.crew, roster.lanes, len(roster.crew) - 1
    known, ready, previous = roster.ready[0], roster.ready[1], network.route[EARLIER]
    longest, left, total = roster.longest[first], 0, 0
    for lane in range(len(lanes)):
        lanes[lane] = 0
    for place in range(first):
        step = sequence[place]
        ready[step], lanes[roster.lane[step]] = known[step], known[step] - roster.wait[step]
    for place in range(first, len(sequence)):
        left += (
            roster.time[sequence[np.uint64(place)]] * roster.attended[sequence[np.uint64(place)]]
        )
    for person in range(size):
        crew[person] = roster.free[first, person]
        total += crew[person]
    crew[size], total = 2**62, total + left
    for place in range(first, len(sequence)):
        step = sequence[np.uint64(place)]
        start = max(max(ready[previous[step]], roster.floor[step]), lanes[roster.lane[step]])
        if roster.attended[step]:
            start = max(start, crew[0])
            total += start - crew[0]
            for person in range(size):
                crew[person] = max(
                    crew[person] * (person > 0), min(start + roster.time[step], crew[person + 1])
                )
        lanes[roster.lane[step]] = end = start + roster.time[step]
        ready[step], longest = end + roster.wait[step], max(longest, end + roster.tail[step])
        if max(longest, total / size) + _IDLING * total / size > limit:
            return np.inf
        if keeps:
            known[step], roster.longest[place + 1] = ready[step], longest
            for person in range(size):
                roster.free[place + 1, person] = crew[person]
    return float(longest + _IDLING * total / size)


@inner
def _adopt(network: Network, roster: Roster, first: int) -> float:
    cost, record = _time(network, roster, first, np.inf, True), roster.record
    if (roster.longest[-1], cost) < (record[0], record[1]):
        record[0], record[1] = roster.longest[-1], cost
        for place in range(len(roster.sequence)):
            roster.best[place], roster.best_ready[place] = (
                roster.sequence[place],
                roster.ready[0, place],
            )
    return cost


@inlined
def _sort(roster: Roster, is_timed: bool) -> None:
    """By start, which delays no step. It is an insertion sort, as the list is nearly in order."""
    sequence, ready = roster.sequence, roster.ready[0]
    for index in range(len(sequence) * is_timed):
        step, place = sequence[index], index
        start = ready[step] - roster.wait[step] - roster.time[step]
        while place:
            other = sequence[place - 1]
            if ready[other] - roster.wait[other] - roster.time[other] <= start:
                break
            sequence[place], place = other, place - 1
        sequence[place] = step
