"""The scenes of the problems in which each facility takes a slot: `line`, `loop` and `assign`."""

import cmath
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from statistics import median

import numpy as np

from planner.layout.slot_checking import by_x, location_rules
from planner.model.plan import Result
from planner.model.plant import Plant
from planner.model.tables import Location
from planner.report.layout.scene import Area, Body, Box, Course, Mark, Scene, View
from planner.report.wording import number


def line_scene(plant: Plant, result: Result) -> Scene:
    widths = {row.facility: row.width for row in plant.facilities}
    moved = {row.facility for row in result.placements if row.moved}
    length = sum(widths.values())
    height = min(max(median(widths.values()) * 0.7, length / 22), length / 10)

    def view(names: Sequence[str]) -> View:
        bodies, left = [], 0.0
        for name in names:
            box = Box(left, 0, left + widths[name], height)
            bodies.append(
                Body(name, (box.ring,), box, complex(box.centre.real), moved=name in moved)
            )
            left = box.right
        return View((), tuple(bodies))

    def arched(start: Body, end: Body) -> Course:
        """Above the line going down it, and below it coming back."""
        span = (end.port - start.port).real
        edge = 0 if span > 0 else 1j * height
        rise = math.copysign(0.24 * length * (abs(span) / length) ** 0.7, span)
        return start.port + edge, (start.port + end.port) / 2 + edge - 1j * rise, end.port + edge

    order = [row.facility for row in sorted(result.placements, key=lambda row: row.position or 0)]
    scale = f"The line is {number(length)} long. Flows down it run above, and flows back below."
    today = by_x(plant)
    return Scene(view(order), view(today) if today else None, scale, arched, one_ground=False)


def loop_scene(plant: Plant, result: Result) -> Scene:
    """The loop is a circle of its true length, run clockwise from the top."""
    # It comes with the loop's solvers, which are slow to import.
    from planner.layout.loop.problem import circuit

    locations, along, length = circuit(plant)
    radius = length / math.tau
    gaps = np.diff([*along, along[0] + length])
    size = min(0.8 * max(gaps.min(), length / len(along) / 3), 0.36 * radius)

    def on_track(position: float) -> complex:
        return -1j * cmath.rect(radius, position / radius)

    areas = [Area("track", (tuple(on_track(length * step / 120) for step in range(120)),))]
    for middle in (along + gaps / 2)[gaps >= np.median(gaps)][:: math.ceil(len(along) / 12)]:
        point = on_track(middle)
        forward = 0.035j * point
        head = point + forward, point - forward * (1 + 0.8j), point - forward * (1 - 0.8j)
        areas.append(Area("direction", (head,)))
    ports = {row.location: on_track(at) for row, at in zip(locations, along, strict=True)}
    boxes = {
        name: Box.centred(port + port / radius * _reach(port, size), size, 0.7 * size)
        for name, port in ports.items()
    }

    def across(start: Body, end: Body) -> Course:
        chord = end.port - start.port
        return start.port, 0.3 * (start.port + end.port) - 0.08j * chord, end.port

    def place(_: str, location: str) -> tuple[Box, complex]:
        return boxes[location], ports[location]

    proposed, today = _located(plant, result, locations, boxes, place, areas)
    return Scene(proposed, today, f"The loop is {number(length)} around, clockwise.", across)


def _reach(direction: complex, size: float) -> float:
    """How far out a box's centre must be, for the box to clear the track."""
    return (abs(direction.real) * 0.5 + abs(direction.imag) * 0.35) * size / abs(
        direction
    ) + size / 12


def assign_scene(plant: Plant, result: Result) -> Scene:
    mapped = all((row.x, row.y) != (None, None) for row in plant.locations)
    # Locations are map coordinates, whose y runs up.
    spots = [complex(row.x or 0, -(row.y or 0)) for row in plant.locations]
    spots = spots if mapped else _arranged(plant)
    gaps = np.subtract.outer(spots, spots)
    apart = np.maximum(np.abs(gaps.real), np.abs(gaps.imag))
    nearest = np.where(apart > 0, apart, np.inf).min(axis=1)
    size = 0.62 * max(nearest.min(), float(np.median(nearest)) / 2) if apart.any() else 1.0
    boxes = {
        row.location: Box.centred(spot, size, size)
        for row, spot in zip(plant.locations, spots, strict=True)
    }
    sizes = {row.facility: (row.width, row.depth) for row in plant.facilities}
    to_scale = mapped and set(sizes.values()) != {(1, 1)}

    def place(facility: str, location: str) -> tuple[Box, complex]:
        box = boxes[location]
        return Box.centred(box.centre, *sizes[facility]) if to_scale else box, box.centre

    extent = Box.around(spots)
    scale = (
        f"The locations span {number(extent.width)} in x and {number(extent.height)} in y."
        if mapped
        else "Not to scale: the locations have no x and y, so near ones are drawn near."
    )
    return Scene(*_located(plant, result, plant.locations, boxes, place), scale)


def _arranged(plant: Plant) -> list[complex]:
    """Places on a grid that follow the distances, by classical scaling to two dimensions."""
    index = {row.location: number for number, row in enumerate(plant.locations)}
    distance = np.zeros((len(index), len(index)))
    for row in plant.distances:
        distance[index[row.from_], index[row.to]] = row.distance
    squares = np.maximum(distance, distance.T) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    spreads, axes = np.linalg.eigh(-centred)
    second = max(-2, -len(index))
    flatness = max(spreads[second] / spreads[-1], 0.03) ** 0.5 if spreads[-1] > 0 else 1
    rows = max(1, round(math.sqrt(len(index) * flatness)))
    spots = [0j] * len(index)
    by_columns = np.argsort(axes[:, -1], kind="stable")
    for first in range(0, len(index), rows):
        column = sorted(by_columns[first : first + rows], key=lambda spot: axes[spot, second])
        for down, spot in enumerate(column):
            spots[spot] = complex(first // rows, down)
    return spots


def _located(
    plant: Plant,
    result: Result,
    locations: Sequence[Location],
    boxes: Mapping[str, Box],
    place: Callable[[str, str], tuple[Box, complex]],
    ground: Sequence[Area] = (),
) -> tuple[View, View | None]:
    """The proposed view and today's. `place` gives a facility's box and port at a location."""
    moved = {row.facility for row in result.placements if row.moved}

    def bodies(standing: Mapping[str, str]) -> Iterator[Body]:
        for name, location in standing.items():
            box, port = place(name, location)
            yield Body(name, (box.ring,), box, port, location, moved=name in moved)

    def view(standing: Mapping[str, str]) -> View:
        taken = set(standing.values())
        empty = {name: box for name, box in boxes.items() if name not in taken}
        return View(
            (*ground, *(Area("location", (box.ring,)) for box in empty.values())),
            tuple(bodies(standing)),
            tuple(Mark(name, box.centre) for name, box in empty.items()),
        )

    today = location_rules(plant, locations, lambda _: 0.0).today
    proposed = {row.facility: row.location or "" for row in result.placements}
    return view(proposed), view(today) if today else None
