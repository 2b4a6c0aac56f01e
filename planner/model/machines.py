"""What the tables say about work on a machine. Times are milliseconds."""

from collections import defaultdict
from functools import cached_property
from itertools import product

from planner.model.calendars import Span, gaps, open_spans
from planner.model.plant import Plant
from planner.model.tables import Routing

#: What a machine did last: a part and its step. None is the machine's first use.
LastUse = tuple[str, int] | None

# No shop stays shut for longer than these milliseconds, which are a year.
_LOOK_AHEAD = 366 * 86_400_000


class Machines:
    """Answers from the rows, for the reading of progress and for the checker."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._facilities = {row.facility: row for row in plant.facilities}
        self._vehicles = {row.vehicle: row for row in plant.vehicles}
        self._families = {row.part: row.family for row in plant.parts}
        #: The operators who can work each facility and vehicle.
        self.skilled: dict[str, set[str]] = defaultdict(set)
        for skill in plant.skills:
            for resource in plant.groups.get(skill.resource, (skill.resource,)):
                self.skilled[resource].add(skill.operator)

    def setup(self, facility: str, last: LastUse, routing: Routing) -> int:
        milliseconds = self._plant.clock.milliseconds
        if self._setups:
            sources = (None,) if last is None else self._names(last[0])
            owners = facility, self._facilities[facility].group, None
            for key in product(owners, self._names(routing.part), sources):
                if key in self._setups:
                    return milliseconds(self._setups[key])
        if not routing.setup_time or last == (routing.part, routing.step):
            return 0
        if last is not None and last[0] != routing.part:
            family = self._families.get(routing.part)
            if family is not None and family == self._families.get(last[0]):
                return 0
        return milliseconds(routing.setup_time)

    def attended(self, facility: str) -> tuple[str, ...]:
        """The activities of a facility, or of a vehicle, that need an operator."""
        if facility in self._vehicles:
            return self._vehicles[facility].attended or ()
        listed = self._facilities[facility].attended
        if listed is None:
            return ("setup", "load", "unload") if self.skilled[facility] else ()
        return listed

    def workable(self, facility: str, activity: str | None, begin: int, end: int) -> list[Span]:
        """When the machine is open, and somebody with the skill too if the activity needs that."""
        plant = self._plant
        calendar = (self._facilities.get(facility) or self._vehicles[facility]).calendar
        spans = open_spans(plant, facility, calendar, begin, end)
        if activity not in self.attended(facility):
            return spans
        manned = [
            span
            for row in plant.operators
            if row.operator in self.skilled[facility]
            for span in open_spans(plant, row.operator, row.calendar, begin, end)
        ]
        return gaps([*gaps(spans, begin, end), *gaps(manned, begin, end)], begin, end)

    def is_down(self, facility: str, now: int) -> bool:
        """Whether downtime of its own, or of its group, takes time before it next opens."""
        plant, calendar = self._plant, self._facilities[facility].calendar
        rows = plant.downtime_of.get(facility, ())
        stops = [(plant.clock.milliseconds(r.start), plant.clock.milliseconds(r.end)) for r in rows]
        end = max((end for _, end in stops), default=now)
        # With no name, the spans leave out only what closes every machine on this calendar.
        usual = open_spans(plant, "", calendar, now, min(end, now + _LOOK_AHEAD))
        return bool(usual) and any(start <= usual[0][0] < end for start, end in stops)

    @cached_property
    def _setups(self) -> dict[tuple[str | None, str, str | None], float]:
        return {(row.facility, row.to, row.from_): row.time for row in self._plant.setups}

    def _names(self, part: str) -> tuple[str, ...]:
        family = self._families.get(part)
        return (part,) if family is None else (part, family)
