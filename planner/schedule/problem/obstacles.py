"""Drops the alternatives that can never be used, and explains the orders that have none left."""

from collections.abc import Iterator
from functools import cache, lru_cache, partial
from itertools import chain, islice
from typing import Any

import numpy as np

from planner.model.calendars import gaps
from planner.model.errors import InfeasibleError
from planner.model.notes import Note, error, row_keys
from planner.model.plant import Plant
from planner.model.progress import OpenStep
from planner.model.tables import Order, Routing, Vehicle
from planner.schedule.hours import Hours, open_between
from planner.schedule.problem.movers import Movers
from planner.schedule.problem.resources import Resources
from planner.schedule.problem.work import OpenOrders
from planner.schedule.records import NEVER, NONE
from planner.schedule.shop import ACTIVITIES

_MOST_REASONS = 50


class _DeadEndError(Exception):
    """One order cannot be planned. The arguments say at which step, and why."""


def without_dead_ends(
    plant: Plant, resources: Resources, movers: Movers, hours: Hours, orders: OpenOrders
) -> OpenOrders:
    """The orders with only the alternatives that lie on a whole way through their route."""
    survey = _Survey(plant, resources, movers, hours)
    if survey.all_clear:
        return orders
    kept = []
    stopped: dict[str, list[tuple[str, str]]] = {}
    for order, steps in orders:
        try:
            kept.append((order, survey.usable(order, steps)))
        except _DeadEndError as dead_end:
            where, cause = dead_end.args
            stopped.setdefault(cause, []).append((order.order, where))
    if stopped:
        raise InfeasibleError(*_reasons(stopped))
    return kept


def _reasons(stopped: dict[str, list[tuple[str, str]]]) -> Iterator[Note]:
    """Each cause once, at the first order that it stops."""
    for cause, places in islice(stopped.items(), _MOST_REASONS):
        rows = row_keys("orders", "order", (order for order, _ in places))
        kind = "infeasible.dead_end.shared" if rows[1:] else "infeasible.dead_end"
        yield error(kind, *rows, where=places[0][1], cause=cause)
    if left_out := sum(map(len, islice(stopped.values(), _MOST_REASONS, None))):
        yield error("infeasible.more_orders", count=left_out)


def _ever_open(hours: Hours, *calendars: int) -> bool:
    """Whether the calendars are ever all open at one time."""
    closed = (gaps(open_between(hours, calendar, 0, NEVER), 0, NEVER) for calendar in calendars)
    return bool(gaps(chain(*closed), 0, NEVER))


