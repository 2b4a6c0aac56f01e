"""A shop as a network of whole lots, in which only machines are scarce.

Its nodes are the shop's steps, and its options are the shop's. It is exact for lots of one batch
that share no vehicle, operator or buffer place. Elsewhere it is a hopeful outline, and a hundred
times quicker to time than the builder.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from planner.engine.jit import Flags, Ints, inlined, lean
from planner.schedule import builder
from planner.schedule.features import (
    BATCHES,
    INPUT_BUFFERS,
    OPERATORS,
    OUT_BUFFERS,
    SETUPS,
    VEHICLES,
    fits,
)
from planner.schedule.hours import Hours, on_clock
from planner.schedule.records import NEVER, NONE
from planner.schedule.shop import Shop
from planner.schedule.times import end_batch_times, fastest_trip, lot_times, setup_time

#: What the network has all of. It times a shop with no other features as the builder does.
HOLDS = builder.SUPPORTS - {BATCHES, VEHICLES, OPERATORS, INPUT_BUFFERS, OUT_BUFFERS}

#: Numba indexes faster with unsigned numbers, as they cannot count from the end.
Links = NDArray[np.uint32]
#: Conversions for kernels, where every whole number is an `int` to the type checker.
unsigned = cast(Callable[[Any], int], np.uint32)
signed = cast(Callable[[Any], int], np.int64)

#: The network reads the same from either end of time, so some arrays have a row for each side.
EARLIER, LATER = 0, 1

#: Beyond this a table of set-ups would take more memory than all the rest.
_MOST_SETUPS = 10_000_000


class Network(NamedTuple):
    """After the steps come the stops: one for each lane, and one at both ends of every route."""

    hours: Hours
    #: [side, node]: the next step along the route.
    route: Links
    #: [side, node] into `join` and `join_lag`: the arcs of supplies, from an order's last step.
    first_join: Links
    join: Links
    join_lag: Ints
    #: By order.
    last_step: Links
    #: By step, and one past the last.
    first_option: Links
    #: By node: its turn if it is held at the head of its lane, and otherwise 0.
    held: Ints
    lanes: int
    #: The rest is by option, and each stop has one too. An option of no time has a lane to itself.
    lane: Links
    #: Its calendar. Times on a lane are readings of that calendar's clock.
    clock: Ints
    time: Ints
    #: The times of its first batch and its last.
    first_batch: Ints
    last_batch: Ints
    #: The reading before which it cannot start, whatever the other steps do.
    floor: Ints
    #: What must pass after its end: the wait, and the arc's lag or the trip to the finished store.
    wait: Ints
    #: `trips[first_trip[option] + option before]`. It is empty if no move takes time.
    trips: Ints
    first_trip: Ints
    #: `setups[setup_row[earlier] + setup_column[later]]`. From a stop, it counts from time zero.
    setups: Ints
    setup_row: Ints
    setup_column: Ints
    #: The usual time for which a step has its quickest machine. Temperatures count in it.
    lot_time: float
    has_setups: bool
    has_batches: bool
    has_joins: bool
    #: Whether the builder gives every plan the same times. (Work of no time is the exception: a
    #: clock cannot tell where in closed time it happens.)
    exact: bool


@inlined
def steps_of(network: Network) -> int:
    return len(network.first_option) - 1


@inlined
def changeover(network: Network, earlier: int, later: int) -> int:
    """The set-up between two options on one lane."""
    return int(network.setups[np.uint64(network.setup_row[earlier] + network.setup_column[later])])


@inlined
def lag(network: Network, earlier: int, later: int) -> int:
    """The wait and the trip between the options of two steps in a row."""
    trip = network.trips[network.first_trip[later] + signed(earlier)] if len(network.trips) else 0
    return int(network.wait[earlier] + trip)


@inlined
def joins(network: Network, side: int, step: int) -> range:
    return range(network.first_join[side, step], network.first_join[side, step + 1])


def network_of(shop: Shop) -> Network:
    options, steps, count = shop.options, shop.steps, len(shop.steps)
    own_lane = len(shop.facilities) + np.arange(len(options))
    _, lane = np.unique(
        np.where(options["passes"], own_lane, options["facility"]), return_inverse=True
    )
    lanes = int(lane.max()) + 1
    nodes = np.arange(count + lanes + 1, dtype=np.uint32)
    route = np.array([nodes - 1, nodes + 1])
    route[EARLIER, shop.orders["first_step"]] = route[LATER, shop.orders["last_step"]] = nodes[-1]
    route[:, count:] = nodes[-1]

    def padded(values: Ints, filler: Ints | int = 0) -> Ints:
        return np.concatenate([values, np.broadcast_to(filler, lanes + 1)])

    work = lot_times(shop).sum(axis=1)
    first_batch, last_batch = end_batch_times(shop)
    calendar = shop.facilities["calendar"][options["facility"]]
    clock = np.where(options["passes"], NONE, calendar)
    setups, row, column, coarse = _setup_table(shop, lane, clock)
    # The set-up after some other option of the lane stands for the usual one.
    by_lane = np.argsort(lane, kind="stable")
    usual = setups[row[by_lane[np.searchsorted(lane[by_lane], lane)]] + column]
    floor, wait, first_trip = np.zeros((3, len(options)), np.int64)
    choices = steps["end_option"] - steps["first_option"]
    moves = len(shop.vehicles) + len(shop.ride) > 0
    trips = np.zeros(int(choices[1:] @ choices[:-1]) * moves, np.int64)
    _fill_ways(shop, clock, floor, wait, first_trip, trips)
    supplies = shop.arcs[shop.arcs["carries"] == 0]
    sides = [
        (supplies[np.argsort(supplies[here], kind="stable")], here, there)
        for here, there in (("later", "earlier"), ("earlier", "later"))
    ]
    return Network(
        hours=shop.hours,
        route=route,
        first_join=np.array(
            [np.searchsorted(arcs[here], np.arange(len(nodes) + 1)) for arcs, here, _ in sides],
            np.uint32,
        ),
        join=np.array([arcs[there] for arcs, _, there in sides], np.uint32),
        join_lag=np.array([arcs["least"] for arcs, _, _ in sides]),
        last_step=shop.orders["last_step"].astype(np.uint32),
        first_option=np.append(steps["first_option"], len(options)).astype(np.uint32),
        held=padded(steps["held"]),
        lanes=lanes,
        lane=padded(lane, np.arange(lanes + 1)).astype(np.uint32),
        clock=padded(clock, NONE),
        time=padded(work),
        first_batch=padded(first_batch),
        last_batch=padded(last_batch),
        floor=padded(floor),
        wait=padded(wait),
        trips=trips,
        first_trip=padded(first_trip),
        setups=setups,
        setup_row=padded(row[: len(lane)], row[len(lane) :]),
        setup_column=padded(column),
        lot_time=max(
            1.0, float(np.minimum.reduceat(work, steps["first_option"]).mean() + usual.mean())
        ),
        has_setups=len(setups) > 1,
        has_batches=BATCHES.is_in(shop),
        has_joins=len(supplies) > 0,
        exact=fits(shop, HOLDS) and not coarse,
    )


@lean
def _fill_ways(
    shop: Shop, clock: Ints, floor: Ints, wait: Ints, first_trip: Ints, trips: Ints
) -> None:
    size = 0
    for option, choice in enumerate(shop.options):
        step = shop.steps[choice.step]
        first, order = shop.operations[step.first_operation], shop.orders[step.order]
        ready = first.ready + fastest_trip(shop, step.order, first.origin, choice.facility)
        floor[option] = on_clock(shop.hours, clock[option], max(ready, first.earliest))
        if choice.step == order.last_step:
            onward = fastest_trip(shop, step.order, choice.facility, shop.finished_store)
        else:
            onward = shop.arcs[shop.steps[choice.step + 1].first_arc].least
        wait[option] = choice.wait + onward
        if len(trips) and choice.step > order.first_step:
            previous = shop.steps[choice.step - 1]
            first_trip[option] = size - previous.first_option
            for source in shop.options[previous.first_option : previous.end_option]:
                trips[size] = fastest_trip(shop, step.order, source.facility, choice.facility)
                size += 1


def _setup_table(shop: Shop, lane: Ints, clock: Ints) -> tuple[Ints, Ints, Ints, bool]:
    """A table for each lane between its kinds of work, whose first row and column are its stop's.

    It also says whether the tables are coarse: if too large, they have one row for all work.
    """
    options, lanes = shop.options, int(lane.max()) + 1
    if not SETUPS.is_in(shop):
        return np.zeros(1, np.int64), np.zeros(len(lane) + lanes + 1, np.int64), 0 * lane, False
    steps = shop.steps[options["step"]]
    part = shop.orders["part"][steps["order"]]
    traits = np.stack([lane, part, steps["number"], options["setup"], options["setup_left"]])
    befores, row, height = _kinds(traits, np.ones(len(lane), bool))
    # An option that never needs a set-up shares the stop's column, which keeps the tables small.
    afters, column, width = _kinds(
        traits, (traits[3:] % NEVER).sum(axis=0) + len(shop.changeovers) > 0
    )
    coarse = bool(height @ width > _MOST_SETUPS)
    rows = np.minimum(height, 2) if coarse else height
    corners = (rows * width).cumsum() - rows * width
    setups, first_before, first_after = np.zeros(rows @ width, np.int64), 0, 0
    for number, corner in enumerate(corners.tolist()):
        if width[number] > 1:
            table = setups[corner : corner + rows[number] * width[number]].reshape(rows[number], -1)
            own = afters[first_after:]
            _fill_setups(shop, befores[first_before:], own, clock[own[0]], table)
        first_before, first_after = (
            first_before + height[number] - 1,
            first_after + width[number] - 1,
        )
    row = corners[lane] + np.minimum(row, rows[lane] - 1) * width[lane]
    return setups, np.concatenate([row, corners, [0]]), column, coarse


def _kinds(traits: Ints, counted: Flags) -> tuple[Ints, Ints, Ints]:
    """Of the options that count: one of each kind, lane by lane; and each option's kind, which
    counts from 1 on its lane. It also gives one more than each lane's number of kinds.
    """
    lane, those = traits[0], np.flatnonzero(counted)
    those = those[np.lexsort(traits[::-1, those])]
    is_new = np.diff(traits[:, those], prepend=NONE).any(axis=0)
    counts, kind = np.bincount(lane[those[is_new]], minlength=lane.max() + 1), np.zeros_like(lane)
    kind[those] = is_new.cumsum() - (counts.cumsum() - counts)[lane[those]]
    return those[is_new], kind, counts + 1


@lean
def _fill_setups(shop: Shop, befores: Ints, afters: Ints, clock: int, table: Ints) -> None:
    now = on_clock(shop.hours, clock, shop.now)
    for row in range(len(table)):
        previous = shop.options[befores[row - 1]].step if row else NONE
        for column in range(1, table.shape[1]):
            table[row, column] = setup_time(shop, previous, afters[column - 1]) + now * (row == 0)
