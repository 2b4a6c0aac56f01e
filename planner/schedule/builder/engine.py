"""Commits steps, and lets the actors time them."""

from planner.engine.jit import inlined, inner, lean
from planner.engine.references import by_reference
from planner.schedule.builder.agenda import desk_actor, machine_actor, next_actor, wake
from planner.schedule.builder.calls import answer, call, has_desk
from planner.schedule.builder.machining import work_machine
from planner.schedule.builder.moving import move_batches
from planner.schedule.builder.state import Decisions, State, is_complete, reset
from planner.schedule.records import NONE
from planner.schedule.shop import Shop
from planner.schedule.times import batch_time


@lean
def build(shop: Shop, decisions: Decisions, state: State) -> bool:
    """Times all the decisions, and says whether every order is complete."""
    return rebuild(by_reference(shop), by_reference(decisions), by_reference(state))


@inner
def rebuild(shop: Shop, decisions: Decisions, state: State) -> bool:
    reset(shop, state)
    for step in decisions.sequence:
        commit(shop, state, step, decisions.option[step])
        if decisions.stepwise:
            settle(shop, decisions, state)
    settle(shop, decisions, state)
    complete = True
    for order in range(len(shop.orders)):
        complete &= is_complete(shop, state, order)
    return complete


@inlined
def commit(shop: Shop, state: State, step: int, option: int) -> None:
    """Puts a step at the end of its machine's queue."""
    choice = shop.options[option]
    state.lots[step].option = option
    wake(state, step)
    if choice.passes:
        return
    machine = state.machines[choice.facility]
    if machine.step == NONE:
        machine.step, machine.operation = step, shop.steps[step].first_operation
    else:
        state.lots[machine.tail].follower = step
    machine.tail, state.lots[step].ahead = step, machine.queued
    if len(shop.vehicles):
        first, end = shop.steps[step].first_operation, shop.steps[step].end_operation
        machine.queued += choice.setup + (end - first) * batch_time(shop, first, option)
    if machine.admitting == NONE:
        machine.admitting = step
    wake(state, machine_actor(state, choice.facility))


@inner
def settle(shop: Shop, decisions: Decisions, state: State) -> None:
    """Lets the actors go on until none can."""
    machines = len(state.machines)
    while state.tally[0].awake or state.tally[0].agenda:
        actor, turn = next_actor(state)
        is_trip = turn and actor < len(state.lots)
        # Inside the freeze window, vehicles are booked.
        if is_trip and has_desk(decisions) and state.tally[0].time >= shop.freeze:
            call(shop, state, actor)
            continue
        state.listed[actor] = 0
        if actor == desk_actor(state):
            actor = answer(shop, decisions, state)
            if actor == NONE:
                continue
            state.listed[actor] = 0
        facility = actor - machine_actor(state, 0)
        if facility < 0:
            move_batches(shop, decisions, state, actor, turn)
        else:
            holding = facility >= machines
            facility -= machines * holding
            work_machine(shop, decisions, state, facility, turn and not holding, holding)
