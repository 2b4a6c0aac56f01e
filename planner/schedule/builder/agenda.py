"""Who acts next. Actors are numbered: steps, deliveries, machines, their holds, the desk."""

from planner.engine.jit import inlined
from planner.schedule.builder.state import State

# An agenda entry is a time and an actor in one number. Later times only lose their order.
_ACTOR_BITS = 22
LATEST = 2**40


@inlined
def machine_actor(state: State, facility: int) -> int:
    return len(state.lots) + facility


@inlined
def hold_actor(state: State, facility: int) -> int:
    """It ends a machine's wait for an output place, once no earlier place can turn up."""
    return len(state.lots) + len(state.machines) + facility


@inlined
def desk_actor(state: State) -> int:
    """It is the last, so that it acts when all the calls of an instant are in."""
    return len(state.listed) - 1


@inlined
def wake(state: State, actor: int) -> None:
    """Lets an actor look for work, unless it is waiting for its turn."""
    if not state.listed[actor]:
        state.listed[actor] = 1
        state.awake[state.tally[0].awake] = actor
        state.tally[0].awake += 1


@inlined
def ask_turn(state: State, actor: int, time: int) -> None:
    """Puts an actor on the agenda. One that is awake will ask again when it next acts."""
    if state.listed[actor]:
        return
    state.listed[actor] = 1
    entry = max(0, min(time, LATEST)) << _ACTOR_BITS | actor
    heap, hole = state.agenda, state.tally[0].agenda
    state.tally[0].agenda += 1
    while hole > 0 and heap[(hole - 1) >> 1] > entry:
        heap[hole] = heap[(hole - 1) >> 1]
        hole = (hole - 1) >> 1
    heap[hole] = entry


@inlined
def next_actor(state: State) -> tuple[int, bool]:
    """The next actor, and whether its turn has come. There must be one."""
    tally, heap = state.tally[0], state.agenda
    if tally.awake:
        tally.awake -= 1
        return state.awake[tally.awake], False
    first = heap[0]
    tally.agenda -= 1
    entry, hole, child = heap[tally.agenda], 0, 1
    while child < tally.agenda:
        child += heap[child + 1] < heap[child]
        if heap[child] >= entry:
            break
        heap[hole] = heap[child]
        hole, child = child, 2 * child + 1
    heap[hole] = entry
    tally.time = first >> _ACTOR_BITS
    return first & (2**_ACTOR_BITS - 1), True
