import csv
from dataclasses import replace
from io import BytesIO

import pytest
from openpyxl import load_workbook

import planner
from planner.examples import example
from planner.model.errors import InputError
from planner.model.plan import Alternative, FamilyMember, Placement, Regret, Result, Route
from planner.report import render
from tests.report.runs import MARKUP, small_run


def in_line(*names):
    return tuple(
        Placement(name, position=rank, x=rank * 2.0, y=0.0) for rank, name in enumerate(names, 1)
    )


@pytest.fixture(scope="module")
def layout():
    """A line with every table that any layout can have."""
    names = ("M1", "M2", "M4", "M5", "M3", "M6")
    result = Result(
        problem="line",
        method="search",
        objective_name="cost",
        status="feasible",
        objective=750,
        bound=None,
        seconds=0.1,
        metrics={"cost": 750, "today_cost": 1000, "saving": 250},
        placements=in_line(*names),
        alternatives=(Alternative(760, in_line("M1", "M4", "M2", "M5", "M3", "M6")),),
        routes=(Route(MARKUP, None, ("M1", "M3")),),
        regrets=(Regret(None, names, "Boom", 800, 40, exact=False),),
        families=(FamilyMember("Axle", "North"),),
    )
    return planner.load(example("line")), result


def test_a_layouts_report_has_its_picture_and_all_its_tables(layout):
    page = render(*layout, ".html").decode()
    parts = [
        "<svg",
        "25.0% of today",
        "M4 at position 2, M2 at position 3",
        "M1 &gt; M3",
        "(about 40)",
    ]
    assert [part for part in [*parts, "Axle"] if part not in page] == []
    assert "<img" not in page
    assert "<script" not in page


def test_a_layout_goes_to_pictures_and_tables_but_has_no_dispatch_list(layout):
    assert b"<svg" in render(*layout, ".svg")
    assert b"ENTITIES" in render(*layout, ".dxf")
    rows = list(csv.DictReader(render(*layout, ".csv").decode().splitlines()))
    assert (rows[2]["facility"], rows[2]["position"]) == ("M4", "3")
    book = load_workbook(BytesIO(render(*layout, ".xlsx")))
    assert book.sheetnames[1:] == ["placements", "routes", "regrets", "families", "alternatives"]
    with pytest.raises(InputError, match="not a page of this run"):
        render(*layout, ".html", content="dispatch")


@pytest.mark.parametrize("content", ["report", "dispatch"])
def test_names_and_titles_stay_text(content):
    page = render(*small_run(), ".html", title=MARKUP, content=content).decode()
    assert "<img" not in page
    assert "&lt;/script&gt;&lt;img" in page


@pytest.mark.parametrize("suffix", [".html", ".xlsx", ".csv"])
def test_a_plan_with_nothing_left_to_do_can_be_exported(suffix):
    plant, result = small_run()
    assert render(plant, replace(result, objective=0, operations=(), tasks=(), orders=()), suffix)
