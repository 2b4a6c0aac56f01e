"""What the builder is given, and what it keeps track of."""

from typing import NamedTuple

import numpy as np

from planner.engine.jit import Ints, inlined
from planner.schedule.arcs import route_lags, supplies
from planner.schedule.records import NEVER, NONE, Records, record
from planner.schedule.shop import SETUP, Shop
from planner.schedule.timetable import TASK

#: An instant that depends on something not yet decided. It compares as later than any other.
OPEN = 4 * NEVER

#: A machine's stages are the four activities, and then holding the finished batch.
HOLD = 4


class Weights(NamedTuple):
    """What choosing a vehicle makes least, and what choosing an operator adds to their start."""

    dropoff_end: float = 0.0
    pickup_start: float = 0.0
    loaded: float = 0.0
    empty: float = 0.0
    vehicle_idle: float = 0.0
    walk: float = 0.0
    operator_idle: float = 0.0
    #: What puts a batch back among those that wait for a vehicle: the time until its machine needs
    #: it, and the empty trip to it. With no weight on slack, they are served as they come.
    slack: float = 0.0
    detour: float = 0.0


class Decisions(NamedTuple):
    """All that a plan leaves to choice. Trips are numbered as `shop.delivery` says."""

    sequence: Ints  # the steps, each after its order's previous one; machines keep this order
    option: Ints  # by step
    vehicle: Ints  # by trip; with NONE, the weights choose
    trip_delay: Ints  # by trip: how much later than its time it asks for a vehicle
    work_delay: Ints  # by step: the same for operators
    not_before: Ints  # by order: before this, it gets a vehicle or operator only as booked
    weights: Weights
    #: Stepwise, each step takes its vehicles and operators before the next is known, as under the
    #: dispatching rules. Otherwise they are given out in order of time, which wastes fewer gaps.
    stepwise: bool = False


def new_decisions(shop: Shop) -> Decisions:
    steps, trips = len(shop.steps), 2 * len(shop.operations)
    return Decisions(
        sequence=np.arange(steps),
        option=shop.steps["first_option"].copy(),
        vehicle=np.full(trips, NONE),
        trip_delay=np.zeros(trips, np.int64),
        work_delay=np.zeros(steps, np.int64),
        not_before=np.zeros(len(shop.orders), np.int64),
        weights=Weights(dropoff_end=1.0),
    )


#: One for each step, and then one for each order's delivery.
LOT = record(
    "option",  # NONE until the step is committed
    "follower",  # the next step in its machine's queue
    "moving",  # the next operation to bring in
    "ahead",  # about how much work its machine's queue has before it
    "origin",  # where the batch lies that it wants a vehicle for
    "due",  # and how soon the desk should serve it
    "lag",  # the least on its route's arc
    "lacking",  # how many supplies it still waits for
    "supplied",  # when the others let it start
    "first_supply",  # what a delivery supplies, in `supplies`
    "end_supply",
)
BATCH = record(
    "arrive",
    "landed",  # when its load may begin
    "start",
    "done",  # when it is unloaded
    "end",
    "leave",
    "place",  # the buffer place that it holds, or NONE, DIRECT or STAYS
)
#: It comes to its machine with no trip and no input place.
DIRECT = -2
#: It stays on the machine, for its next step there.
STAYS = -3

MACHINE = record(
    "step",  # the lot that it is working on
    "operation",
    "stage",
    "clock",  # when that stage may begin
    "previous",  # the lot before
    "tail",  # the last lot in its queue
    "admitting",  # the lot whose batches may enter a finite input buffer next
    "admitted",  # which of its input places the next batch takes
    "queued",  # about how much work all its lots are
    "last_arrival",
    "first_in",  # its places: the input ones are used in turn
    "first_out",
    "end_out",
)
MOVER = record("at", "free")
TALLY = record("agenda", "awake", "calls", "tasks", "mover_time", "time")


class State(NamedTuple):
    lots: Records
    supplies: Records  # the arcs between orders, by `earlier`
    batches: Records
    machines: Records
    places: Ints  # when each buffer place is free
    vehicles: Records
    operators: Records
    completion: Ints
    agenda: Ints  # a heap of actors that wait for their turn
    awake: Ints  # a stack of actors that may have something to do
    calls: Ints  # the actors that have had their turn, and wait at the desk for a vehicle
    listed: Ints  # by actor: 1 while it is in any of these
    tally: Records  # one record of counts
    tasks: Records  # as many as fit are kept


