"""The actor that brings a lot's batches to their machine, or to the finished store."""

from planner.engine.jit import inlined
from planner.schedule.builder.agenda import ask_turn, machine_actor, wake
from planner.schedule.builder.calls import has_desk, prepare_call
from planner.schedule.builder.state import DIRECT, OPEN, STAYS, Decisions, State, may_start
from planner.schedule.builder.vehicles import Trip, carry, trip_booking
from planner.schedule.records import NEVER, NONE
from planner.schedule.shop import LOAD, UNLIMITED, Shop, delivery
from planner.schedule.times import ride_time


@inlined
def move_batches(shop: Shop, decisions: Decisions, state: State, actor: int, turn: bool) -> None:
    """Moves batches in order, until one is not ready, has no place, or must wait for its turn."""
    delivering = actor >= len(shop.steps)
    step = shop.orders[actor - len(shop.steps)].last_step if delivering else actor
    lot, option = state.lots[actor], state.lots[step].option
    if option == NONE or (lot.lacking and shop.options[option].passes):
        return
    to = shop.finished_store if delivering else shop.options[option].facility
    queued = not delivering and shop.facilities[to].buffer != UNLIMITED
    if queued and state.machines[to].admitting != step:
        return
    while lot.moving < shop.steps[step].end_operation:
        operation = lot.moving
        source = operation if delivering else shop.operations[operation].before
        origin, ready = _whereabouts(shop, state, operation, source, lot.lag)
        if ready >= OPEN:
            return
        direct = min(origin, to) == NONE or origin == to
        arrive = landed = ready
        if not direct:
            place = _place_free(shop, state, operation, to) if queued else 0
            if place == OPEN:
                return
            number = delivery(shop, operation) if delivering else operation
            trip = Trip(number, step, origin, to, ready, place)
            if len(shop.vehicles) and not turn:
                time = _turn_time(shop, decisions, trip)
                ask_turn(state, actor, time)
                if has_desk(decisions):
                    prepare_call(shop, decisions, state, actor, trip, time)
                return
            turn = False
            leave, arrive, landed = _travel(shop, decisions, state, trip)
            if leave >= NEVER:
                return
            if source != NONE:
                let_go(shop, state, source, origin, leave)
        lot.moving += 1
        if delivering:
            order = shop.steps[step].order
            state.completion[order] = max(state.completion[order], landed)
            if lot.moving == shop.steps[step].end_operation:
                _supply(shop, state, actor, state.completion[order])
        else:
            state.batches[operation].arrive, state.batches[operation].landed = arrive, landed
            _receive(shop, state, operation, option, direct)
    if queued:
        state.machines[to].admitting = lot.follower
        if lot.follower != NONE:
            wake(state, lot.follower)


@inlined
def let_go(shop: Shop, state: State, operation: int, facility: int, time: int) -> None:
    """A batch quits its output place, or the machine that it was blocking."""
    batch = state.batches[operation]
    batch.leave = time
    if shop.facilities[facility].out_buffer != UNLIMITED:
        if batch.place == STAYS:
            batch.end = time
        elif batch.place >= 0:
            state.places[batch.place] = time
        wake(state, machine_actor(state, facility))


@inlined
def pass_on(shop: Shop, state: State, operation: int, step: int) -> None:
    """Tells whoever moves a batch next that it is unloaded."""
    last = shop.operations[operation].after == NONE
    wake(state, len(shop.steps) + shop.steps[step].order if last else step + 1)


@inlined
def _supply(shop: Shop, state: State, actor: int, completion: int) -> None:
    """Tells the steps that wait for an order that it is complete."""
    for supply in range(state.lots[actor].first_supply, state.lots[actor].end_supply):
        arc = state.supplies[supply]
        lot = state.lots[arc.later]
        lot.lacking, lot.supplied = lot.lacking - 1, max(lot.supplied, completion + arc.least)
        if lot.option != NONE:
            wake(state, arc.later)
            wake(state, machine_actor(state, shop.options[lot.option].facility))


@inlined
def _whereabouts(
    shop: Shop, state: State, operation: int, source: int, lag: int
) -> tuple[int, int]:
    """Where a batch is, and when it may go."""
    if source == NONE:
        return shop.operations[operation].origin, shop.operations[operation].ready
    batch = state.batches[source]
    if batch.done == OPEN:
        return NONE, OPEN
    choice = shop.options[state.lots[shop.operations[source].step].option]
    # Once it has been given an output place, it cannot leave before it takes that place.
    return choice.facility, max(
        batch.done + choice.wait + lag, 0 if batch.end == OPEN else batch.end
    )


@inlined
def _place_free(shop: Shop, state: State, operation: int, facility: int) -> int:
    """When a batch may enter a finite input buffer. With no buffer, the place is the machine."""
    machine = state.machines[facility]
    places = machine.first_out - machine.first_in
    if places:
        return int(max(machine.last_arrival, state.places[machine.first_in + machine.admitted]))
    if machine.step == NONE or machine.operation != operation or machine.stage != LOAD:
        return OPEN
    return int(max(machine.clock, may_start(shop, state, machine.step, operation)))


@inlined
def _turn_time(shop: Shop, decisions: Decisions, trip: Trip) -> int:
    """About when the pick-up has to begin."""
    haul = shop.drive[trip.origin, trip.to, 0]
    lead = shop.orders[shop.steps[trip.step].order].pickup + (0 if haul == NEVER else haul)
    begin = max(trip.ready, trip.place - lead, trip_booking(shop, decisions, trip)[0])
    return int(begin + decisions.trip_delay[trip.number])


@inlined
def _travel(shop: Shop, decisions: Decisions, state: State, trip: Trip) -> tuple[int, int, int]:
    """When a batch leaves, arrives, and is set down."""
    if len(shop.vehicles):
        return carry(shop, decisions, state, trip)
    ride = ride_time(shop, trip.origin, trip.to)
    if ride == NEVER:
        return OPEN, OPEN, OPEN
    arrive = max(trip.ready + ride, trip.place)
    return arrive - ride, arrive, arrive


@inlined
def _receive(shop: Shop, state: State, operation: int, option: int, direct: bool) -> None:
    choice, batch = shop.options[option], state.batches[operation]
    machine = state.machines[choice.facility]
    if choice.passes:
        time = max(batch.landed, may_start(shop, state, choice.step, operation))
        if operation > shop.steps[choice.step].first_operation:
            time = max(time, state.batches[operation - 1].end)
        batch.start = batch.done = batch.end = batch.leave = time
        source = shop.operations[operation].before
        if direct:
            batch.arrive = time
            if source != NONE:
                state.batches[source].leave = time
        pass_on(shop, state, operation, choice.step)
        return
    if direct:
        batch.place = DIRECT
    elif machine.first_in < machine.first_out:
        batch.place = machine.first_in + machine.admitted
        state.places[batch.place] = OPEN
        machine.admitted = 0 if batch.place + 1 == machine.first_out else machine.admitted + 1
        machine.last_arrival = batch.arrive
    if machine.step == choice.step:
        wake(state, machine_actor(state, choice.facility))
