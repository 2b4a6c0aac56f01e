"""Writes a picture as DXF, in distance units.

A drawing's y runs up, so a floor lies below the x axis and reads as its spreadsheet does. The
proposed layout is at its true place, and today's beside it on layers that begin with TODAY-.
"""

from dataclasses import dataclass
from io import StringIO

from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.layouts.layout import Modelspace

from planner.report.layout.labels import Label, labels_of, printable
from planner.report.layout.picture import Arrow, Panel, Picture
from planner.report.layout.scene import Box, Ring

#: The layer of each kind of thing, and its colour in the AutoCAD index.
_LAYERS = {
    "floor": ("FLOOR", 7),
    "aisle": ("AISLES", 52),
    "blocked": ("BLOCKED", 8),
    "cell": ("CELLS", 134),
    "location": ("LOCATIONS", 8),
    "track": ("LOOP", 8),
    "direction": ("LOOP", 8),
    "facility": ("FACILITIES", 7),
    "moved": ("FACILITIES-MOVED", 30),
    "port": ("REFERENCE-POINTS", 7),
    "flow": ("FLOWS", 150),
    "label": ("LABELS", 7),
    "note": ("NOTES", 8),
}
#: DXF sizes text by its capitals, which are this much of the font size.
_CAPITALS = 0.7


@dataclass(frozen=True)
class _Sheet:
    """One panel's place in the drawing."""

    space: Modelspace
    prefix: str
    shift: complex
    pixel: float

    def on_layer(self, kind: str) -> dict[str, str]:
        name, colour = _LAYERS[kind]
        layers = self.space.doc.layers
        if self.prefix + name not in layers:
            layers.add(self.prefix + name, color=colour)
        return {"layer": self.prefix + name}

    def at(self, point: complex) -> tuple[float, float]:
        return (point + self.shift).real, 0.0 - (point + self.shift).imag

    def outline(self, kind: str, rings: tuple[Ring, ...]) -> None:
        for ring in rings:
            self.space.add_lwpolyline(
                map(self.at, ring), close=True, dxfattribs=self.on_layer(kind)
            )

    def arrow(self, arrow: Arrow) -> None:
        points = [(*self.at(point), arrow.width, arrow.width) for point in arrow.shaft[:-1]]
        points += [(*self.at(arrow.shaft[-1]), arrow.head_width, 0), (*self.at(arrow.tip), 0, 0)]
        self.space.add_lwpolyline(points, format="xyse", dxfattribs=self.on_layer("flow"))

    def text(self, kind: str, label: Label, centred: bool = True) -> None:
        self.space.add_text(
            _literal(" ".join(label.lines)),
            height=_CAPITALS * label.size * self.pixel,
            rotation=90 * label.upright,
            dxfattribs=self.on_layer(kind),
        ).set_placement(
            self.at(label.centre),
            align=TextEntityAlignment.MIDDLE_CENTER if centred else TextEntityAlignment.LEFT,
        )


def to_dxf(picture: Picture) -> str:
    # The plant does not say whether its distances are metres or feet.
    drawing = new("R2010", units=0)
    bounds, pixel = picture.bounds[-1], picture.pixel
    sheet = _Sheet(drawing.modelspace(), "", 0j, pixel)
    _draw(sheet, picture, picture.panels[-1], bounds)
    foot = complex(bounds.left, bounds.bottom + 30 * pixel)
    sheet.text("note", Label((f"{picture.title}. {picture.caption}",), foot, 12), centred=False)
    corners = list(bounds.ring)
    if len(picture.panels) > 1:
        today, gap = picture.bounds[0], 80 * pixel
        shift = complex(bounds.left - today.left, bounds.top - today.top)
        shift -= 1j * (today.height + gap) if picture.stacked else today.width + gap
        _draw(_Sheet(sheet.space, "TODAY-", shift, pixel), picture, picture.panels[0], today)
        corners += [corner + shift for corner in today.ring]
    whole = Box.around(corners)
    drawing.set_modelspace_vport(1.3 * max(whole.height, whole.width / 1.6), sheet.at(whole.centre))
    text = StringIO()
    drawing.write(text)
    return text.getvalue()


def _draw(sheet: _Sheet, picture: Picture, panel: Panel, bounds: Box) -> None:
    head = complex(bounds.left, bounds.top - 22 * sheet.pixel)
    sheet.text("note", Label((f"{panel.name}: {panel.figures}",), head, 16), centred=False)
    for area in panel.view.areas:
        sheet.outline(area.kind, area.rings)
    for mark in panel.view.marks:
        sheet.text("note", Label((mark.text,), mark.at, 10))
    for arrow in picture.arrows(panel):
        sheet.arrow(arrow)
    for body in panel.view.bodies:
        sheet.outline("moved" if body.moved else "facility", body.rings)
        sheet.space.add_circle(sheet.at(body.port), 2.4 * sheet.pixel, sheet.on_layer("port"))
        for label in labels_of(body, sheet.pixel, whole=True):
            sheet.text("label", label)


def _literal(text: str) -> str:
    """Escapes what a CAD program would read as a code: %%d, ^J and \\U+0041."""
    text = printable(text).replace("^", "^ ").replace("\\U+", "\\U+005CU+")
    return text.replace("%", "%%%") if "%%" in text else text
