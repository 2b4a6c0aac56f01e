"""Random changes to the queues: of a step, a run of steps on a lane, or the rest of an order.

A step is only put where the present times show that this closes no cycle, or nearly surely none.
The ripple catches the rest.
"""

from typing import NamedTuple

from planner.engine.dice import Dice, below, uniform
from planner.engine.jit import inlined, inner
from planner.schedule.hours import first_at, on_clock
from planner.schedule.records import NEVER
from planner.schedule.solvers.search.annealing.orders import lay_out
from planner.schedule.solvers.search.annealing.queues import (
    Queues,
    added_setup,
    began,
    last_to_start,
    relocate,
)
from planner.schedule.solvers.search.annealing.ripple import ready_at
from planner.schedule.solvers.search.network import Network, changeover, signed, steps_of, unsigned

_LONGEST_RUN = 12
#: How many places a step looks at on either side, for a shorter set-up.
_LOOKS = 5
#: An order that is laid out anew: the chance to begin a step earlier, and its usual haste.
_FURTHER_BACK, _HASTE = 0.7, 3.0


class Chances(NamedTuple):
    """How likely a move is to do each thing. With none of them, a step hops along its lane."""

    critical: float = 0.8  # to pick a critical step
    transfer: float = 0.4  # to give it another machine
    trade: float = 0.4  # to send a step of that machine the other way
    swap: float = 0.2  # to trade places with the last step that it hops over
    run: float = 0.3  # where there are set-ups: to take its family along, or one more neighbour
    thrift: float = 0.5  # and to take the place nearby that adds the least set-up
    reach: float = 0.5  # about how many more steps it hops over than one
    follow: float = 0.3  # to lay out the rest of its order anew
    hasten: float = 0.1  # to do only that, from an earlier step on
    put_back: float = 0.0  # to return it to where the start plan has it


@inlined
def rearrange(network: Network, queues: Queues, step: int, chances: Chances, dice: Dice) -> None:
    nodes, count = queues.nodes, steps_of(network)
    if uniform(dice) < chances.hasten:
        while nodes[step].previous < count and uniform(dice) < _FURTHER_BACK:
            step = nodes[step].previous
        done = nodes[nodes[step].previous].first_out
    else:
        follows = uniform(dice) < chances.follow
        choices = signed(network.first_option[step + unsigned(1)] - network.first_option[step])
        if choices > 1 and uniform(dice) < chances.transfer:
            _transfer(
                network, queues, step, _other_option(network, queues, step, dice), chances, dice
            )
        else:
            step, must_follow = _hop(network, queues, step, chances, dice)
            follows |= must_follow
        node = nodes[step]
        if not (follows and queues.tally[0].relocations and node.next < count):
            return
        start = max(ready_at(network, queues, step), nodes[node.before].end + node.setup)
        done = first_at(network.hours, node.clock, start + network.first_batch[node.option])
        step = node.next
    odds = uniform(dice)
    lay_out(network, queues, step, done, _HASTE * odds / (1.01 - odds))


@inlined
def _reach(chances: Chances, dice: Dice) -> int:
    """Mostly 1, but a long way is never out of the question."""
    return 1 + int(chances.reach * (1 / (1.0 - uniform(dice)) - 1))


@inlined
def _room(network: Network, queues: Queues, step: int) -> tuple[int, int]:
    """A step may pass those that end after the first instant, and begin before the second."""
    node = queues.nodes[step]
    until = queues.nodes[node.next].first_out if node.next < steps_of(network) else NEVER
    return began(queues.nodes[node.previous]), until


@inlined
def _may_pass(network: Network, queues: Queues, step: int, other: int) -> bool:
    since, until = _room(network, queues, step)
    node = queues.nodes[other]
    is_free = (other < steps_of(network)) & (network.held[other] == 0)
    return bool(
        is_free
        & (node.order != queues.nodes[step].order)
        & (node.first_out > since)
        & (began(node) < until)
    )


@inlined
def _run(
    network: Network, queues: Queues, edge: int, earlier: bool, chances: Chances, dice: Dice
) -> tuple[int, int, int]:
    """The far end of a run of steps on a lane, and the `_room` that they all have."""
    nodes, far = queues.nodes, edge
    since, until = _room(network, queues, edge)
    has_setups = (
        nodes[edge].setup + nodes[nodes[edge].after].setup + nodes[nodes[edge].before].setup > 0
    )
    whole_family = has_setups and uniform(dice) < chances.run
    for _ in range(_LONGEST_RUN * has_setups):
        more = nodes[far].after if earlier else nodes[far].before
        akin = whole_family and nodes[more if earlier else far].setup == 0
        if (
            more >= steps_of(network)
            or network.held[more]
            or not (akin or uniform(dice) < chances.run)
        ):
            break
        room, far = _room(network, queues, more), more
        since, until = max(since, room[0]), min(until, room[1])
    return far, since, until


