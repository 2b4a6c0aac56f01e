"""A small line chart, laid out here and drawn as plain SVG by `report/line-chart.html`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

from planner.report.wording import number

# Each line has its own dashes and marker too, so that nothing is told by colour alone.
_COLOURS = ("#1d5bbf", "#c2570c", "#13694a", "#8a3ab9", "#b42318", "#0e7490", "#566274")
_DASHES = ("none", "7 3", "2 3", "9 3 2 3", "4 4", "12 4")
_MARKERS = (
    None,
    "M-1-1h2v2h-2z",
    "M0-1.4L1.3 1h-2.6z",
    "M0-1.4L1.4 0 0 1.4-1.4 0z",
    "M0 1.4L1.3-1h-2.6z",
)
_LABEL_CHARACTERS = 64


class Point(NamedTuple):
    x: float
    y: float
    tip: str


class Trace(NamedTuple):
    name: str
    colour: str
    dashes: str
    #: The outline of its points, which are circles if it has none.
    marker: str | None
    points: list[Point]


@dataclass(frozen=True)
class Chart:
    """At least one point. `ticks` names places along x, of which as many are shown as fit."""

    title: str
    across: str
    ticks: Mapping[float, str]
    series: Mapping[str, Sequence[Point]]

    WIDTH: ClassVar = 520
    HEIGHT: ClassVar = 260
    LEFT: ClassVar = 72
    RIGHT: ClassVar = 508
    TOP: ClassVar = 12
    BOTTOM: ClassVar = 214

    @property
    def lines(self) -> list[Trace]:
        """The series, in the picture's own coordinates."""
        return [
            Trace(
                name,
                _COLOURS[index % len(_COLOURS)],
                _DASHES[index % len(_DASHES)],
                _MARKERS[index % len(_MARKERS)],
                [Point(self._x(point.x), self._y(point.y), point.tip) for point in points],
            )
            for index, (name, points) in enumerate(self.series.items())
        ]

    @property
    def x_labels(self) -> list[tuple[float, str]]:
        room = (self.RIGHT - self.LEFT) / _LABEL_CHARACTERS
        labels: list[tuple[float, str]] = []
        for x, text in sorted(self.ticks.items()):
            if labels:
                gap = self._x(x) - labels[-1][0]
                if text == labels[-1][1] or gap < room * (3 + (len(text) + len(labels[-1][1])) / 2):
                    continue
            labels.append((self._x(x), text))
        return labels

    @property
    def y_labels(self) -> list[tuple[float, str]]:
        return [(self._y(level), number(level)) for level in self._levels]

    @cached_property
    def _levels(self) -> list[float]:
        """Round numbers from zero, so that a small difference looks small."""
        values = [0.0, *(point.y for points in self.series.values() for point in points)]
        low, high = min(values), max(values) or 1.0
        power = 10.0 ** math.floor(math.log10((high - low) / 5))
        step = next(size * power for size in (1, 2, 5, 10) if (high - low) / (size * power) <= 5)
        if all(value == round(value) for value in values):
            step = max(step, 1.0)
        return [n * step for n in range(math.floor(low / step), math.ceil(high / step) + 1)]

    @cached_property
    def _extent(self) -> tuple[float, float]:
        return min(self.ticks), max(self.ticks)

    def _x(self, x: float) -> float:
        low, high = self._extent
        share = (x - low) / (high - low) if high > low else 0.5
        return round(self.LEFT + (0.07 + 0.84 * share) * (self.RIGHT - self.LEFT), 1)

    def _y(self, y: float) -> float:
        share = (y - self._levels[0]) / (self._levels[-1] - self._levels[0])
        return round(self.BOTTOM - share * (self.BOTTOM - self.TOP), 1)
