"""The actor that takes a machine through its queue: the set-up, and then each batch in turn."""

from planner.engine.jit import inlined
from planner.schedule.builder.agenda import ask_turn, hold_actor, machine_actor, wake
from planner.schedule.builder.crew import Activity, booking, perform
from planner.schedule.builder.moving import let_go, pass_on
from planner.schedule.builder.state import DIRECT, HOLD, OPEN, STAYS, Decisions, State, may_start
from planner.schedule.hours import earliest_end, earliest_start
from planner.schedule.records import NEVER, NONE
from planner.schedule.shop import LOAD, SETUP, UNLIMITED, Shop
from planner.schedule.times import batch_time, setup_time, work_time


@inlined
def work_machine(
    shop: Shop, decisions: Decisions, state: State, facility: int, turn: bool, hold_turn: bool
) -> None:
    """Works until a batch cannot start, has nowhere to go, or needs an operator out of turn."""
    machine, station = state.machines[facility], shop.facilities[facility]
    while machine.step != NONE:
        step, operation, stage = machine.step, machine.operation, machine.stage
        if stage == HOLD:
            if not _clear(shop, state, facility, hold_turn):
                return
            hold_turn = False
            _take_next(shop, state, facility)
            continue
        option, ready = state.lots[step].option, machine.clock
        if stage == LOAD:
            if state.lots[step].moving <= operation:
                if station.buffer == 0:
                    wake(state, step)
                return
            ready = max(ready, state.batches[operation].landed)
            ready = max(ready, may_start(shop, state, step, operation))
            if ready == OPEN:
                return
        if stage == SETUP:
            duration = setup_time(shop, machine.previous, option)
        else:
            duration = work_time(shop, operation, option, stage)
        if duration and station.attended >> stage & 1:
            not_before, _, operator = booking(shop, decisions, step, operation, stage)
            ready = max(ready, not_before)
            if not turn:
                time = earliest_start(shop.hours, station.calendar, ready)
                ask_turn(state, machine_actor(state, facility), time + decisions.work_delay[step])
                return
            turn = False
            activity = Activity(operation, stage, NONE, facility, facility, duration, operator)
            begin, machine.clock = perform(shop, decisions, state, station, activity, ready)
        else:
            begin = ready
            if stage == LOAD and duration:
                begin = earliest_start(shop.hours, station.calendar, ready)
            if stage == LOAD and not station.attended:
                duration, machine.stage = batch_time(shop, operation, option), HOLD - 1
            machine.clock = earliest_end(shop.hours, station.calendar, begin, duration)
        if machine.clock >= NEVER:
            machine.stage = stage
            return
        if stage == LOAD:
            _start(shop, state, facility, begin)
        machine.stage += 1
        if machine.stage == HOLD:
            state.batches[operation].done = machine.clock
            pass_on(shop, state, operation, step)


@inlined
def _start(shop: Shop, state: State, facility: int, begin: int) -> None:
    """The batch takes the machine, and gives up the place that it came from."""
    machine, station = state.machines[facility], shop.facilities[facility]
    operation = machine.operation
    batch = state.batches[operation]
    roomy = max(station.buffer, station.out_buffer) == UNLIMITED
    if roomy and batch_time(shop, operation, state.lots[machine.step].option):
        # No place is gained by taking a machine that is closed.
        begin = earliest_start(shop.hours, station.calendar, begin)
    batch.start = begin
    if batch.place == DIRECT:
        batch.arrive = begin
        if shop.operations[operation].before != NONE:
            let_go(shop, state, shop.operations[operation].before, facility, begin)
    elif station.buffer == 0:
        batch.start = batch.arrive
    elif batch.place != NONE:
        state.places[batch.place] = begin
        if machine.admitting != NONE:
            wake(state, machine.admitting)
    batch.place = NONE


@inlined
def _clear(shop: Shop, state: State, facility: int, turn: bool) -> bool:
    """Takes the unloaded batch off the machine, if it has somewhere to go."""
    machine = state.machines[facility]
    batch = state.batches[machine.operation]
    is_last = shop.operations[machine.operation].after == NONE
    if is_last and (shop.finished_store == NONE or shop.finished_store == facility):
        batch.end = batch.leave = batch.done
        return True
    if shop.facilities[facility].out_buffer == UNLIMITED:
        batch.end = batch.done
        return True
    place, free = NONE, OPEN
    for other in range(machine.first_out, machine.end_out):
        if state.places[other] < free:
            place, free = other, max(state.places[other], batch.done)
    if batch.leave <= free and batch.leave != OPEN:
        batch.end = batch.leave
    elif free != OPEN and (turn or free == batch.done or batch.leave != OPEN):
        batch.end, batch.place, state.places[place] = free, place, batch.leave
    elif _stays_on(shop, state, facility):
        batch.end, batch.place = batch.done, STAYS
    else:
        if free != OPEN:
            ask_turn(state, hold_actor(state, facility), free)
        return False
    return True


@inlined
def _stays_on(shop: Shop, state: State, facility: int) -> bool:
    """Whether the machine's very next work is this same batch's next step."""
    step, operation = state.machines[facility].step, state.machines[facility].operation
    return bool(
        state.lots[step].follower == step + 1
        and operation + 1 == shop.steps[step].end_operation
        and shop.operations[operation].after == shop.steps[step + 1].first_operation
        and setup_time(shop, step, state.lots[step + 1].option) == 0
    )


@inlined
def _take_next(shop: Shop, state: State, facility: int) -> None:
    machine = state.machines[facility]
    machine.clock = state.batches[machine.operation].end
    machine.operation += 1
    machine.stage = LOAD
    if machine.operation == shop.steps[machine.step].end_operation:
        machine.previous, machine.step = machine.step, state.lots[machine.step].follower
        machine.operation, machine.stage = shop.steps[machine.step].first_operation, SETUP
