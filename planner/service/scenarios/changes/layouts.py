"""Adopts a layout: its places become today's, and its distances give the travel times."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from planner.layout.notes import facility_keys
from planner.model.blocks import parse_blocks
from planner.model.errors import InputError
from planner.model.names import with_implied
from planner.model.notes import Note, warning
from planner.model.plan import Placement, Result
from planner.model.plant import Plant
from planner.model.tables import Facility

Point = tuple[float | None, float | None]


@dataclass(frozen=True)
class Layout:
    """A layout run, with the plant that it was made for."""

    run: int
    plant: Plant
    result: Result

    def adopted_by(self, plant: Plant) -> Plant:
        plant = with_implied(plant)
        if self._placed.keys().isdisjoint(row.facility for row in plant.facilities):
            raise InputError("It places none of the plant's facilities.")
        return replace(plant, facilities=tuple(map(self._moved, plant.facilities)))

    def distances(self, plant: Plant, measure: str | None = None) -> dict[tuple[str, str], float]:
        """For a plant that has adopted it. What was added or moved since is at its x and y."""
        from planner.layout.distances import between

        made_for = self.plant
        if measure is not None:
            if measure == "aisle" and all(row.use != "aisle" for row in made_for.floor):
                raise InputError(f"The floor of layout run {self.run} has no aisle to go along.")
            made_for = replace(made_for, settings=replace(made_for.settings, distance=measure))
        places = filter(None, map(self._place, plant.facilities))
        return between(made_for, self.result.problem, replace(self.result, placements=(*places,)))

    def notes(self, plant: Plant) -> Iterator[Note]:
        """What keeps the layout from showing in a schedule's travel times."""
        timed_hauls = sum(row.time is not None for row in plant.hauls)
        for table, count, change in (
            ("travel", len(plant.travel), "remove travel.*"),
            ("hauls", timed_hauls, "set hauls.*.time="),
        ):
            if count:
                yield warning(
                    "adopted.hidden", layout=self.run, table=table, count=count, change=change
                )
        speeds = [row.speed for row in plant.vehicles] or [plant.settings.conveyor_speed]
        if plant.orders and not any([*speeds, *(row.speed for row in plant.operators)]):
            yield warning("adopted.no_speed", layout=self.run)
        new = [row for row in plant.facilities if row.facility not in self._placed]
        if rows := facility_keys(row.facility for row in new if self._place(row)):
            yield warning("adopted.unplaced.at_xy", *rows, layout=self.run)
        if rows := facility_keys(row.facility for row in new if not self._place(row)):
            yield warning("adopted.unplaced.nowhere", *rows, layout=self.run)

    @cached_property
    def _placed(self) -> dict[str, Placement]:
        return {row.facility: row for row in self.result.placements}

    @cached_property
    def _points(self) -> dict[str, Point]:
        """Where locations have no x and y, today's place is told by the rank of x."""
        slots = {row.location: slot for slot, row in enumerate(self.plant.locations, 1)}
        return {
            name: (row.x, row.y)
            if row.x is not None
            else (float(row.position or slots[row.location or ""]), None)
            for name, row in self._placed.items()
        }

    def _moved(self, row: Facility) -> Facility:
        place = self._placed.get(row.facility)
        if place is None:
            return row
        x, y = self._points[row.facility]
        row = replace(row, x=x, y=y, cell=place.cell or row.cell)
        made_for = next(each for each in self.plant.facilities if each.facility == row.facility)
        if self.result.problem == "floor" and (place.turn or made_for.shape != row.shape):
            # Today's place is always unturned, so the shape takes the turn in.
            turns = tuple((turn - (place.turn or 0)) % 360 for turn in made_for.turns)
            shape = self._shape(place) if place.turn else made_for.shape
            row = replace(row, shape=shape, turns=turns)
        return row

    def _shape(self, place: Placement) -> str:
        from planner.layout.floor.measure import reference_blocks

        marks = dict.fromkeys(parse_blocks(place.blocks or ""), "X")
        marks[reference_blocks(self.plant, [place])[place.facility]] = "O"
        across, down = (range(min(axis), max(axis) + 1) for axis in zip(*marks, strict=True))
        return "/".join("".join(marks.get((x, y), ".") for x in across) for y in down)

    def _place(self, row: Facility) -> Placement | None:
        point = row.x, row.y
        if self._points.get(row.facility) == point:
            return self._placed[row.facility]
        for name, other in self._points.items():
            if other == point:
                return replace(self._placed[name], facility=row.facility)
        if None not in point and self.result.problem in ("floor", "cells", "line"):
            return Placement(row.facility, x=row.x, y=row.y)
        return None