def new_state(shop: Shop, tasks: int = 0) -> State:
    facilities = len(shop.facilities)
    batches = shop.steps["end_operation"] - shop.steps["first_operation"]
    visits = np.bincount(shop.options["facility"], batches[shop.options["step"]], facilities)
    # A buffer never needs more places than there are batches that can visit it.
    sizes = np.stack([shop.facilities["buffer"], shop.facilities["out_buffer"]], axis=1)
    edges = np.cumsum([0, *np.clip(sizes, 0, visits.astype(np.int64)[:, None]).ravel()])
    machines = np.zeros(facilities, MACHINE)
    machines["first_in"], machines["first_out"] = edges[:-1:2], edges[1::2]
    machines["end_out"] = edges[2::2]
    lots, arcs = np.zeros(len(shop.steps) + len(shop.orders), LOT), supplies(shop)
    lots["lag"][: len(shop.steps)] = route_lags(shop)
    deliveries = lots[len(shop.steps) :]
    deliveries["first_supply"] = np.searchsorted(arcs["earlier"], shop.orders["last_step"])
    deliveries["end_supply"] = np.searchsorted(arcs["earlier"], shop.orders["last_step"] + 1)
    actors = len(lots) + 2 * facilities + 1
    return State(
        lots=lots,
        supplies=arcs,
        batches=np.zeros(len(shop.operations), BATCH),
        machines=machines,
        places=np.zeros(edges[-1], np.int64),
        vehicles=np.zeros(len(shop.vehicles), MOVER),
        operators=np.zeros(len(shop.operators), MOVER),
        completion=np.zeros(len(shop.orders), np.int64),
        agenda=np.zeros(actors + 1, np.int64),
        awake=np.zeros(actors, np.int64),
        calls=np.zeros(len(lots), np.int64),
        listed=np.zeros(actors, np.int64),
        tally=np.zeros(1, TALLY),
        tasks=np.zeros(tasks, TASK),
    )


@inlined
def reset(shop: Shop, state: State) -> None:
    for step in range(len(shop.steps)):
        lot = state.lots[step]
        lot.option, lot.follower, lot.moving = NONE, NONE, shop.steps[step].first_operation
        lot.lacking, lot.supplied = 0, 0
    for supply in range(len(state.supplies)):
        state.lots[state.supplies[supply].later].lacking += 1
    for order in range(len(shop.orders)):
        last = shop.steps[shop.orders[order].last_step]
        state.lots[len(shop.steps) + order].moving = last.first_operation
        state.completion[order] = 0
    for batch in state.batches:
        batch.done, batch.end, batch.leave, batch.place = OPEN, OPEN, OPEN, NONE
    for machine in state.machines:
        machine.step, machine.previous, machine.tail, machine.admitting = NONE, NONE, NONE, NONE
        machine.stage, machine.clock = SETUP, shop.now
        machine.admitted, machine.queued, machine.last_arrival = 0, 0, 0
    for place in range(len(state.places)):
        state.places[place] = 0
    for number, vehicle in enumerate(state.vehicles):
        vehicle.at, vehicle.free = shop.vehicles[number].home, shop.now
    for number, operator in enumerate(state.operators):
        operator.at, operator.free = shop.operators[number].home, shop.now
    state.tally[0].tasks, state.tally[0].mover_time = 0, 0


@inlined
def may_start(shop: Shop, state: State, step: int, operation: int) -> int:
    """When a batch may take its machine, wherever it is. OPEN while a supply is lacking."""
    lot = state.lots[step]
    return OPEN if lot.lacking else int(max(lot.supplied, shop.operations[operation].earliest))


@inlined
def is_complete(shop: Shop, state: State, order: int) -> bool:
    last = shop.steps[shop.orders[order].last_step]
    delivered = state.lots[len(shop.steps) + order].moving == last.end_operation
    return bool(delivered and state.completion[order] < NEVER)
