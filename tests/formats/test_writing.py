import csv
import io
import json
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import planner
from planner.examples import example
from planner.formats import Upload, plant_tables, read_plant, write_template, write_workbook
from planner.formats.headings import ALL_TABLES
from planner.formats.reference import example_of, reference_page
from planner.formats.values.cells import read_cell
from planner.model.spreadsheet import inert
from planner.model.tables import SETTINGS, TABLES
from tests.formats.plants import AWKWARD_NAMES, plants
from tests.formats.shop import CLEAN, mentions, refusal

FORMULAS = ["=1+1", "+SUM(A1)", "-2+3", "@cmd", "{=A1}", "http://example.com"]


def written(plant):
    data = io.BytesIO()
    write_workbook(plant, data)
    return Upload("any.xlsx", data.getvalue())


def csv_files(plant):
    for name, rows in plant_tables(plant).items():
        text = io.StringIO()
        csv.writer(text).writerows([list(rows[0]), *(map(inert, row.values()) for row in rows)])
        text.write("Total\n")
        yield Upload(f"{name}.csv", text.getvalue().encode())


@settings(max_examples=25, phases=[Phase.generate])  # Shrinking a whole plant takes minutes.
@given(plants())
def test_export_then_import_changes_nothing(plant):
    tables = json.loads(json.dumps(plant_tables(plant)))
    for source in (tables, written(plant), list(csv_files(plant))):
        again = read_plant(source).plant
        assert again == plant
        assert again.implied == plant.implied


@pytest.mark.parametrize("name", ["demo", "floor", "job-shop", "line-forecasts", "loop"])
def test_an_example_comes_back_with_no_notes(name):
    plant = read_plant(example(name)).plant
    assert read_plant(written(plant)) == (plant, ())


def test_a_workbook_has_real_dates_and_numbers_and_names_as_text():
    sheet = openpyxl.load_workbook(io.BytesIO(written(CLEAN).data))["orders"]
    first = [cell.value for cell in sheet[2]][:5]
    assert first == ["10", "Shaft", 1200, datetime(2027, 1, 5, 14, 30), datetime(2027, 1, 15)]


def test_text_never_becomes_a_formula():
    plant = read_plant({"parts": [{"part": name} for name in FORMULAS]}).plant
    sheet = openpyxl.load_workbook(io.BytesIO(written(plant).data))["parts"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [(f, "s") for f in FORMULAS]


@given(st.text() | st.sampled_from(FORMULAS))
def test_inert_text_does_not_begin_like_a_formula(text):
    assert not inert(text).lstrip().startswith(tuple("=+-@"))
    assert inert(text).endswith(text)


def test_every_awkward_name_comes_back():
    plant = read_plant({"parts": [{"part": name} for name in AWKWARD_NAMES]}).plant
    assert [row.part for row in read_plant(written(plant)).plant.parts] == AWKWARD_NAMES


def test_a_last_row_that_is_called_total_comes_back():
    plant = read_plant({"facilities": [{"facility": "Saw"}, {"facility": "Total"}]}).plant
    assert len(plant.facilities) == 2
    assert read_plant(written(plant)).plant == plant


def test_a_path_that_cannot_be_written_is_refused(tmp_path):
    assert mentions(refusal(write_workbook, CLEAN, tmp_path / "no" / "a.xlsx"), "cannot be written")


def test_the_template_has_every_table_and_can_be_planned(tmp_path):
    write_template(tmp_path / "plant.xlsx")
    assert set(openpyxl.load_workbook(tmp_path / "plant.xlsx").sheetnames) == {
        "read me",
        *ALL_TABLES,
    }
    plant, notes = read_plant(tmp_path / "plant.xlsx")
    assert notes == ()
    result = planner.solve(plant, method="rules", iterations=1, threads=1)
    assert {operation.order for operation in result.operations} == {o.order for o in plant.orders}


def test_every_column_has_an_example_that_can_be_read():
    columns = [(table, column) for table in TABLES.values() for column in table.columns.values()]
    for table, column in [*columns, *((ALL_TABLES["plant"], c) for c in SETTINGS.values())]:
        assert read_cell(column, example_of(table, column), CLEAN.settings) is not None


def test_the_reference_page_is_current():
    page = Path(__file__).parents[2] / "docs" / "tables.md"
    assert page.read_text("utf-8") == reference_page(), "Make it again, as its first line says."
