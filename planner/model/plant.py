"""The plant: every input table, validated and immutable."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from planner.model import tables as t
from planner.model.clock import Clock

#: A route's steps in running order. A step lists its alternatives, each on one real facility.
Steps = tuple[dict[str, t.Routing], ...]


@dataclass(frozen=True, kw_only=True, repr=False)
class Plant:
    """A machine shop and its work. Rows keep the order of their table, which settles ties."""

    settings: t.Settings = field(default_factory=t.Settings)
    facilities: tuple[t.Facility, ...] = ()
    parts: tuple[t.Part, ...] = ()
    routings: tuple[t.Routing, ...] = ()
    setups: tuple[t.Setup, ...] = ()
    vehicles: tuple[t.Vehicle, ...] = ()
    hauls: tuple[t.Haul, ...] = ()
    operators: tuple[t.Operator, ...] = ()
    skills: tuple[t.Skill, ...] = ()
    travel: tuple[t.Travel, ...] = ()
    shifts: tuple[t.Shift, ...] = ()
    downtime: tuple[t.Downtime, ...] = ()
    orders: tuple[t.Order, ...] = ()
    progress: tuple[t.Progress, ...] = ()
    components: tuple[t.Component, ...] = ()
    stock: tuple[t.Stock, ...] = ()
    demand: tuple[t.Demand, ...] = ()
    forecasts: tuple[t.Forecast, ...] = ()
    flows: tuple[t.Flow, ...] = ()
    locations: tuple[t.Location, ...] = ()
    distances: tuple[t.Distance, ...] = ()
    floor: tuple[t.FloorArea, ...] = ()
    sites: tuple[t.Site, ...] = ()
    #: The tables that the source left out, and whose rows are the names used in the others.
    implied: frozenset[str] = field(default=frozenset(), compare=False)

    def __repr__(self) -> str:
        sizes = (f"{len(self.rows(name))} {name}" for name in t.TABLES if self.rows(name))
        return f"<Plant {self.name}: {', '.join(sizes)}>"

    @property
    def name(self) -> str:
        return self.settings.name

    def rows(self, table: str) -> tuple[Any, ...]:
        """The rows of the table with this name."""
        rows: tuple[Any, ...] = getattr(self, table)
        return rows

    @cached_property
    def clock(self) -> Clock:
        return Clock(self.settings)

    @cached_property
    def groups(self) -> dict[str, tuple[str, ...]]:
        """The members of each group."""
        members: dict[str, list[str]] = {}
        for row in self.facilities:
            if row.group is not None:
                members.setdefault(row.group, []).append(row.facility)
        return {group: tuple(names) for group, names in members.items()}

    @cached_property
    def downtime_of(self) -> dict[str | None, list[t.Downtime]]:
        """The downtime under each name, and under None the plant's. Members have their group's."""
        rows: dict[str | None, list[t.Downtime]] = {}
        for row in self.downtime:
            for name in (row.resource, *self.groups.get(row.resource or "", ())):
                rows.setdefault(name, []).append(row)
        return rows

    @cached_property
    def routes(self) -> dict[str, dict[str | None, Steps]]:
        """Each part's routes in table order. A row for a facility overrides its group's row."""
        found: dict[str, dict[str | None, dict[int, dict[str, t.Routing]]]] = {}
        for row in self.routings:
            step = found.setdefault(row.part, {}).setdefault(row.route, {}).setdefault(row.step, {})
            for facility in self.groups.get(row.facility, (row.facility,)):
                if facility == row.facility or facility not in step:
                    step[facility] = row
        return {
            part: {name: tuple(steps[n] for n in sorted(steps)) for name, steps in routes.items()}
            for part, routes in found.items()
        }

    def steps(self, order: t.Order) -> Steps:
        """The steps of the route that an order takes."""
        routes = self.routes[order.part]
        return next(iter(routes.values())) if order.route is None else routes[order.route]
