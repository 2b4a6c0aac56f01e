"""Writes a picture as SVG. Every look is an attribute, as a strict security policy bars styles."""

import math
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import cycle
from xml.etree.ElementTree import Element, SubElement, tostring

from planner.report.layout.labels import LINE_SPACING, Label, labels_of, printable, text_width
from planner.report.layout.picture import Arrow, Panel, Picture
from planner.report.layout.scene import Area, Body, Box, Ring
from planner.report.wording import number

Look = Mapping[str, object]

_INK, _MUTED, _FLOW, _MOVED = "#1a2330", "#566274", "#0b5cad", "#a64b00"
_AREAS: dict[str, Look] = {
    "floor": {"fill": "#fff", "stroke": "#8a94a3"},
    "aisle": {"fill": "#fbf3c4", "stroke": "#b8a43c", "stroke_dasharray": "5 3"},
    "blocked": {"fill": "#59626f", "stroke": "#59626f"},
    "cell": {"fill_opacity": 0.3, "stroke": _MUTED, "stroke_width": 1.5},
    "location": {"fill": "none", "stroke": "#8a94a3", "stroke_dasharray": "4 3"},
    "track": {"fill": "none", "stroke": "#c9d0da", "stroke_width": 6},
    "direction": {"fill": _MUTED},
}
_LEGEND = {"aisle": "Aisle", "blocked": "Blocked", "location": "Empty location"}
_STAYING: Look = {"fill": "#e4e9f0", "stroke": "#3d4858", "stroke_width": 1.1}
_MOVING: Look = {"fill": "#fde3c4", "stroke": _MOVED, "stroke_width": 1.6}
#: Tints of the Okabe-Ito colours. A cell's name is written too, so colour never tells it alone.
_CELL_TINTS = ("#bfe2f6", "#f8f0a6", "#b3e2d5", "#edcfe0", "#f3c9a8", "#d3d7dd", "#c6cdf2")

_MARGIN, _GAP, _HEADING = 22, 52, 34
_LEAST_WIDTH = 320


@dataclass(frozen=True)
class _Frame:
    """Where a panel's distance units fall on the page."""

    origin: complex
    pixel: float

    def __call__(self, point: complex) -> complex:
        return self.origin + point / self.pixel

    def path(self, rings: Iterable[Ring], end: str = "Z") -> str:
        lines = (" ".join(_pair(self(point)) for point in ring) for ring in rings)
        return "".join(f"M{line}{end}" for line in lines)


def to_svg(picture: Picture) -> str:
    root = Element("svg", xmlns="http://www.w3.org/2000/svg", role="img")
    _add(root, "title", picture.title)
    _add(root, "rect", width="100%", height="100%", fill="#fff")
    page = _add(root, "g", font_family="system-ui, Arial, sans-serif", fill=_INK, font_size=12)
    cells = dict.fromkeys(body.cell for body in picture.scene.proposed.bodies if body.cell)
    tints = dict(zip(cells, cycle(_CELL_TINTS)))
    corner, right, foot = complex(_MARGIN, _MARGIN), 0.0, 0.0
    for panel, bounds in zip(picture.panels, picture.bounds, strict=True):
        group = _add(page, "g")
        if right and not picture.stacked:
            _add(group, "path", d=f"M{right + _GAP / 2:.0f},{_MARGIN}V{foot:.0f}", stroke="#c9d0da")
        heading = _add(group, "text", x=corner.real, y=corner.imag + 10, font_size=14, fill=_MUTED)
        _add(heading, "tspan", panel.name, font_size=16, font_weight=700, fill=_INK)
        _add(heading, "tspan", panel.figures, dx=8)
        origin = corner + 1j * _HEADING - complex(bounds.left, bounds.top) / picture.pixel
        _draw(group, picture, panel, _Frame(origin, picture.pixel), tints)
        lettered = 15 * text_width(panel.name + panel.figures)
        right = max(right, corner.real + max(bounds.width / picture.pixel, lettered, _LEAST_WIDTH))
        foot = max(foot, corner.imag + _HEADING + bounds.height / picture.pixel)
        corner = (
            complex(_MARGIN, foot + _GAP) if picture.stacked else complex(right + _GAP, _MARGIN)
        )
    bottom = _footer(page, picture, foot + 30, right)
    size = {"width": str(math.ceil(right + _MARGIN)), "height": str(math.ceil(bottom))}
    root.attrib |= size | {"viewBox": f"0 0 {size['width']} {size['height']}"}
    return tostring(root, encoding="unicode")


def _draw(
    group: Element, picture: Picture, panel: Panel, frame: _Frame, tints: Mapping[str, str]
) -> None:
    view = panel.view
    for area in view.areas:
        look = {**_AREAS[area.kind], **({"fill": tints[area.cell]} if area.cell else {})}
        _add(group, "path", d=frame.path(area.rings), fill_rule="evenodd", **look)
    if view.areas and picture.scene.block and picture.scene.block >= 6 * frame.pixel:
        rules = [rule for area in view.areas for rule in _rules(area, picture.scene.block)]
        _add(group, "path", d=frame.path(rules, end=""), stroke=_MUTED, stroke_opacity=0.13)
    for body in view.bodies:
        _body(group, body, frame, tints)
    arrows = _add(group, "g", fill=_FLOW)
    for arrow in picture.arrows(panel):
        _arrow(arrows, arrow, frame)
    for body in view.bodies:
        port = frame(body.port)
        _add(group, "circle", cx=port.real, cy=port.imag, r=2.4, stroke="#fff", stroke_width=0.8)
    lettering = _add(group, "g", text_anchor="middle", pointer_events="none")
    for mark in view.marks:
        _label(lettering, Label((mark.text,), mark.at, 10), frame, fill=_MUTED)
    for body in view.bodies:
        halo = {"stroke": _look(body, tints)["fill"], "stroke_width": 3, "paint_order": "stroke"}
        name, *details = labels_of(body, frame.pixel)
        _label(lettering, name, frame, font_weight=600, stroke_linejoin="round", **halo)
        for detail in details:
            _label(lettering, detail, frame, fill="#3d4858", stroke_linejoin="round", **halo)