@inlined
def _hop(
    network: Network, queues: Queues, step: int, chances: Chances, dice: Dice
) -> tuple[int, bool]:
    """Takes a run from this step on to an earlier place, or one up to the step before to a later.

    It gives the step that has moved, and whether the rest of its order is now in the way.
    """
    nodes, count, before = queues.nodes, steps_of(network), queues.nodes[step].before
    is_first = before >= count or network.held[before] > 0
    earlier = not is_first and uniform(dice) < 0.5
    edge = passed = chosen = step if earlier or is_first else before
    far, since, until = _run(network, queues, edge, earlier, chances, dice)
    first, last = (edge, far) if earlier else (far, edge)
    thrifty, least = network.has_setups and uniform(dice) < chances.thrift, NEVER
    for _ in range(_reach(chances, dice) * (1 + 2 * thrifty)):
        passed = nodes[passed].before if earlier else nodes[passed].after
        other = nodes[passed]
        if passed >= count or network.held[passed] or other.order == nodes[edge].order:
            break
        if other.first_out <= since if earlier else far != edge and began(other) >= until:
            break
        gap, added = other.before if earlier else passed, 0
        if thrifty:
            added = added_setup(network, queues, gap, nodes[first].option, nodes[last].option)
        if added <= least:
            chosen, least = passed, added
    if chosen == edge:
        return edge, False
    one, two = (chosen, edge) if earlier else (edge, chosen)
    if far == edge and nodes[one].after != two and uniform(dice) < chances.swap:
        place = nodes[two].before
        if _may_pass(network, queues, one, two) and _may_pass(network, queues, two, one):
            relocate(network, queues, two, nodes[two].option, nodes[one].before)
            relocate(network, queues, one, nodes[one].option, place)
        return one, False
    # The far end goes first, so that the run's slots stay in order.
    gap, moved = nodes[chosen].before if earlier else chosen, far
    while True:
        further = nodes[moved].before if earlier else nodes[moved].after
        relocate(network, queues, moved, nodes[moved].option, gap)
        if moved == edge:
            return edge, not earlier and began(nodes[chosen]) >= until
        gap, moved = gap if earlier else moved, further


@inlined
def _other_option(network: Network, queues: Queues, step: int, dice: Dice) -> int:
    """The quicker of two at random."""
    first, present = signed(network.first_option[step]), queues.nodes[step].option
    others = signed(network.first_option[step + unsigned(1)]) - first - 1
    one, two = first + below(dice, others), first + below(dice, others)
    one, two = one + (one >= present), two + (two >= present)
    return unsigned(two if network.time[two] < network.time[one] else one)


@inlined
def _transfer(
    network: Network, queues: Queues, step: int, option: int, chances: Chances, dice: Dice
) -> None:
    """Sends a step to another machine, at a time between its being ready and its present end."""
    nodes, node, hours = queues.nodes, queues.nodes[step], network.hours
    earliest = node.start - 2 * _reach(chances, dice) * (node.time + node.setup)
    earliest = max(earliest, node.ready - node.time // 2)
    when = first_at(hours, node.clock, earliest + below(dice, node.end - earliest + 1))
    before = last_to_start(
        network, queues, step, option, on_clock(hours, network.clock[option], when)
    )
    after = nodes[before].after
    while after < steps_of(network) and nodes[after].first_out <= nodes[node.previous].first_out:
        before = after
        after = nodes[before].after
    thrifty = network.has_setups and uniform(dice) < chances.thrift
    other = before if uniform(dice) < 0.5 else after
    if (
        uniform(dice) < chances.trade
        and _may_pass(network, queues, step, other)
        and _may_pass(network, queues, other, step)
    ):
        for way in range(network.first_option[other], network.first_option[other + unsigned(1)]):
            if network.lane[way] == network.lane[node.option]:
                before, vacated = nodes[other].before, step
                if thrifty:
                    relocate(network, queues, other, unsigned(way), step)
                    relocate(
                        network,
                        queues,
                        step,
                        option,
                        _thriftiest(network, queues, step, option, before),
                    )
                    vacated = _thriftiest(
                        network, queues, other, unsigned(way), nodes[other].before
                    )
                    relocate(network, queues, other, unsigned(way), vacated)
                    return
                relocate(network, queues, other, unsigned(way), vacated)
                break
    if thrifty:
        before = _thriftiest(network, queues, step, option, before)
    relocate(network, queues, step, option, before)


@inner
def _thriftiest(network: Network, queues: Queues, step: int, option: int, place: int) -> int:
    """The node near a place after which a step adds the least set-up."""
    nodes, node, chosen = queues.nodes, queues.nodes[step], place
    is_there = nodes[place].after == step
    least = added_setup(network, queues, place, option, option)
    if is_there:
        bridged = changeover(network, nodes[place].option, nodes[node.after].option)
        least = node.setup + nodes[node.after].setup - bridged
    for earlier in (True, False):
        before = step if is_there and not earlier else place
        for _ in range(_LOOKS):
            passed = before if earlier else nodes[before].after
            if not _may_pass(network, queues, step, passed):
                break
            before = nodes[passed].before if earlier else passed
            added = added_setup(network, queues, before, option, option)
            if added < least:
                chosen, least = before, added
    return chosen
