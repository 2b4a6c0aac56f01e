"""Drafts of plans, for the searches to set out from, and what each machine's time is worth."""

import heapq
from typing import NamedTuple

import numpy as np

from planner.engine.jit import Floats, Ints, lean
from planner.engine.population import Standing
from planner.schedule.hours import first_at
from planner.schedule.records import NEVER, NONE
from planner.schedule.solvers.search.network import EARLIER, LATER, Network, joins, lag, steps_of

#: A machine's price falls by a factor of e for each 1/15 that its load is below the highest.
_STEEPNESS = 15
#: An option's share of its operation falls by a factor of e for each 1/30 that it is dearer.
_THRIFT = 30
_PRICE_STEP = 0.15
#: What a tick on the bottleneck counts for when an order chooses its queue.
_COST_WEIGHT = 4
_MOST_ROUNDS, _MOST_WORK = 200, 2_000_000


class Draft(NamedTuple):
    """By step: about when it is half done, and its option. Any times make a plan."""

    time: Floats
    option: Ints


class Found(NamedTuple):
    """A plan on the network."""

    draft: Draft
    #: The steps, in an order that every arc and lane follows.
    sequence: Ints
    completion: Ints
    standing: Standing
    #: Whether that is also the order in which they get their operators.
    stepwise: bool = False


def sequence_of(network: Network, draft: Draft) -> Ints:
    """The steps by time, but held ones first, and none before one that it waits for."""
    held = network.held[: len(draft.time)]
    times = np.where(held, held - float(NEVER), draft.time)
    _follow_arcs(network, times)
    return np.argsort(times, kind="stable")


@lean
def _follow_arcs(network: Network, times: Floats) -> None:
    for step in range(len(times)):
        if network.route[EARLIER, step] < len(times):
            times[step] = max(times[step], times[step - 1])
        for arc in joins(network, EARLIER, step):
            times[step] = max(times[step], times[network.join[EARLIER, arc]])


@lean
def in_real_time(network: Network, option: Ints, readings: Floats) -> Floats:
    """Turns readings of each step's own clock into instants, in place."""
    for step in range(len(option)):
        if network.clock[option[step]] != NONE:
            readings[step] = first_at(
                network.hours, network.clock[option[step]], int(readings[step])
            )
    return readings


def _lengths(network: Network) -> Ints:
    return np.asarray(np.diff(network.last_step.astype(np.int64), prepend=NONE))


def blend(
    network: Network, one: Draft, other: Draft, by_order: bool, generator: np.random.Generator
) -> Draft:
    """A plan between two others. It averages their times, and so keeps the arcs that they share.

    `by_order` gives each order an average of its own, so that it may keep one parent's priority.
    """
    lengths = _lengths(network)
    shares = (
        generator.random(len(lengths))
        if by_order
        else np.full(len(lengths), generator.uniform(0.3, 0.7))
    )
    share = shares.repeat(lengths)
    # Each order takes all its options from one parent, so that every trip has a way.
    from_one = (generator.random(len(lengths)) < shares).repeat(lengths)
    return Draft(
        share * one.time + (1 - share) * other.time, np.where(from_one, one.option, other.option)
    )


