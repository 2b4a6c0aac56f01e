from dataclasses import replace
from datetime import datetime
from io import BytesIO

from openpyxl import load_workbook

from planner.report import render
from tests.report.runs import FORMULA, small_run


def opened(plant, result, title=None):
    return load_workbook(BytesIO(render(plant, result, ".xlsx", title=title)))


def test_instants_are_date_cells_on_the_plants_wall_clock():
    book = opened(*small_run())
    assert book.sheetnames == ["summary", "orders", "operations", "tasks", "resources"]
    headings, *rows = book["tasks"].values
    starts = [row[headings.index("start")] for row in rows]
    assert starts[1:3] == [datetime(2027, 3, 28, 1), datetime(2027, 3, 28, 3)]


def test_a_plant_with_no_start_has_numbers():
    headings, *rows = opened(*small_run(None))["orders"].values
    assert [row[headings.index("end")] for row in rows] == [3, 10]


def test_no_text_becomes_a_formula():
    book = opened(*small_run(), title="=2+2")
    assert (book["summary"]["A1"].value, book["orders"]["A2"].value) == ("=2+2", FORMULA)
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)


def test_text_shaped_like_the_writers_own_markup_stays_text():
    plant, result = small_run()
    text = "<r><t>a & b</r>"
    summary = opened(plant, replace(result, notes=(text,)), title=text)["summary"]
    assert [cell for row in summary.values for cell in row].count(text) == 2
