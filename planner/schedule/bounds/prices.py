"""Bounds a sum of overruns by Lagrangian relaxation of the machines' capacity.

Each pool of machines sells its time, at a price for each period. Every order then plans alone, for
the least sum of its overrun and its bill. In a real plan the bills cannot exceed the price of all
the time there is, so the orders' sums less that price are a bound, whatever the prices. They are
raised where a pool is overbooked, and lowered where it is not.

An order's time is cut into *cells*. Its cell n ends, at each step, with the last instant from which
it can still complete by its nth mark. So a plan never goes back to an earlier cell, and costs at
least its cheapest bill in each cell that it uses, plus the overrun at which its last cell begins.
"""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from planner.engine.jit import Floats, Ints, inlined, lean
from planner.schedule.bounds.loads import Load
from planner.schedule.bounds.lots import Lots
from planner.schedule.hours import Hours, latest_start, new_hours, on_clock
from planner.schedule.records import NONE, Records, record
from planner.schedule.shop import Shop

_PERIODS = 128
#: The marks up to an order's target are evenly spaced, and those after it ever wider apart.
_EARLY_MARKS, _LATE_MARKS = 12, 52
_RATE, _MOMENTUM, _SLOWING = 0.7, 0.95, 0.01

#: A step keeps a lane for `length`, and ends at `soonest` or later. These two are in periods, which
#: are each `period` ticks of the time that its pool is open.
HOLD = record("pool", "last_work", "gap", period=np.float64, length=np.float64, soonest=np.float64)
#: The cheapest way through an order up to a step and a cell, and where the step then ends.
WAY = record("cell", cost=np.float64, end=np.float64)


class Market(NamedTuple):
    orders: Records
    holds: Records  # by step
    cells: Floats  # [step, cell]: where it ends, in periods
    overruns: Floats  # [order, cell]: weighted, as it begins; one more stands for all later times
    bills: Floats  # [pool, period]: the price of a lane up to its beginning
    booked: Floats  # [pool, period]: how many more lanes are in use than in the period before
    ways: Records  # [step of an order, cell]


def priced_bounds(
    shop: Shop, lots: Lots, loads: list[Load], target: Ints, weight: Floats
) -> Iterator[float]:
    """One bound after another, without end. They tend to rise."""
    market = _new_market(shop, lots, loads, target, weight)
    lanes, scale = np.array([[load.pool.size] for load in loads]), np.zeros((len(loads), 1))
    for pool in range(len(loads)):
        # About the difference in price that makes a job wait for a period.
        if len(own := market.holds[market.holds["pool"] == pool]):
            scale[pool] = (
                weight[weight > 0].mean() * own["period"][0] / max(own["length"].mean(), 0.5)
            )
    prices, trend = np.zeros((2, len(loads), _PERIODS))
    for rounds in count():
        market.bills[:, 1:-1], market.booked[:] = np.cumsum(prices, axis=1), 0
        # Rounding must not lift the bound.
        yield (1 - 1e-8) * _plan_alone(market) - float((prices * lanes).sum())
        excess = np.cumsum(market.booked, axis=1)[:, :_PERIODS] / lanes - 1
        trend = _MOMENTUM * trend + (1 - _MOMENTUM) * excess
        prices = np.maximum(0, prices + _RATE / (1 + _SLOWING * rounds) * scale * trend)