def option_costs(network: Network) -> Floats:
    """Each option's time, weighed from 0 to 1 by how much of a bottleneck its machine is.

    The weights are those of a smoothed linear programme that spreads the load as evenly as it can.
    """
    first, counts = network.first_option[:-1], np.diff(network.first_option)
    options = network.first_option[-1]
    time, lane = network.time[:options].astype(np.float64), network.lane[:options]
    if len(time) == len(first) or not time.any():
        return np.zeros(len(network.time))
    level = np.zeros(network.lanes + 1)
    for _ in range(min(_MOST_ROUNDS, _MOST_WORK // len(time))):
        cost = np.exp(level)[lane] * time + 1e-9
        share = np.exp(_THRIFT * (1 - cost / np.minimum.reduceat(cost, first).repeat(counts)))
        share /= np.add.reduceat(share, first).repeat(counts)
        load = np.bincount(lane, share * time, len(level)) + 1e-9
        level += _PRICE_STEP * (load / load.max() - level / _STEEPNESS)
        level -= level.max()
    return np.asarray(np.exp(level)[network.lane] * network.time)


class Drafter:
    """Runs the shop forward, with no set-ups or closed time. An order queues where it would be done
    soonest and cheapest, and a free machine takes the order with the least time to spare.
    """

    def __init__(self, network: Network, costs: Floats, targets: Ints) -> None:
        self._network, count = network, steps_of(network)
        self._first_option, self._lane = network.first_option.tolist(), network.lane.tolist()
        self._time, self._wait = network.time.tolist(), network.wait.tolist()
        self._weight = (network.time + _COST_WEIGHT * costs).tolist()
        self._lengths = _lengths(network)
        self._users = [
            [step] if step < count else [] for step in network.route[LATER, :count].tolist()
        ]
        for step in network.last_step.tolist() if network.has_joins else ():
            self._users[step] += network.join[LATER, joins(network, LATER, step)].tolist()
        follows = network.route[EARLIER, :count] < count
        self._needs = follows + np.diff(network.first_join[EARLIER, : count + 1]).astype(np.int64)
        own = (network.time + network.wait)[: network.first_option[-1]]
        least, left = np.minimum.reduceat(own, network.first_option[:-1]).tolist(), [0] * count
        for step in reversed(range(count)):
            for user in self._users[step]:
                left[step] = max(left[step], left[user] + least[user])
        self._left, self._targets = np.array(left), np.minimum(targets - targets.min(), sum(least))

    def draft(self, generator: np.random.Generator, noise: float, shuffle: bool = False) -> Draft:
        """Noise blurs the work that is left. `shuffle` also blurs each order's target."""
        network, count = self._network, len(self._left)
        targets = self._targets + shuffle * generator.normal(
            0, noise * self._left.max(), len(self._targets)
        )
        priority = (
            targets.repeat(self._lengths) - self._left * generator.lognormal(0, noise, count)
        ).tolist()
        ready, needs = network.floor[network.first_option[:-1]].tolist(), self._needs.tolist()
        # An event is a step that becomes ready, or `count` plus a lane that may be free.
        events = sorted((ready[step], step) for step in np.flatnonzero(self._needs == 0).tolist())
        queues: list[list[tuple[float, int]]] = [[] for _ in range(network.lanes)]
        booked, free = [0] * network.lanes, [0] * network.lanes
        middles, options = [0.0] * count, [NONE] * count
        while events:
            now, event = heapq.heappop(events)
            if event < count:
                option = options[event] = self._choose(event, options, booked, now)
                lane = self._lane[option]
                booked[lane] = max(booked[lane], now) + self._time[option]
                if not queues[lane]:
                    heapq.heappush(events, (max(now, free[lane]), count + lane))
                heapq.heappush(queues[lane], (priority[event], event))
                continue
            lane = event - count
            _, step = heapq.heappop(queues[lane])
            end = free[lane] = now + self._time[options[step]]
            middles[step] = (now + end) / 2
            if queues[lane]:
                heapq.heappush(events, (end, event))
            for user in self._users[step]:
                ready[user] = max(ready[user], end + self._wait[options[step]])
                needs[user] -= 1
                if needs[user] == 0:
                    heapq.heappush(events, (ready[user], user))
        return Draft(np.array(middles), np.array(options))

    def _choose(self, step: int, options: list[int], booked: list[int], now: int) -> int:
        network, choices = (
            self._network,
            range(self._first_option[step], self._first_option[step + 1]),
        )
        if len(choices) == 1:
            return choices[0]
        travels = len(network.trips) > 0 and network.route[EARLIER, step] < step

        def value(option: int) -> float:
            arrival = now + (lag(network, options[step - 1], option) if travels else 0)
            return float(max(arrival, booked[self._lane[option]]) + self._weight[option])

        return min(choices, key=value)
