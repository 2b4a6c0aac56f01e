from dataclasses import replace
from itertools import islice
from random import Random

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from planner import solve
from planner.model.request import Basis, Request
from planner.schedule.bounds import Bounds, raise_bounds
from planner.schedule.bounds.prices import priced_bounds
from planner.schedule.problem import build
from planner.schedule.solvers import exact
from planner.schedule.timetable import in_units
from tests.schedule.plants import FEATURES, shops, solved
from tests.schedule.test_properties import is_small
from tests.schedule.written import plant_of

MACHINES_ONLY = [f for f in FEATURES if f not in ("vehicles", "operators", "zero times")]


def crowded(plant):
    """Two more orders, and due dates that most of them miss."""
    again = [replace(order, order=f"{order.order} again") for order in plant.orders[:2]]
    orders = (replace(row, due=row.due and row.due // 2) for row in (*plant.orders, *again))
    return replace(plant, orders=tuple(orders))


def unbounded(shop, attempt):
    """CP-SAT, which is told nothing of the bound under test."""
    attempt.best.raise_bound(-1e9)
    exact.solve(shop, attempt)


@settings(max_examples=50)
@given(
    shops(MACHINES_ONLY, always=["dues"]).map(crowded) | shops(always=["dues"]),
    st.sampled_from(["tardiness", "flow-time"]),
)
def test_no_prices_give_a_bound_above_the_optimum(plant, objective):
    assume(is_small(plant))
    shop = build(plant, Request(objective=objective), Basis()).shop
    bounds, plan = Bounds(shop), solved(unbounded, plant, objective, iterations=20_000)
    machines = [load for load in bounds.loads if load.holds]
    assume(machines and shop.weights[0].any() and plan.objective is not None)
    found = priced_bounds(shop, bounds.lots, machines, shop.targets[0], shop.weights[0])
    bound = shop.terms[0].weight * max(islice(found, 300)) + shop.terms[0].offset
    assert in_units(shop, bound) <= plan.objective + 1e-9


def two_rushes():
    """Orders come in two waves, through a group of two and a day-shift bench."""
    dice, parts = Random(1), range(60)
    routings = (
        f"P{n},1,Pair,2,{dice.randint(3, 12)}; P{n},2,Bench,0,{dice.randint(1, 4)}" for n in parts
    )
    orders = (f"O{n},P{n},{336 * (n % 2)},{336 * (n % 2) + dice.randint(20, 60)}" for n in parts)
    return plant_of(
        plant="setting,value; start,2027-01-04; time_unit,h",
        facilities="facility,group,calendar; M,Pair,; N,Pair,; Bench,,Day",
        shifts="calendar,days,start,end; Day,Mon-Fri,8:00,16:00",
        routings="; ".join(["part,step,facility,setup_time,run_time", *routings]),
        orders="; ".join(["order,part,release,due", *orders]),
    )


def test_queues_at_different_times_all_count():
    plan = solve(two_rushes(), method="search", iterations=100_000, threads=1)
    assert 2 / 3 * plan.objective < plan.bound <= plan.objective


def test_the_bound_repeats_and_grows_with_the_iterations():
    short, long, again = (
        solved(raise_bounds, two_rushes(), "tardiness", iterations=count).bound
        for count in (1_000, 900_000, 900_000)
    )
    assert short < long == again
