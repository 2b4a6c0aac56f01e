"""The plan that is being annealed: each lane's queue as a ring of links, and the steps' times."""

from typing import Any, NamedTuple

import numpy as np

from planner.engine.jit import Floats, Ints, inlined, inner
from planner.schedule.records import NEVER, NONE, Records, record
from planner.schedule.solvers.search.network import (
    EARLIER,
    LATER,
    Links,
    Network,
    changeover,
    lag,
    signed,
    steps_of,
    unsigned,
)

#: The first three are readings of its clock. `out` and `first_out` are the instants at which the
#: lot and its first batch are done.
TIMES = ("ready", "start", "end", "out", "first_out")
NODE = record(
    *TIMES,
    # These repeat the network, so that timing a step reads little else.
    "time",
    "floor",
    "clock",
    "setup",
    "lag",
    "latest",  # the last start that costs nothing
    # The cost of each tick by which the step before it ends later: on its lane, and on its route.
    lane_flow=np.float64,
    route_flow=np.float64,
    promise=np.float64,  # the change in cost that is expected from timing it again
    before=np.uint32,
    after=np.uint32,
    previous=np.uint32,
    next=np.uint32,
    option=np.uint32,
    slot=np.uint32,
    order=np.int32,
    completes=np.int32,  # its order if it is the last step, or else NONE
    stray=np.int32,  # 1 if it is not where the start plan has it
)
RELOCATION = record(step=np.uint32, option=np.uint32, before=np.uint32, slot=np.uint32)
TALLY = record(
    "relocations", "first_slot", "last_slot", "hopeful", hope=np.float64, burden=np.float64
)

#: Every other slot is left free, for the steps that move.
SPACING = 2
MOST_RELOCATIONS = 64


class Prices(NamedTuple):
    """By option: what taking it adds to the cost, and each tick of its set-up and of its lag."""

    option: Floats
    setup: Floats
    lag: Floats


class Queues(NamedTuple):
    nodes: Records
    #: The steps roughly in order of time, with gaps. A gap holds the last stop.
    slots: Links
    #: A bit for each slot whose step has to be timed again.
    pending: Ints
    #: What the present move has changed, as it was before.
    relocations: Records
    #: The slots that it has touched, the last that may gain and by how much, and its prices.
    tally: Records
    #: By option: a step that stood about there on its lane, to begin looking from.
    near: Links
    prices: Prices


