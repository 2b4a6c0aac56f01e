"""A scene with its flows, headings and scale: everything that SVG and DXF have in common."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from statistics import median

from planner.layout.checking import Traffic, traffic, volumes
from planner.model.plan import Result
from planner.model.plant import Plant
from planner.model.request import Basis
from planner.model.tables import Flow
from planner.report.layout.grids import cells_scene, floor_scene
from planner.report.layout.scene import Box, Course, Scene, View
from planner.report.layout.slots import assign_scene, line_scene, loop_scene
from planner.report.wording import number

_SCENES = {
    "line": line_scene,
    "loop": loop_scene,
    "assign": assign_scene,
    "cells": cells_scene,
    "floor": floor_scene,
}
#: More arrows than this hide the layout.
MOST_ARROWS = 40
#: Sizes in pixels.
_THICKEST, _THINNEST = 7.0, 0.9
_CURVE_STEPS = 24


@dataclass(frozen=True)
class Arrow:
    """Its shaft ends at the base of its head. The sizes are in distance units."""

    text: str
    shaft: tuple[complex, ...]
    tip: complex
    width: float
    head_width: float


@dataclass(frozen=True)
class Panel:
    name: str
    figures: str
    view: View


@dataclass(frozen=True)
class Picture:
    title: str
    scene: Scene
    #: Today's comes first.
    panels: tuple[Panel, ...]
    #: Every flow between two facilities, heaviest first.
    flows: list[tuple[tuple[str, str], float]]

    @cached_property
    def bounds(self) -> list[Box]:
        """What each panel shows."""
        shown = [
            [*panel.view.points, *(_along(course, 0.5) for _, _, course in self._courses(panel))]
            for panel in self.panels
        ]
        if self.scene.one_ground:
            shown = [list(chain(*shown))] * len(shown)
        return [Box.around(points or (0j, 1 + 0j)) for points in shown]

    @cached_property
    def pixel(self) -> float:
        """The distance that a pixel shows: the picture fits a screen, if its names can be read."""
        rooms = [body.room for body in self.scene.proposed.bodies] or self.bounds
        typical = median(max(room.width, room.height) for room in rooms)
        width, height = max(box.width for box in self.bounds), max(b.height for b in self.bounds)
        abreast = 1 if width > 2 * height else len(self.panels)
        fitting = max(abreast * width / 1300, height / 680, typical / (130 if abreast > 1 else 170))
        return max(min(fitting, typical / 50), max(width, height) / 6000)

    @property
    def stacked(self) -> bool:
        """Whether the panels go below one another, being too wide to stand side by side."""
        return sum(box.width for box in self.bounds) > 1550 * self.pixel

    @cached_property
    def thickest(self) -> float:
        """The heaviest arrow's width in pixels. Many heavy ones must be thinner than a few."""
        heft = sum(amount / self.flows[0][1] for _, amount in self.flows[:MOST_ARROWS])
        return _THICKEST * min(1.0, math.sqrt(8 / max(heft, 1)))

    @property
    def caption(self) -> str:
        shown = self.flows[:MOST_ARROWS]
        if len(shown) == len(self.flows):
            return self.scene.scale
        share = sum(amount for _, amount in shown) / sum(amount for _, amount in self.flows)
        return (
            f"{self.scene.scale} The arrows are the {len(shown)} heaviest of "
            f"{len(self.flows):,} flows, with {share:.0%} of the traffic."
        )

    def arrows(self, panel: Panel) -> list[Arrow]:
        """Lightest first, so that the heavy ones lie on top."""
        return [self._arrow(*flow) for flow in reversed(self._courses(panel))]

    def _courses(self, panel: Panel) -> list[tuple[str, float, Course]]:
        bodies = {body.name: body for body in panel.view.bodies}
        return [
            (f"{start} to {end}", amount, self.scene.course(bodies[start], bodies[end]))
            for (start, end), amount in self.flows[:MOST_ARROWS]
            if start in bodies and end in bodies and bodies[start].port != bodies[end].port
        ]

    def _arrow(self, way: str, amount: float, course: Course) -> Arrow:
        length = abs(course[1] - course[0]) + abs(course[2] - course[1])
        width = min(
            max(_THINNEST, self.thickest * amount / self.flows[0][1]) * self.pixel, length / 4
        )
        head = min(5 * self.pixel + 1.5 * width, length / 2)
        # A curve is twice as fast at its end as the way to its bending point is long.
        speed = 2 * abs(course[2] - course[1])
        tip = 1 - min(3.5 * self.pixel / speed, 0.1)
        base = tip - min(head / speed, 0.5)
        shaft = tuple(_along(course, base * n / _CURVE_STEPS) for n in range(_CURVE_STEPS + 1))
        head_width = 4 * self.pixel + 1.6 * width
        return Arrow(f"{way}: {number(amount)}", shaft, _along(course, tip), width, head_width)


def picture_of(plant: Plant, result: Result, flows: tuple[Flow, ...] | None) -> Picture:
    title = f"{plant.name}: {result.problem} layout"
    if not result.placements:
        nothing = View((), ())
        why = "none exists" if result.status == "infeasible" else "none was found in the time given"
        return Picture(title, Scene(nothing, None, ""), (Panel("No layout", why, nothing),), [])
    scene = _SCENES[result.problem](plant, result)
    panels = [Panel("Proposed", _figures(result), scene.proposed)]
    if scene.today is not None:
        cost = result.metrics.get("today_cost")
        figures = "as far as it is known" if cost is None else f"cost {number(cost)}"
        panels.insert(0, Panel("Today", figures, scene.today))
    carried = _routed(plant, result) if result.routes else traffic(plant, Basis(flows=flows))
    moving = [(pair, amount) for pair, amount in carried.items() if amount and pair[0] != pair[1]]
    return Picture(title, scene, tuple(panels), sorted(moving, key=lambda flow: -flow[1]))


def _figures(result: Result) -> str:
    metrics = result.metrics
    figures = [f"cost {number(metrics['cost'])}"]
    if metrics.get("today_cost") and not math.isclose(metrics["cost"], metrics["today_cost"]):
        share = metrics["saving"] / metrics["today_cost"]
        figures.append(f"{abs(share):.1%} {'less' if share > 0 else 'more'}")
    if "moves" in metrics:
        figures.append(f"{number(metrics['moves'])} to move")
    if "grouping_efficacy" in metrics:
        figures.append(f"grouping efficacy {metrics['grouping_efficacy']:.1%}")
    return ", ".join(figures)


def _routed(plant: Plant, result: Result) -> Traffic:
    """The traffic along the routes that the layout has chosen."""
    quantities, settings = volumes(plant), plant.settings
    carried: Traffic = defaultdict(float)
    for route in result.routes:
        stops = filter(None, (settings.raw_store, *route.facilities, settings.finished_store))
        for pair in pairwise(stops):
            carried[pair] += quantities.get(route.part, 0)
    return carried


def _along(course: Course, fraction: float) -> complex:
    start, bend, end = course
    return start * (1 - fraction) ** 2 + 2 * bend * fraction * (1 - fraction) + end * fraction**2