def _new_market(shop: Shop, lots: Lots, loads: list[Load], target: Ints, weight: Floats) -> Market:
    hours, holds = new_hours([load.pool.spans() for load in loads]), np.zeros(len(lots.gap), HOLD)
    holds["pool"], holds["period"] = NONE, 1
    holds["last_work"], holds["gap"] = lots.least(lots.last_work), lots.gap
    lengths = [load.jobs["work"] + load.jobs["setup"] for load in loads]
    busy = [load.duration() for load in loads]
    # A step pays only the busiest of its pools.
    for pool in np.argsort(busy).tolist():
        jobs, length = loads[pool].jobs, lengths[pool]
        queue = length.max() + length.sum() / loads[pool].pool.size
        period = (on_clock(hours, pool, jobs["head"].max()) + queue) / _PERIODS
        for name, value in (("pool", pool), ("period", period), ("length", length / period)):
            holds[name][jobs["step"]] = value
    done, near = lots.done[:, None], np.concatenate(lengths).mean() / 2
    due = np.where(weight[:, None] > 0, np.maximum(target[:, None], done), done)
    early = due - np.linspace(1, 0, _EARLY_MARKS) * (due - done)
    late = due + np.geomspace(near, 3 * near + max(busy), _LATE_MARKS + 1)[1:] - near
    marks = np.maximum(done, np.hstack([early, late]).astype(np.int64))
    cells = np.empty((len(holds), marks.shape[1]))
    _find_cells(hours, shop.orders, holds, lots.head, lots.least(lots.work), marks, cells)
    overruns = weight[:, None] * np.maximum(np.hstack([done, marks + 1]) - target[:, None], 0)
    bills, booked = np.zeros((2, len(loads), _PERIODS + 2))
    ways = np.zeros((np.bincount(shop.steps["order"]).max(), marks.shape[1]), WAY)
    return Market(shop.orders, holds, cells, overruns, bills, booked, ways)


@lean
def _find_cells(
    hours: Hours, orders: Records, holds: Records, head: Ints, work: Ints, marks: Ints, out: Floats
) -> None:
    for order in range(len(orders)):
        for cell in range(marks.shape[1]):
            end = marks[order, cell]
            for step in range(orders[order].last_step, orders[order].first_step - 1, -1):
                hold = holds[step]
                out[step, cell] = on_clock(hours, hold.pool, end - hold.gap) / hold.period
                end = latest_start(hours, hold.pool, end - hold.gap, hold.last_work)
                if cell == 0:
                    hold.soonest = (
                        on_clock(hours, hold.pool, head[step]) + work[step]
                    ) / hold.period


@lean
def _plan_alone(market: Market) -> float:
    """The sum of the orders' least costs. It books the time that they take."""
    total, ways = 0.0, market.ways
    for order in range(len(market.orders)):
        first = market.orders[order].first_step
        steps = market.orders[order].last_step + 1 - first
        least, chosen = market.overruns[order, -1], NONE
        for cell in range(market.cells.shape[1]):
            if market.overruns[order, cell] >= least:
                break
            cost = 0.0
            for rank in range(steps):
                way = ways[rank, cell]
                bill, way.end = _cheapest(market, first + rank, cell)
                way.cell, way.cost = cell, cost + bill
                if cell and ways[rank, cell - 1].cost <= way.cost:
                    ways[rank, cell] = ways[rank, cell - 1]
                cost = way.cost
            if cost + market.overruns[order, cell] < least:
                least, chosen = cost + market.overruns[order, cell], cell
        total += least
        for rank in range(-1 if chosen == NONE else steps - 1, -1, -1):
            hold, way = market.holds[first + rank], ways[rank, chosen]
            _book(market, hold.pool, way.end - hold.length, 1.0)
            _book(market, hold.pool, way.end, -1.0)
            chosen = way.cell
    return total


@inlined
def _cheapest(market: Market, step: int, cell: int) -> tuple[float, float]:
    """A step's least bill if it ends in a cell, and that end. Bills bend only at periods' edges."""
    hold, last = market.holds[step], market.cells[step, cell]
    end = max(hold.soonest, market.cells[step, cell - 1] if cell else 0.0)
    least, best = np.inf if hold.length else 0.0, end
    while end <= last and least > 0:
        bill = _bill(market, hold.pool, end) - _bill(market, hold.pool, end - hold.length)
        if bill < least:
            least, best = bill, end
        if end == last or end - hold.length >= _PERIODS:
            break
        end = min(last, np.floor(end) + 1, np.floor(end - hold.length + 1e-9) + 1 + hold.length)
    return least, best


@inlined
def _bill(market: Market, pool: int, until: float) -> float:
    period, part = _split(until)
    return float((1 - part) * market.bills[pool, period] + part * market.bills[pool, period + 1])


@inlined
def _book(market: Market, pool: int, since: float, lanes: float) -> None:
    period, part = _split(since)
    market.booked[pool, period] += lanes * (1 - part)
    market.booked[pool, period + 1] += lanes * part


@inlined
def _split(time: float) -> tuple[int, float]:
    """A period, and how far into it. Time after the last one is free."""
    time = max(0.0, min(time, _PERIODS))
    return int(time), time - int(time)