def new_queues(network: Network, prices: Prices) -> Queues:
    count = steps_of(network)
    nodes = np.zeros(network.route.shape[1], NODE)
    nodes["previous"], nodes["next"] = network.route[EARLIER], network.route[LATER]
    nodes["option"][count:] = np.arange(network.first_option[-1], len(network.time))
    nodes["completes"], nodes["clock"] = NONE, NONE
    nodes["latest"] = NEVER
    nodes["completes"][network.last_step] = np.arange(len(network.last_step))
    nodes["order"] = np.searchsorted(network.last_step, np.arange(len(nodes)))
    slots = np.zeros(SPACING * (count + 16), np.uint32)
    nodes["slot"][count:] = len(slots) + 64
    return Queues(
        nodes=nodes,
        slots=slots,
        pending=np.zeros(len(slots) // 64 + 16, np.int64),
        relocations=np.zeros(MOST_RELOCATIONS, RELOCATION),
        # The other records keep two threads' tallies out of one cache line.
        tally=np.zeros(4, TALLY),
        near=network.lane + np.uint32(count),
        prices=prices,
    )


@inlined
def join(network: Network, queues: Queues, earlier: int, later: int) -> None:
    first, second = queues.nodes[earlier], queues.nodes[later]
    first.after, second.before = later, earlier
    if network.has_setups:
        setup = changeover(network, first.option, second.option)
        queues.tally[0].burden += queues.prices.setup[second.option] * (setup - second.setup)
        second.setup = setup


@inlined
def _price(queues: Queues, step: int) -> float:
    node, prices = queues.nodes[step], queues.prices
    following = queues.nodes[node.next]
    price = prices.option[node.option] + prices.setup[node.option] * node.setup
    return float(
        price + prices.lag[node.option] * node.lag + prices.lag[following.option] * following.lag
    )


@inlined
def take_option(network: Network, queues: Queues, step: int, option: int) -> None:
    node, count, was = queues.nodes[step], steps_of(network), _price(queues, step)
    node.option, node.setup, node.clock = option, 0, network.clock[option]
    node.time, node.floor = network.time[option], network.floor[option]
    if node.previous < count:
        node.lag = lag(network, queues.nodes[node.previous].option, option)
    if node.next < count:
        queues.nodes[node.next].lag = lag(network, option, queues.nodes[node.next].option)
    queues.tally[0].burden += _price(queues, step) - was


@inlined
def _relink(network: Network, queues: Queues, step: int, option: int, before: int) -> None:
    node = queues.nodes[step]
    join(network, queues, node.before, node.after)
    if option != node.option:
        take_option(network, queues, step, option)
    after = queues.nodes[before].after
    join(network, queues, before, step)
    join(network, queues, step, after)


@inlined
def _take_slot(queues: Queues, step: int, slot: int) -> None:
    node = queues.nodes[step]
    queues.slots[node.slot] = len(queues.nodes) - 1
    queues.slots[np.uint64(slot)], node.slot = step, slot


@inner
def relocate(network: Network, queues: Queues, step: int, option: int, before: int) -> None:
    """Puts a step right after a node on its option's lane. Its times stay as they were."""
    nodes, node, tally = queues.nodes, queues.nodes[step], queues.tally[0]
    if before == step or tally.relocations == MOST_RELOCATIONS:
        return
    was = queues.relocations[np.uint64(tally.relocations)]
    tally.relocations += 1
    was.step, was.option, was.before, was.slot = step, node.option, node.before, node.slot
    _relink(network, queues, step, option, before)
    count, slot, direction = steps_of(network), signed(node.slot), 0
    if before < count and nodes[before].slot > slot:
        slot, direction = signed(nodes[before].slot), 1
    elif node.after < count and nodes[node.after].slot < slot:
        slot, direction = signed(nodes[node.after].slot), -1
    while direction and 0 <= slot < len(queues.slots):
        if queues.slots[np.uint64(slot)] >= count:
            _take_slot(queues, step, slot)
            return
        slot += direction


@inner
def take_back(network: Network, queues: Queues) -> None:
    for index in range(queues.tally[0].relocations - 1, -1, -1):
        was = queues.relocations[np.uint64(index)]
        _relink(network, queues, was.step, was.option, was.before)
        _take_slot(queues, was.step, signed(was.slot))


@inner
def last_to_start(network: Network, queues: Queues, step: int, option: int, reading: int) -> int:
    """The last node on an option's lane that starts before a reading or is held, but for a step."""
    nodes, count = queues.nodes, steps_of(network)
    found = step if nodes[step].option == option else queues.near[option]
    if network.lane[nodes[found].option] != network.lane[option]:
        found = unsigned(count + network.lane[option])
    while found < count and (found == step or nodes[found].start >= reading):
        found = nodes[found].before
    after = nodes[found].after
    while after < count and (after == step or nodes[after].start < reading or network.held[after]):
        found = after
        after = nodes[found].after
    queues.near[option] = found
    return int(nodes[step].before if found == step else found)


@inlined
def began(node: Any) -> int:
    """An instant by which all that leads up to a step is done."""
    return int(node.first_out - node.time)


@inlined
def added_setup(network: Network, queues: Queues, before: int, first: int, last: int) -> int:
    """The set-up that a run from one option to another adds, if it is put after a node."""
    earlier = queues.nodes[before]
    later = queues.nodes[earlier.after]
    added = changeover(network, earlier.option, first) + changeover(network, last, later.option)
    return int(added - later.setup)
