from dataclasses import replace
from functools import cache
from io import StringIO
from xml.etree import ElementTree

import ezdxf
import pytest
from ezdxf.math import area
from hypothesis import given
from hypothesis import strategies as st

from planner.model import tables as t
from planner.model.blocks import parse_blocks
from planner.model.plant import Plant
from planner.report.layout import dxf, svg
from planner.report.layout.grids import rings_around
from tests.layout.slot_plants import example_plant, flow_rows, plant_of, solve

SVG = "{http://www.w3.org/2000/svg}"
CASES = [
    *((name, name) for name in ("line", "loop", "cells", "floor")),
    ("exchange", "assign"),
    *(("demo", problem) for problem in ("line", "loop", "cells", "floor")),
]


@cache
def solved(name, problem):
    plant = example_plant(name)
    return plant, solve(plant, problem, "search", iterations=3000)


def texts(picture, tag="text"):
    return ["".join(node.itertext()) for node in ElementTree.fromstring(picture).iter(SVG + tag)]


def drawing(plant, result):
    document = ezdxf.read(StringIO(dxf(plant, result)))
    assert not document.audit().has_errors
    return document.modelspace()


def on_layer(space, kind, *layers):
    return [entity for entity in space.query(kind) if entity.dxf.layer in layers]


@pytest.mark.parametrize("case", CASES)
def test_every_facility_is_named_beside_today_and_nothing_needs_a_style_or_script(case):
    plant, result = solved(*case)
    picture = svg(plant, result)
    panels = 2 if "moves" in result.metrics else 1
    shapes = [title.split(", ") for title in texts(picture, "title")]
    for row in result.placements:
        marks = [words[-1] == "to move" for words in shapes if words[0] == row.facility]
        assert marks == [bool(row.moved)] * panels
    assert sum(text.startswith(("Today", "Proposed")) for text in texts(picture)) == panels
    for node in ElementTree.fromstring(picture).iter():
        assert node.tag not in (SVG + "script", SVG + "style")
        assert not {"style", "id", "href"} & set(node.attrib)
        assert "nan" not in " ".join(node.attrib.values())

    space = drawing(plant, result)
    labels = {text.dxf.text for text in on_layer(space, "TEXT", "LABELS")}
    assert labels >= {row.facility for row in plant.facilities}
    assert len(on_layer(space, "LWPOLYLINE", "FACILITIES-MOVED")) == result.metrics.get("moves", 0)
    assert on_layer(space, "LWPOLYLINE", "FLOWS")
    assert bool(on_layer(space, "TEXT", "TODAY-LABELS")) == (panels == 2)


def test_the_drawing_is_to_scale_and_in_place():
    plant, result = solved("demo", "floor")
    space = drawing(plant, result)
    outlines = on_layer(space, "LWPOLYLINE", "FACILITIES", "FACILITIES-MOVED")
    points = on_layer(space, "CIRCLE", "REFERENCE-POINTS")
    for row, outline, point in zip(result.placements, outlines, points, strict=True):
        assert area(outline.vertices()) == pytest.approx(9 * len(parse_blocks(row.blocks)))
        assert point.dxf.center.isclose((row.x, -row.y, 0))


def test_arrows_are_as_thick_as_their_flows_and_trips_replace_them():
    plant, result = solved("line", "line")
    trips = (t.Flow(from_="M1", to="M6", amount=10), t.Flow(from_="M6", to="M1", amount=5))
    groups = ElementTree.fromstring(svg(plant, result, trips)).iter(SVG + "g")
    widths = {g[0].text: float(g[1].get("stroke-width")) for g in groups if "opacity" in g.attrib}
    assert widths == {"M6 to M1: 5": 3.5, "M1 to M6: 10": 7, "The heaviest flow": 7}


def test_a_picture_says_which_flows_it_leaves_out():
    assert "the 40 heaviest of 87 flows" in " ".join(texts(svg(*solved("cells", "cells"))))


def test_names_stay_text():
    names = ["<script>&\"'", "50%%d ^J", "旋盤 1", "a\x07b", "A very long name " * 10 + "end"]
    plant = Plant(
        settings=t.Settings(name="</title><b>"),
        facilities=tuple(t.Facility(facility=name) for name in names),
        flows=(t.Flow(from_=names[0], to=names[1], amount=1),),
    )
    result = solve(plant, "line", "search", iterations=100)
    printed = {name.replace("\x07", " ") for name in names}
    assert set(texts(svg(plant, result), "title")) >= printed
    labels = {text.dxf.text for text in on_layer(drawing(plant, result), "TEXT", "LABELS")}
    assert labels == printed - {names[1]} | {"50%%%%%%d ^ J"}


@pytest.mark.parametrize("count", [2, 3, 7])
def test_locations_without_coordinates_are_drawn_apart(count):
    distances = [
        {"from": f"L{one}", "to": f"L{other}", "distance": other - one}
        for other in range(count)
        for one in range(other)
    ]
    plant = plant_of(flows=flow_rows(("A", "B", 1)), distances=distances)
    result = solve(plant, "assign", "max-min")
    assert "Not to scale" in " ".join(texts(svg(plant, result)))
    boxes = on_layer(drawing(plant, result), "LWPOLYLINE", "FACILITIES", "LOCATIONS")
    assert len({next(box.vertices()) for box in boxes}) == count


@pytest.mark.parametrize("problem", ["line", "loop", "assign", "cells", "floor"])
def test_one_facility_with_no_flow_is_drawn(problem):
    plant = plant_of(
        facilities=[{"facility": "A", "cell": "C"}],
        flows=flow_rows(("A", "A", 0)),
        locations=[{"location": "L", "x": 0, "y": 0}],
        floor=[{"blocks": "A1", "use": "floor"}],
    )
    result = solve(plant, problem, "search", iterations=10)
    assert "A" in texts(svg(plant, result))
    assert on_layer(drawing(plant, result), "LWPOLYLINE", "FACILITIES")


def test_a_run_without_a_layout_says_so():
    plant, result = solved("floor", "floor")
    nothing = replace(result, placements=(), status="infeasible")
    assert texts(svg(plant, nothing)) == ["No layoutnone exists"]
    assert drawing(plant, nothing).query("TEXT")[0].dxf.text == "No layout: none exists"


@given(st.sets(st.tuples(st.integers(-2, 3), st.integers(-2, 3)), min_size=1))
def test_rings_enclose_exactly_the_blocks(blocks):
    def signed_area(ring):
        return (
            sum((a.conjugate() * b).imag for a, b in zip(ring, ring[1:] + ring[:1], strict=True))
            / 2
        )

    assert sum(map(signed_area, rings_around(blocks, 2))) == 4 * len(blocks)
