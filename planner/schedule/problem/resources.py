"""Numbers a plant's facilities, vehicles, operators and parts, and says who can work what."""

from collections.abc import Iterable, Iterator

import numpy as np

from planner.model.machines import LastUse
from planner.model.notes import Note, row_key, row_keys, warning
from planner.model.plant import Plant
from planner.schedule.records import NONE
from planner.schedule.shop import ACTIVITIES, RESOURCE, UNLIMITED

_ATTENDED_BY_DEFAULT = ("setup", "load", "unload")


def _numbered(names: Iterable[str]) -> dict[str | None, int]:
    return {name: number for number, name in enumerate(names)}


class Resources:
    """The resource records, whose calendars and changeovers are filled in later."""

    def __init__(self, plant: Plant, last_on: dict[str, LastUse]) -> None:
        self.facility = _numbered(row.facility for row in plant.facilities)
        self.vehicle = _numbered(row.vehicle for row in plant.vehicles)
        self.operator = _numbered(row.operator for row in plant.operators)
        self.part = _numbered(row.part for row in plant.parts)
        #: The operators who can work each facility and vehicle, by its name.
        self.crews: dict[str, list[int]] = {}
        for skill in plant.skills:
            for resource in plant.groups.get(skill.resource, (skill.resource,)):
                self.crews.setdefault(resource, []).append(self.operator[skill.operator])
        self._skills: list[int] = []
        self.facilities = np.full(len(plant.facilities), NONE, RESOURCE)
        for machine, row in zip(self.facilities, plant.facilities, strict=True):
            machine.buffer = UNLIMITED if row.buffer is None else row.buffer
            machine.out_buffer = UNLIMITED if row.out_buffer is None else row.out_buffer
            default = _ATTENDED_BY_DEFAULT if row.facility in self.crews else ()
            machine.attended = _bits(default if row.attended is None else row.attended)
            machine.first_skill, machine.end_skill = self._crew(row.facility)
            if last := last_on.get(row.facility):
                part, machine.last_number = last
                machine.last_part = self.part[part]
        self.vehicles = np.full(len(plant.vehicles), NONE, RESOURCE)
        for mover, vehicle in zip(self.vehicles, plant.vehicles, strict=True):
            mover.home = self.facility.get(vehicle.home or plant.settings.raw_store, NONE)
            mover.attended = _bits(vehicle.attended or ())
            mover.first_skill, mover.end_skill = self._crew(vehicle.vehicle)
        self.operators = np.full(len(plant.operators), NONE, RESOURCE)
        self.operators["attended"] = 0
        self.operators["home"] = [self.facility.get(row.home, NONE) for row in plant.operators]
        self.skills = np.array(self._skills, np.int64)

    def _crew(self, resource: str) -> tuple[int, int]:
        first = len(self._skills)
        self._skills += sorted(set(self.crews.get(resource, ())))
        return first, len(self._skills)


def _bits(activities: Iterable[str]) -> int:
    return sum(1 << ACTIVITIES.index(activity) for activity in activities)


def unused_input_notes(plant: Plant) -> Iterator[Note]:
    """Remarks on what the tables give for scheduling, but a schedule of this plant cannot use."""
    settings = plant.settings
    movers = {row.mover for row in plant.travel}
    if plant.vehicles and (settings.conveyor_speed or "conveyor" in movers):
        yield warning("unused.conveyor")
    if not plant.vehicles and any(row.pickup_time or row.dropoff_time for row in plant.parts):
        yield warning("unused.handling_times")
    for kind, rows in (("vehicles", plant.vehicles), ("operators", plant.operators)):
        if kind in movers and not rows:
            yield warning("unused.travel_times", row_key("travel", mover=kind))
    skilled = {skill.operator for skill in plant.skills}
    if idle := [row.operator for row in plant.operators if row.operator not in skilled]:
        yield warning("unused.operators", *row_keys("operators", "operator", idle))
    for row in plant.facilities:
        is_store = row.facility in (settings.raw_store, settings.finished_store)
        if is_store and (row.buffer, row.out_buffer) != (None, None):
            yield warning("unused.store_buffers", row_key("facilities", facility=row.facility))
    if unmade := dict.fromkeys(
        row.part for row in plant.components if row.part not in plant.routes
    ):
        yield warning("unused.bills", *row_keys("components", "part", unmade))
    orders = {None, *(row.order for row in plant.orders)}
    if loose := [row.order for row in plant.orders if row.for_order not in orders]:
        yield warning("unused.for_order", *row_keys("orders", "order", loose))
