"""A draft for a tight shop, in which orders and machines both have little time to spare.

There, any rule that plans from the front strays early and never recovers. So here every route and
every lane first places its own steps inside a horizon, as near as it can to where the other side
has them. Each step keeps a tally of their disagreements, which pushes the two together. (It is the
alternating direction method of multipliers.)
"""

from typing import NamedTuple

import numpy as np

from planner.engine.jit import Floats, Ints, inlined, inner, lean
from planner.schedule.solvers.search.drafts import Draft, in_real_time
from planner.schedule.solvers.search.network import Network

_MOST_ROUNDS, _MOST_WORK = 400, 4_000_000
#: How much of a step's tally is left after a round.
_MEMORY = 0.97


class _Chains(NamedTuple):
    """Routes or lanes: the steps of each in turn, and where that side has each step's middle."""

    steps: Ints
    first: Ints
    middle: Floats


def consensus(network: Network, option: Ints, stretch: float) -> Draft:
    """The horizon is so many times the longest route or lane."""
    time, lane = network.time[option].astype(np.float64), network.lane[option]
    first = np.append(0, network.last_step.astype(np.int64) + 1)
    lengths = np.add.reduceat(time, first[:-1])
    horizon = stretch * max(lengths.max(), np.bincount(lane, time).max())
    ahead = time.cumsum() - time / 2 - (lengths.cumsum() - lengths).repeat(np.diff(first))
    middle = ahead * horizon / np.maximum(lengths, 1).repeat(np.diff(first))
    routes = _Chains(np.arange(len(time)), first, middle)
    lanes = _Chains(
        np.lexsort((middle, lane)), np.append(0, np.bincount(lane).cumsum()), 0 * middle
    )
    rounds = min(_MOST_ROUNDS, _MOST_WORK // len(time))
    _negotiate(routes, lanes, time, horizon, rounds, np.zeros((3, len(time) + 1)))
    return Draft(in_real_time(network, option, middle), option)


@lean
def _negotiate(
    routes: _Chains, lanes: _Chains, time: Floats, horizon: float, rounds: int, room: Floats
) -> None:
    tally = room[0]
    for _ in range(rounds):
        for step in range(len(time)):
            lanes.middle[step] = routes.middle[step] + tally[step]
        _sort(lanes)
        _pack(lanes, time, horizon, room[1], room[2])
        for step in range(len(time)):
            routes.middle[step] = lanes.middle[step] - tally[step]
        _pack(routes, time, horizon, room[1], room[2])
        for step in range(len(time)):
            tally[step] = _MEMORY * tally[step] + routes.middle[step] - lanes.middle[step]


@inlined
def _sort(chains: _Chains) -> None:
    """An insertion sort of each chain, which is nearly in order."""
    steps, middle = chains.steps, chains.middle
    for chain in range(len(chains.first) - 1):
        for index in range(chains.first[chain] + 1, chains.first[chain + 1]):
            place, step = index, steps[index]
            while place > chains.first[chain] and middle[steps[place - 1]] > middle[step]:
                steps[place] = steps[place - 1]
                place -= 1
            steps[place] = step


@inner
def _pack(chains: _Chains, time: Floats, horizon: float, idle: Floats, size: Floats) -> None:
    """Moves the steps of each chain as little as will keep them apart and inside the horizon.

    Steps that would overlap form a block, which has the mean of the idle times that they ask for.
    """
    for chain in range(len(chains.first) - 1):
        blocks, work = 0, 0.0
        for step in chains.steps[chains.first[chain] : chains.first[chain + 1]]:
            idle[blocks], size[blocks] = chains.middle[step] - work - time[step] / 2, 1
            work += time[step]
            while blocks and idle[blocks - 1] * size[blocks] > idle[blocks] * size[blocks - 1]:
                blocks -= 1
                idle[blocks] += idle[blocks + 1]
                size[blocks] += size[blocks + 1]
            blocks += 1
        index, spare, work = chains.first[chain], horizon - work, 0.0
        for block in range(blocks):
            before = min(spare, max(0.0, idle[block] / size[block]))
            for step in chains.steps[index : index + int(size[block])]:
                chains.middle[step] = before + work + time[step] / 2
                work += time[step]
                index += 1
