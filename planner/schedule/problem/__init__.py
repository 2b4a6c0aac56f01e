"""Turns a plant's tables into a shop's arrays. They are in milliseconds until the last step."""

from dataclasses import dataclass, replace

import numpy as np

from planner.engine.jit import Ints
from planner.model.notes import Note
from planner.model.plant import Plant
from planner.model.progress import Remaining, remaining
from planner.model.request import Basis, Request
from planner.model.tables import Order
from planner.schedule.arcs import route_arcs, with_arcs
from planner.schedule.hours import new_hours
from planner.schedule.objective import OBJECTIVES, with_objective
from planner.schedule.problem.hours import hours_of
from planner.schedule.problem.movers import movers_of
from planner.schedule.problem.obstacles import without_dead_ends
from planner.schedule.problem.resources import Resources, unused_input_notes
from planner.schedule.problem.setups import changeovers_of
from planner.schedule.problem.slack import Slack, no_slack, without_slack
from planner.schedule.problem.start import with_start_plan
from planner.schedule.problem.work import supply, work_of
from planner.schedule.records import NEVER, NONE
from planner.schedule.shop import BOOKING, TERM, Shop


@dataclass(frozen=True)
class Problem:
    """A shop, with what it takes to name its rows again."""

    shop: Shop
    plant: Plant
    basis: Basis
    orders: list[Order]
    left: Remaining
    #: Warnings about the input. A method may add to them.
    notes: list[Note]
    slack: Slack


def build(plant: Plant, request: Request, basis: Basis) -> Problem:
    problem = build_whole(plant, request, basis)
    shop, slack = without_slack(problem.shop)
    return replace(problem, shop=shop, slack=slack)


def build_whole(plant: Plant, request: Request, basis: Basis) -> Problem:
    """The shop with every limit that the tables give, whether it can bind or not."""
    left = remaining(plant, basis)
    now = plant.clock.milliseconds(basis.now)
    resources = Resources(plant, left.last_on)
    movers = movers_of(plant, basis, resources)
    hours = hours_of(plant, resources, left, movers, now)
    open_orders = without_dead_ends(plant, resources, movers, hours, left.orders)
    work = work_of(plant, resources, movers, open_orders)
    supplies = supply(work, open_orders, left.pegging, now)
    families, setup_class, changeovers = changeovers_of(plant, resources)
    shop = Shop(
        tick=1,
        unit=plant.clock.unit,
        now=now,
        freeze=0,
        finished_store=resources.facility.get(plant.settings.finished_store, NONE),
        **work._asdict(),
        arcs=np.concatenate([route_arcs(work.steps), supplies]),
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
        hours=hours,
        bookings=np.empty((0, 0), BOOKING),
        terms=np.empty(0, TERM),
        targets=np.empty((0, 0), np.int64),
        weights=np.empty((0, 0)),
    )
    shop = with_arcs(shop, shop.arcs)
    orders = [order for order, _ in open_orders]
    notes = [*left.warnings, *unused_input_notes(plant)]
    if basis.start is not None:
        shop = with_start_plan(shop, plant, basis, resources, orders, notes)
    shop = with_objective(_in_ticks(shop), OBJECTIVES[request.objective or "makespan"])
    return Problem(shop, plant, basis, orders, left, notes, no_slack(shop))


def _in_ticks(shop: Shop) -> Shop:
    """Divides every time by the coarsest step that holds them all."""
    scalars = np.array([shop.now, shop.freeze])
    columns: list[Ints] = [scalars, shop.changeovers, shop.ride, shop.drive, shop.walk]
    for table, names in (
        (shop.orders, "release due pickup dropoff"),
        (shop.steps, "planned_start"),
        (shop.arcs, "least longest"),
        (shop.options, "setup load run unload wait setup_left work_done"),
        (shop.operations, "ready earliest latest"),
        (shop.hauls, "pickup haul dropoff"),
        (shop.hours.spans, "opens closes"),
        (shop.bookings, "start"),
    ):
        columns += [table[name] for name in names.split()]
    tick = int(np.gcd.reduce([np.gcd.reduce(times[times < NEVER]) for times in columns]))
    tick = tick or shop.unit
    for times in columns:
        times[times < NEVER] //= tick
    spans = shop.hours.spans[["opens", "closes"]].tolist()
    hours = new_hours([spans[first : end - 1] for first, end in shop.hours.calendars.tolist()])
    return shop._replace(tick=tick, hours=hours, now=int(scalars[0]), freeze=int(scalars[1]))