class _Survey:
    def __init__(self, plant: Plant, resources: Resources, movers: Movers, hours: Hours) -> None:
        self._plant, self._resources, self._movers = plant, resources, movers
        self._ever_open = cache(partial(_ever_open, hours))
        self._ways, self._loaded = cache(self._find_ways), lru_cache(1)(movers.loaded)
        #: For each facility and vehicle, why it can never do an activity.
        self._stuck = {
            str(name): self._impossible(str(name), records[number])
            for names, records in (
                (resources.facility, resources.facilities),
                (resources.vehicle, resources.vehicles),
            )
            for name, number in names.items()
        }
        self._moves = bool(plant.vehicles) or len(movers.ride) > 0
        self.all_clear = not self._moves and not any(self._stuck.values())

    def usable(self, order: Order, steps: list[OpenStep]) -> list[OpenStep]:
        reached: list[list[str]] = []
        for step in steps:
            faults = {name: self._work_fault(name, row) for name, row in step.alternatives.items()}
            able = [name for name, fault in faults.items() if fault is None]
            if not able:
                raise _DeadEndError(f"step {step.number}", " ".join(map(str, faults.values())))
            lying = dict.fromkeys(b.origin for b in step.batches if not b.follows)
            for sources in (*reached[-1:], *([origin] for origin in lying if origin)):
                able = self._reach(order, sources, able, f"step {step.number}")
            reached.append(able)
        store = self._plant.settings.finished_store
        targets = self._reach(order, reached[-1], [store], "after its last step") if store else []
        kept = []
        for step, names in zip(reversed(steps), reversed(reached), strict=True):
            targets = [name for name in names if self._joined(order, [name], targets)]
            kept.append(step._replace(alternatives={n: step.alternatives[n] for n in targets}))
        return kept[::-1]

    def _impossible(self, name: str, record: Any) -> dict[str, str]:
        if not self._ever_open(int(record.calendar)):
            return dict.fromkeys(ACTIVITIES, f"{name} is never open. Check shifts and downtime.")
        attended = [work for bit, work in enumerate(ACTIVITIES) if record.attended >> bit & 1]
        crew = self._resources.operators["calendar"][self._resources.crews.get(name, [])].tolist()
        if any(self._ever_open(int(record.calendar), calendar) for calendar in crew):
            return {}
        cause = (
            "nobody with the skill is ever on shift while it is open"
            if crew
            else "nobody has the skill. Add a row to skills"
        )
        return {work: f"The {work} on {name} needs an operator, but {cause}." for work in attended}

    def _work_fault(self, facility: str, row: Routing) -> str | None:
        for activity, fault in self._stuck[facility].items():
            # A row of setups may take the routing's set-up away.
            avoidable = activity == "setup" and self._plant.setups
            if getattr(row, f"{activity}_time", 0) and not avoidable:
                return fault
        return None

    def _reach(self, order: Order, sources: list[str], targets: list[str], where: str) -> list[str]:
        if reached := [name for name in targets if self._joined(order, sources, [name])]:
            return reached
        way = f"from {' or '.join(sources)} to {' or '.join(targets)}"
        if not self._plant.vehicles:
            raise _DeadEndError(where, f"the conveyor has no way {way}. Add a row to travel.")
        causes: dict[str, list[str]] = {}
        for row in self._plant.vehicles:
            cause = self._trip_fault(row, order, sources, targets)
            causes.setdefault(cause, []).append(row.vehicle)
        said = (f"{', '.join(names)}: {cause}" for cause, names in causes.items())
        raise _DeadEndError(where, " ".join([f"no vehicle can go {way}.", *said]))

    def _trip_fault(self, row: Vehicle, order: Order, sources: list[str], ends: list[str]) -> str:
        """Why a vehicle can make none of the trips."""
        movers, facility = self._movers, self._resources.facility
        haul_class = movers.haul_class.get(order.part, 0)
        ways = np.ix_([facility[name] for name in sources], [facility[name] for name in ends])
        vehicle = self._resources.vehicle[row.vehicle]
        if len(movers.hauls) and (movers.haul_row[haul_class, ..., vehicle][ways] == NONE).all():
            return f"No row of hauls allows {order.part} there."
        if (self._loaded(haul_class)[..., vehicle][ways] < NEVER).any():
            return " ".join(dict.fromkeys(self._stuck[row.vehicle].values()))
        if row.speed is None:
            return "The travel time is not known. Give a speed, or add the way to travel."
        rows = (self._plant.facilities[facility[name]] for name in dict.fromkeys(sources + ends))
        unplaced = " and ".join(row.facility for row in rows if None in (row.x, row.y))
        way_out = f"Give {unplaced} an x and a y" if unplaced else "Lay the plant out again"
        return f"The distance is not known. {way_out}, or add the way to travel."

    def _joined(self, order: Order, sources: list[str], targets: list[str]) -> bool:
        if not (self._moves and sources and targets):
            return True
        part, facility = (
            self._plant.parts[self._resources.part[order.part]],
            self._resources.facility,
        )
        haul_class = self._movers.haul_class.get(order.part, 0)
        ways = self._ways(haul_class, part.pickup_time > 0, part.dropoff_time > 0)
        return any(ways[facility[a]][facility[b]] for a in sources for b in targets)

    def _find_ways(self, haul_class: int, pickup: bool, dropoff: bool) -> list[list[bool]]:
        """Whether a part can go [from][to], given which of its handling times are not zero."""
        movers = self._movers
        if not self._plant.vehicles:
            return list((movers.ride < NEVER).tolist())
        haul = self._loaded(haul_class)
        able = haul < NEVER
        takes_time = {"haul": haul > 0}
        for activity, usual in (("pickup", pickup), ("dropoff", dropoff)):
            own = (
                movers.hauls[activity][movers.haul_row[haul_class]] if len(movers.hauls) else NEVER
            )
            takes_time[activity] = np.where(own == NEVER, usual, own > 0)
        for activity, needed in takes_time.items():
            stuck = [activity in self._stuck[row.vehicle] for row in self._plant.vehicles]
            able &= ~(needed & np.array(stuck))
        return list((able.any(axis=-1) | np.eye(len(able), dtype=bool)).tolist())