def _rules(area: Area, block: float) -> Iterable[Ring]:
    """The lines between the blocks of a floor or a module."""
    if area.kind in ("floor", "cell"):
        box = Box.around(point for ring in area.rings for point in ring)
        for count in range(1, round(box.width / block)):
            yield tuple(complex(box.left + count * block, y) for y in (box.top, box.bottom))
        for count in range(1, round(box.height / block)):
            yield tuple(complex(x, box.top + count * block) for x in (box.left, box.right))


def _look(body: Body, tints: Mapping[str, str]) -> Look:
    return {
        **(_MOVING if body.moved else _STAYING),
        **({"fill": tints[body.cell]} if body.cell else {}),
    }


def _body(group: Element, body: Body, frame: _Frame, tints: Mapping[str, str]) -> None:
    shape = _add(group, "path", d=frame.path(body.rings), fill_rule="evenodd", **_look(body, tints))
    remarks = (body.name, body.detail, "to move" if body.moved else None)
    _add(shape, "title", ", ".join(filter(None, remarks)))
    if body.moved:
        size = min(11, min(body.room.width, body.room.height) / frame.pixel / 2.5)
        _moved_corner(group, frame(complex(body.room.right, body.room.bottom)), size)


def _moved_corner(group: Element, corner: complex, size: float) -> None:
    points = corner, corner - size, corner - 1j * size
    _add(group, "polygon", points=" ".join(map(_pair, points)), fill=_MOVED)


def _arrow(group: Element, arrow: Arrow, frame: _Frame) -> None:
    whole = _add(group, "g", opacity=0.66)
    _add(whole, "title", arrow.text)
    base = arrow.shaft[-1]
    way = arrow.tip - base
    # The shaft reaches a little into the head, so that no seam shows.
    shaft = frame.path([(*arrow.shaft, base + way / 10)], end="")
    _add(whole, "path", d=shaft, fill="none", stroke=_FLOW, stroke_width=arrow.width / frame.pixel)
    wing = 0.5j * arrow.head_width * way / abs(way)
    _add(whole, "path", d=frame.path([(arrow.tip, base + wing, base - wing)]))


def _label(group: Element, label: Label, frame: _Frame, **look: object) -> None:
    centre = frame(label.centre)
    turned = {"transform": f"rotate(-90 {_pair(centre)})"} if label.upright else {}
    for count, line in enumerate(label.lines):
        down = ((count - (len(label.lines) - 1) / 2) * LINE_SPACING + 0.35) * label.size
        place = {"x": centre.real, "y": centre.imag + down, "font_size": label.size}
        _add(group, "text", line, **place, **turned, **look)


def _footer(page: Element, picture: Picture, top: float, right: float) -> float:
    """Writes the legend and the caption, wrapping at `right`. Returns where the page ends."""
    at = complex(_MARGIN, top)

    def entry(text: str, before: float = 26) -> complex:
        nonlocal at
        length = before + 12 * text_width(text)
        if at.real + length > right:
            at = complex(_MARGIN, at.imag + 20)
        _add(page, "text", text, x=at.real + before, y=at.imag + 4, fill=_MUTED)
        at += length + 18
        return at - length - 18

    def swatch(text: str, look: Look) -> complex:
        left = entry(text)
        _add(page, "rect", x=left.real, y=left.imag - 7, width=20, height=14, **look)
        return left + complex(20, 7)

    bodies = picture.scene.proposed.bodies
    plain = {"fill": "#fff"} if any(body.cell for body in bodies) else {}
    if any(body.moved for body in bodies):
        swatch("Stays", {**_STAYING, **plain})
        _moved_corner(page, swatch("Moves", {**_MOVING, **plain}), 8)
    for kind in dict.fromkeys(area.kind for area in picture.scene.proposed.areas):
        if kind in _LEGEND:
            swatch(_LEGEND[kind], _AREAS[kind])
    if picture.flows:
        left = entry(f"A flow of {number(picture.flows[0][1])}; thinner is less", before=40)
        sample = Arrow("The heaviest flow", (left, left + 20), left + 34, picture.thickest, 15)
        _arrow(_add(page, "g", fill=_FLOW), sample, _Frame(0j, 1.0))
    at = complex(_MARGIN, at.imag + 22)
    for line in textwrap.wrap(picture.caption, int((right - _MARGIN) / 6.6)):
        _add(page, "text", line, x=_MARGIN, y=at.imag + 4, fill=_MUTED)
        at += 17j
    return at.imag


def _pair(point: complex) -> str:
    return f"{point.real:.1f},{point.imag:.1f}"


def _add(parent: Element, tag: str, text: str | None = None, /, **attributes: object) -> Element:
    written = {
        name.replace("_", "-"): f"{round(value, 2):g}" if isinstance(value, float) else str(value)
        for name, value in attributes.items()
    }
    child = SubElement(parent, tag, written)
    child.text = None if text is None else printable(text)
    return child
