"""What a picture of a layout shows, in distance units. A point is x + iy, and y runs down."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

Ring = tuple[complex, ...]


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @staticmethod
    def around(points: Iterable[complex]) -> "Box":
        xs, ys = zip(*((point.real, point.imag) for point in points), strict=True)
        return Box(min(xs), min(ys), max(xs), max(ys))

    @staticmethod
    def centred(centre: complex, width: float, height: float) -> "Box":
        half = complex(width, height) / 2
        return Box.around((centre - half, centre + half))

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def centre(self) -> complex:
        return complex(self.left + self.right, self.top + self.bottom) / 2

    @property
    def ring(self) -> Ring:
        left, top, right, bottom = self
        return (
            complex(left, top),
            complex(right, top),
            complex(right, bottom),
            complex(left, bottom),
        )


@dataclass(frozen=True)
class Area:
    """A part of the ground. `kind` is floor, aisle, blocked, cell, location, track or direction."""

    kind: str
    rings: tuple[Ring, ...]
    cell: str | None = None


@dataclass(frozen=True)
class Body:
    """A facility. Its name goes in `room`, and its flows meet at `port`."""

    name: str
    rings: tuple[Ring, ...]
    room: Box
    port: complex
    #: Its cell or location, written below its name if there is space.
    detail: str | None = None
    cell: str | None = None
    moved: bool = False


@dataclass(frozen=True)
class Mark:
    """A small text on the ground, centred on a point."""

    text: str
    at: complex


@dataclass(frozen=True)
class View:
    """One layout: the proposed one, or today's."""

    areas: tuple[Area, ...]
    bodies: tuple[Body, ...]
    marks: tuple[Mark, ...] = ()

    @property
    def points(self) -> list[complex]:
        rings = [ring for area in self.areas for ring in area.rings]
        rings += [ring for body in self.bodies for ring in body.rings]
        return [point for ring in rings for point in ring] + [mark.at for mark in self.marks]


#: Where a flow's curve starts, the point that it bends towards, and where it ends.
Course = tuple[complex, complex, complex]


def bowed(start: Body, end: Body) -> Course:
    """Bends to its left, so that the flows there and back stay apart."""
    return start.port, (start.port + end.port) / 2 - 0.14j * (end.port - start.port), end.port


@dataclass(frozen=True)
class Scene:
    proposed: View
    #: None if no facility has a place today.
    today: View | None
    #: How to read distances from the picture.
    scale: str
    course: Callable[[Body, Body], Course] = bowed
    #: The side of a block, if the ground is ruled into blocks.
    block: float | None = None
    #: Whether both views show one ground, and so must line up.
    one_ground: bool = True
