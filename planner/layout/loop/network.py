"""The parts that have a choice of route or of facility, and each one's shortest way."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.engine.jit import Floats, Ints, inner, lean

#: A route's stops in order, each with the facilities that can serve it.
Stops = Sequence[Sequence[int]]


class Network(NamedTuple):
    """Parts have routes, routes have stops, and stops have options.

    Each `first_` array says where an item's own begin, and ends with their total.
    """

    demand: Floats
    first_route: Ints
    first_stop: Ints
    first_option: Ints
    #: Each option's facility.
    facility: Ints


class Ways(NamedTuple):
    """One thread's shortest ways, which `shortest_way` fills in part by part."""

    #: [from, to] between facilities, and what is added for beginning at each.
    distance: Floats
    entry: Floats
    #: For each option: the shortest way to it, and the option before on that way, or -1.
    length: Floats
    came_from: Ints
    #: Each part's last option.
    end: Ints


def network_of(parts: Sequence[tuple[float, Sequence[Stops]]]) -> Network:
    """Packs each part's demand and routes."""
    routes = [route for _, choices in parts for route in choices]
    stops = [stop for route in routes for stop in route]
    return Network(
        np.array([demand for demand, _ in parts], float),
        np.cumsum([0, *(len(choices) for _, choices in parts)]),
        np.cumsum([0, *map(len, routes)]),
        np.cumsum([0, *map(len, stops)]),
        np.array([facility for stop in stops for facility in stop], np.int64),
    )


def new_ways(network: Network, distance: Floats) -> Ways:
    options = len(network.facility)
    return Ways(
        distance,
        np.zeros(len(distance)),
        np.zeros(options),
        np.zeros(options, np.int64),
        np.zeros(len(network.demand), np.int64),
    )


def chosen_way(network: Network, ways: Ways, part: int) -> tuple[int, list[int]]:
    """Which of its routes a part's shortest way takes, and the facilities on it."""
    options = [ways.end[part]]
    while ways.came_from[options[-1]] >= 0:
        options.append(ways.came_from[options[-1]])
    route = np.searchsorted(network.first_option[network.first_stop], options[-1], "right") - 1
    return int(route - network.first_route[part]), network.facility[options[::-1]].tolist()


@lean
def routing_cost(network: Network, ways: Ways) -> float:
    """Sends every part its shortest way."""
    cost = 0.0
    for part, demand in enumerate(network.demand):
        cost += demand * shortest_way(network, ways, part)
    return cost


@inner
def shortest_way(network: Network, ways: Ways, part: int) -> float:
    """Of equal ways, it takes the first in table order."""
    first_option, shortest = network.first_option, np.inf
    for route in range(network.first_route[part], network.first_route[part + 1]):
        first, end = network.first_stop[route], network.first_stop[route + 1]
        for option in range(first_option[first], first_option[first + 1]):
            ways.length[option], ways.came_from[option] = ways.entry[network.facility[option]], -1
        for stop in range(first + 1, end):
            for option in range(first_option[stop], first_option[stop + 1]):
                here, least, best = network.facility[option], np.inf, 0
                for before in range(first_option[stop - 1], first_option[stop]):
                    length = ways.length[before] + ways.distance[network.facility[before], here]
                    if length < least:
                        least, best = length, before
                ways.length[option], ways.came_from[option] = least, best
        for option in range(first_option[end - 1], first_option[end]):
            if ways.length[option] < shortest:
                shortest, ways.end[part] = ways.length[option], option
    return shortest
