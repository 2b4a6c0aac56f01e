"""From a shop to its network, and from a graph back to a timetable."""

import numpy as np

from planner.engine.jit import Ints, lean
from planner.schedule.features import ALTERNATIVES, CONVEYOR, JOB_SHOP, SETUPS, fits
from planner.schedule.records import NONE
from planner.schedule.shop import Shop
from planner.schedule.solvers.graph.graph import EARLIER, Graph
from planner.schedule.solvers.graph.network import Network
from planner.schedule.times import lot_times, setup_time
from planner.schedule.timetable import Timetable

#: Beyond this the table of set-ups would take more memory than all the rest.
_MOST_SETUPS = 10_000_000

SUPPORTS = JOB_SHOP | {ALTERNATIVES, SETUPS, CONVEYOR}


def option_times(shop: Shop) -> Ints:
    """How long each option keeps its machine, where every lot is one batch."""
    return np.asarray(lot_times(shop).sum(axis=1))


def is_graph(shop: Shop) -> bool:
    if not (len(shop.steps) and fits(shop, SUPPORTS)):
        return False
    if not SETUPS.is_in(shop):
        return True
    machine = _machines(shop)
    examples, _ = _setup_kinds(shop, machine)
    return bool((np.bincount(machine[examples]) ** 2).sum() <= _MOST_SETUPS)


def network_of(shop: Shop) -> Network:
    options, steps = shop.options, shop.steps
    step, machine = options["step"], _machines(shop)
    lots = shop.operations[step]
    has_rides = len(shop.ride) > 0
    release = lots["ready"] + _rides(shop, lots["origin"], options["facility"])
    release *= lots["before"] == NONE
    delivery = _rides(shop, options["facility"], np.full_like(step, shop.finished_store))
    wait = options["wait"] + delivery * (lots["after"] == NONE)
    unused = np.zeros(0, np.int64)
    setups, row, column = _setup_table(shop, machine) if SETUPS.is_in(shop) else (unused,) * 3
    return Network(
        first_operation=np.append(shop.orders["first_step"], len(steps)).astype(np.uint32),
        first_option=np.append(steps["first_option"], len(options)).astype(np.uint32),
        machines=int(machine.max()) + 1,
        machine=machine.astype(np.uint32),
        facility=(options["facility"] * has_rides).astype(np.uint32),
        time=option_times(shop),
        release=release,
        wait=wait,
        ride=shop.ride if has_rides else np.zeros((1, 1), np.int64),
        setups=setups,
        setup_row=row,
        setup_column=column,
        has_lags=bool(has_rides or release.any() or wait.any()),
        has_setups=len(setups) > 0,
    )


def timetable_of(shop: Shop, network: Network, graph: Graph) -> Timetable:
    """Everything is as early as the graph allows, and a lot moves on as soon as it may."""
    lots, count = shop.operations, len(graph.order)
    option = graph.option[:count].astype(np.int64)
    facility = shop.options["facility"][option]
    end = graph.path[EARLIER, :count].copy()
    start, leave = end - network.time[option], end + shop.options["wait"][option]
    follows, last = lots["before"] != NONE, shop.orders["last_step"]
    origin = np.where(follows, np.roll(facility, 1), lots["origin"])
    travels = (origin != NONE) & (origin != facility)
    sets_off = np.where(follows, np.roll(leave, 1), lots["ready"])
    arrive = np.where(travels, sets_off + _rides(shop, origin, facility), start)
    stays = np.flatnonzero(follows & ~travels)
    leave[stays - 1] = start[stays]
    undelivered = last[(facility[last] == shop.finished_store) | (shop.finished_store == NONE)]
    leave[undelivered] = end[undelivered]
    completion = end[last] + network.wait[option[last]]
    sequence = graph.order.astype(np.int64)
    return Timetable(option, arrive, start, end, leave, completion, sequence=sequence)


def _rides(shop: Shop, origin: Ints, to: Ints) -> Ints:
    if len(shop.ride) == 0:
        return np.zeros_like(origin)
    return np.where((origin == NONE) | (to == NONE), 0, shop.ride[origin, to])


def _machines(shop: Shop) -> Ints:
    """Numbers the facilities in use, and adds a machine for each option that needs none."""
    options = shop.options
    own = len(shop.facilities) + np.arange(len(options))
    return np.unique(np.where(options["passes"], own, options["facility"]), return_inverse=True)[1]


def _setup_kinds(shop: Shop, machine: Ints) -> tuple[Ints, Ints]:
    """One option of each kind that set-ups tell apart, by machine, and the kind of every option."""
    steps = shop.steps[shop.options["step"]]
    part = shop.orders["part"][steps["order"]]
    setups = shop.options["setup"], shop.options["setup_left"]
    traits = np.stack([machine, part, steps["number"], *setups], axis=1)
    _, examples, kind = np.unique(traits, axis=0, return_index=True, return_inverse=True)
    return examples, kind


def _setup_table(shop: Shop, machine: Ints) -> tuple[Ints, Ints, Ints]:
    """A square for each machine, whose first row and column stand for no operation."""
    examples, kind = _setup_kinds(shop, machine)
    kinds = np.bincount(machine[examples])
    first_kind, sides = kinds.cumsum() - kinds, kinds + 1
    corners = (sides**2).cumsum() - sides**2
    column = kind - first_kind[machine] + 1
    row = corners[machine] + column * sides[machine]
    setups = np.zeros((sides**2).sum(), np.int64)
    for first, side, corner in zip(first_kind, sides, corners, strict=True):
        square = setups[corner : corner + side**2].reshape(side, side)
        _fill_setups(shop, examples[first : first + side - 1], square)
    return setups, np.append(row, corners), np.append(column, np.zeros_like(corners))


@lean
def _fill_setups(shop: Shop, examples: Ints, square: Ints) -> None:
    for row in range(len(square)):
        previous = shop.options[examples[row - 1]].step if row else NONE
        for column in range(1, len(square)):
            setup = setup_time(shop, previous, examples[column - 1])
            square[row, column] = setup if row else shop.now + setup
