"""First plans, and what each machine's time is worth."""

import heapq

import numpy as np

from planner.engine.jit import Floats
from planner.schedule.solvers.graph.network import Network
from planner.schedule.solvers.graph.population import Draft

#: A machine's price falls by a factor of e for each 1/15 that its load is below the highest.
_STEEPNESS = 15
#: An option's share of its operation falls by a factor of e for each 1/30 that it is dearer.
_THRIFT = 30
_PRICE_STEP = 0.15
#: What a tick on the bottleneck counts for when an order chooses its queue.
_COST_WEIGHT = 4
_MOST_ROUNDS, _MOST_WORK = 200, 2_000_000


def option_costs(network: Network) -> Floats:
    """Each option's time, weighed from 0 to 1 by how much of a bottleneck its machine is.

    The weights are those of a smoothed linear programme that spreads the load as evenly as it can.
    """
    first, counts = network.first_option[:-1], np.diff(network.first_option)
    time = network.time.astype(np.float64)
    if len(time) == len(first) or not time.any():
        return np.zeros(len(time))
    level = np.zeros(network.machines)
    for _ in range(min(_MOST_ROUNDS, _MOST_WORK // len(time))):
        cost = np.exp(level)[network.machine] * time + 1e-9
        share = np.exp(_THRIFT * (1 - cost / np.minimum.reduceat(cost, first).repeat(counts)))
        share /= np.add.reduceat(share, first).repeat(counts)
        load = np.bincount(network.machine, share * time, network.machines) + 1e-9
        level += _PRICE_STEP * (load / load.max() - level / _STEEPNESS)
        level -= level.max()
    return np.asarray(np.exp(level)[network.machine] * time)


class Dispatcher:
    """Runs the shop forward. An order queues where it would be done soonest and cheapest, and a
    free machine takes the order with the most work left.
    """

    def __init__(self, network: Network, costs: Floats) -> None:
        self._network = network
        self._first_option = network.first_option.tolist()
        self._machine, self._facility = network.machine.tolist(), network.facility.tolist()
        self._time, self._wait = network.time.tolist(), network.wait.tolist()
        self._weight = (network.time + _COST_WEIGHT * costs).tolist()
        self._first, ends = network.first_operation[:-1], network.first_operation[1:]
        self._lasts = set((ends - 1).tolist())
        least = np.minimum.reduceat(network.time + network.wait, network.first_option[:-1])
        done = least.cumsum()
        self._left = done[ends - 1].repeat(ends - self._first) - done

    def draft(self, generator: np.random.Generator, noise: float) -> Draft:
        """Noise blurs the work that is left."""
        network, count = self._network, len(self._left)
        priority = (-self._left * generator.lognormal(0, noise, count)).tolist()
        releases = network.release[network.first_option[self._first]]
        # An event is an operation that becomes ready, or `count` plus a machine that may be free.
        events = sorted(zip(releases.tolist(), self._first.tolist(), strict=True))
        queues: list[list[tuple[float, int]]] = [[] for _ in range(network.machines)]
        booked, free = [0] * network.machines, [0] * network.machines
        order, options = [], [-1] * count
        while events:
            now, event = heapq.heappop(events)
            if event < count:
                option = options[event] = self._choose(event, options, booked, now)
                machine = self._machine[option]
                booked[machine] = max(booked[machine], now) + self._time[option]
                if not queues[machine]:
                    heapq.heappush(events, (max(now, free[machine]), count + machine))
                heapq.heappush(queues[machine], (priority[event], event))
                continue
            machine = event - count
            _, operation = heapq.heappop(queues[machine])
            order.append(operation)
            end = free[machine] = now + self._time[options[operation]]
            if queues[machine]:
                heapq.heappush(events, (end, event))
            if operation not in self._lasts:
                heapq.heappush(events, (end + self._wait[options[operation]], operation + 1))
        return np.array(order), np.array(options)

    def _choose(self, operation: int, options: list[int], booked: list[int], now: int) -> int:
        choices = range(self._first_option[operation], self._first_option[operation + 1])
        if len(choices) == 1:
            return choices[0]
        rides = None
        if self._network.has_lags and operation > 0 and operation - 1 not in self._lasts:
            rides = self._network.ride[self._facility[options[operation - 1]]]

        def value(option: int) -> float:
            arrival = now if rides is None else now + rides[self._facility[option]]
            return float(max(arrival, booked[self._machine[option]]) + self._weight[option])

        return min(choices, key=value)
