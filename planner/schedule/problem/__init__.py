"""Turns a plant's tables into a shop's arrays. They are in milliseconds until the last step."""

from dataclasses import dataclass

import numpy as np

from planner.engine.jit import Ints
from planner.model.notes import Note, as_text
from planner.model.plant import Plant
from planner.model.progress import remaining
from planner.model.request import Basis, Request
from planner.model.tables import Order
from planner.schedule.problem.hours import hours_of
from planner.schedule.problem.movers import movers_of
from planner.schedule.problem.obstacles import without_dead_ends
from planner.schedule.problem.resources import Resources, unused_input_notes
from planner.schedule.problem.setups import changeovers_of
from planner.schedule.problem.start import with_start_plan
from planner.schedule.problem.work import work_of
from planner.schedule.records import NEVER, NONE
from planner.schedule.shop import BOOKING, OBJECTIVES, Shop

_SPANS_PER_ENTRY = 0.5


@dataclass(frozen=True)
class Problem:
    """A shop, with what it takes to name its rows again."""

    shop: Shop
    plant: Plant
    basis: Basis
    orders: list[Order]
    #: Warnings about the input. A method may add to them.
    notes: list[Note]


def build(plant: Plant, request: Request, basis: Basis) -> Problem:
    left = remaining(plant, basis)
    now = plant.clock.milliseconds(basis.now)
    resources = Resources(plant, left.last_on)
    movers = movers_of(plant, basis, resources)
    hours = hours_of(plant, resources, left.orders, movers, now)
    open_orders = without_dead_ends(plant, resources, movers, hours, left.orders)
    work = work_of(plant, resources, movers, open_orders)
    families, setup_class, changeovers = changeovers_of(plant, resources)
    shop = Shop(
        objective=OBJECTIVES.index(request.objective or "makespan"),
        tick=1,
        unit=plant.clock.unit,
        now=now,
        freeze=0,
        finished_store=resources.facility.get(plant.settings.finished_store, NONE),
        **work._asdict(),
        facilities=resources.facilities,
        vehicles=resources.vehicles,
        operators=resources.operators,
        skills=resources.skills,
        families=families,
        setup_class=setup_class,
        changeovers=changeovers,
        ride=movers.ride,
        drive=movers.drive,
        walk=movers.walk,
        haul_row=movers.haul_row,
        hauls=movers.hauls,
        calendars=hours.calendars,
        spans=hours.spans,
        span_index=np.empty((0, 0), np.int64),
        span_shift=0,
        bookings=np.empty((0, 0), BOOKING),
    )
    orders = [order for order, _ in open_orders]
    notes = [*map(as_text, left.warnings), *unused_input_notes(plant)]
    if basis.start is not None:
        shop = with_start_plan(shop, plant, basis, resources, orders, notes)
    return Problem(_with_span_index(_in_ticks(shop)), plant, basis, orders, notes)


def _in_ticks(shop: Shop) -> Shop:
    """Divides every time by the coarsest step that holds them all."""
    scalars = np.array([shop.now, shop.freeze])
    columns: list[Ints] = [scalars, shop.changeovers, shop.ride, shop.drive, shop.walk]
    for table, names in (
        (shop.orders, "release due pickup dropoff"),
        (shop.steps, "planned_start"),
        (shop.options, "setup load run unload wait setup_left work_done"),
        (shop.operations, "ready earliest latest"),
        (shop.hauls, "pickup haul dropoff"),
        (shop.spans, "opens closes"),
        (shop.bookings, "start"),
    ):
        columns += [table[name] for name in names.split()]
    tick = int(np.gcd.reduce([np.gcd.reduce(times[times < NEVER]) for times in columns]))
    tick = tick or shop.unit
    for times in columns:
        times[times < NEVER] //= tick
    return shop._replace(tick=tick, now=int(scalars[0]), freeze=int(scalars[1]))


def _with_span_index(shop: Shop) -> Shop:
    """Lets a kernel find the span at a time in a step or two, where bisection takes a dozen."""
    if len(shop.calendars) == 0:
        return shop
    closes = shop.spans["closes"]
    last = int(shop.spans["opens"][shop.spans["opens"] < NEVER].max(initial=1))
    most = int((shop.calendars["end_span"] - shop.calendars["first_span"]).max())
    shift = int(last * _SPANS_PER_ENTRY / most).bit_length()
    times = np.arange((last >> shift) + 1) << shift
    index = [
        first + np.searchsorted(closes[first:end], times, side="right")
        for first, end in shop.calendars.tolist()
    ]
    return shop._replace(span_index=np.array(index), span_shift=shift)
