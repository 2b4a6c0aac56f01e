"""Every form is tried in xlsx, xls and ods."""

import io
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
import xlwt

from planner.formats import Upload, read_plant
from tests.formats.shop import (
    CLEAN,
    SHOP,
    mentions,
    read,
    refusal,
    typed_rows,
    with_format,
    xlsx,
    zipped,
)

ERROR = "#DIV/0!"


def sheets_of(changes):
    return {name: typed_rows(text) for name, text in SHOP.items()} | changes


def as_xlsx(hide=None, merge=None, from_1904=False, **changes):
    def edit(book):
        sheet = book.get_worksheet_by_name("routings")
        if hide:
            sheet.set_row(hide, options={"hidden": True})
        if merge:
            sheet.merge_range(1, 0, 2, 0, merge)
        for y, row in enumerate(changes.get("routings", ())):
            if ERROR in row:
                sheet.write_formula(y, row.index(ERROR), "=1/0", None, ERROR)

    return xlsx(edit, {"date_1904": from_1904}, **changes)


def as_xls(hide=None, merge=None, from_1904=False, **changes):
    book = xlwt.Workbook()
    book.dates_1904 = from_1904
    for name, rows in sheets_of(changes).items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for y, row in enumerate(rows):
            for x, (value, code) in enumerate(map(with_format, row)):
                value = value / timedelta(days=1) if isinstance(value, timedelta) else value
                sheet.write(y, x, value, xlwt.easyxf(num_format_str=code))
                if value == ERROR:
                    sheet.row(y).set_cell_error(x, ERROR)
        if name == "routings" and hide:
            sheet.row(hide).hidden = True
        if name == "routings" and merge:
            sheet.write_merge(1, 2, 0, 0, merge)
    data = io.BytesIO()
    book.save(data)
    return Upload("shop.xls", data.getvalue())


def ods_cell(cell):
    value, code = with_format(cell)
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if value == ERROR:
        kind = 'table:formula="of:=1/0" office:value-type="string" calcext:value-type="error"'
    elif isinstance(value, timedelta):
        kind = f'office:value-type="time" office:time-value="PT{value.total_seconds()}S"'
    elif isinstance(value, date):
        kind = f'office:value-type="date" office:date-value="{value.isoformat()}"'
    elif isinstance(value, int | float):
        kind = f'office:value-type="float" office:value="{value}"'
        value = f"{value:03}" if code == "000" else value
    else:
        kind = 'office:value-type="string"'
    text = "" if value is None else f"<text:p>{str(value).replace(' ', '<text:s/>')}</text:p>"
    return f"<table:table-cell {kind}>{text}</table:table-cell>"


def ods_file(tables):
    content = f"<office:document-content>{tables}</office:document-content>"
    return Upload("shop.ods", zipped({"content.xml": content}))


def as_ods(hide=None, merge=None, from_1904=False, **changes):
    rest = '<table:table-cell table:number-columns-repeated="16000"/>'
    tables = ""
    for name, rows in sheets_of(changes).items():
        tables += f'<table:table table:name="{name}">'
        for y, row in enumerate(rows):
            cells = "".join(map(ods_cell, row))
            if name == "routings" and merge and y == 1:
                cells = cells.replace(" ", ' table:number-rows-spanned="2" ', 1)
            hidden = 'table:visibility="filter"' if name == "routings" and y == hide else ""
            tables += f"<table:table-row {hidden}>{cells}{rest}</table:table-row>"
        tables += f'<table:table-row table:number-rows-repeated="1048000">{rest}</table:table-row>'
        tables += "</table:table>"
    return ods_file(tables)


@pytest.fixture(params=[as_xlsx, as_xls, as_ods])
def workbook(request):
    return request.param


def with_cell(table, row, column, cell):
    rows = typed_rows(SHOP[table])
    rows[row][column] = cell
    return {table: rows}


@pytest.mark.parametrize("from_1904", [False, True])
def test_real_dates_in_both_date_systems(workbook, from_1904):
    assert read_plant(workbook(from_1904=from_1904)) == (CLEAN, ())


@pytest.mark.parametrize("cell", [(timedelta(minutes=90), "[h]:mm"), (time(1, 30), "h:mm AM/PM")])
def test_a_duration_may_be_a_time_cell(workbook, cell):
    assert read_plant(workbook(**with_cell("routings", 2, 3, cell))).plant == CLEAN


def test_a_duration_of_more_than_a_day_keeps_its_days(workbook):
    changes = with_cell("routings", 2, 3, (timedelta(hours=30), "hh:mm"))
    assert read_plant(workbook(from_1904=True, **changes)).plant.routings[1].setup_time == 1800


def test_a_shift_may_end_at_a_time_cell_of_24_hours(workbook):
    shifts = [
        ["calendar", "days", "start", "end"],
        ["Late", "Mon", (time(16), "hh:mm"), (timedelta(1), "hh:mm")],
    ]
    expected = read(shifts="calendar,days,start,end\nLate,Mon,16:00,24:00").plant
    assert read_plant(workbook(shifts=shifts)).plant == expected


def test_an_error_cell_is_not_a_blank_one(workbook):
    messages = refusal(read_plant, workbook(**with_cell("routings", 2, 4, ERROR)))
    assert len(messages) == 1
    assert mentions(messages, "sheet routings, row 3, run_time", ERROR)


def test_a_merged_cell_holds_for_all_its_rows(workbook):
    assert read_plant(workbook(merge="Shaft", **with_cell("routings", 2, 0, None))).plant == CLEAN


def test_hidden_rows_are_read_and_pointed_out(workbook):
    plant, notes = read_plant(workbook(hide=2))
    assert plant == CLEAN
    assert mentions(notes, "sheet routings, row 3", "Hidden rows")


def test_an_extra_sheet_is_pointed_out(workbook):
    plant, notes = read_plant(workbook(Pivot=[[ERROR]]))
    assert plant == CLEAN
    assert mentions(notes, '"Pivot" is not a table')


def test_a_table_may_begin_anywhere_below_a_title(workbook):
    orders = [[], [None, "Orders"], [], *([None, *row] for row in typed_rows(SHOP["orders"]))]
    assert read_plant(workbook(orders=orders)).plant == CLEAN


def test_a_number_is_the_name_that_another_sheet_holds_as_text(workbook):
    plant, notes = read_plant(workbook(**with_cell("orders", 2, 1, 7)))
    assert plant == CLEAN
    assert mentions(notes, "row 3, part", '7 is read as the name "007"')


def test_a_number_keeps_the_zeros_that_it_is_shown_with(workbook):
    changes = with_cell("orders", 2, 1, (7, "000")) | with_cell("routings", 3, 0, (7, "000"))
    assert read_plant(workbook(**changes)).plant == CLEAN


def test_a_damaged_workbook_is_refused(workbook):
    upload = workbook()
    half = Upload(upload.name, upload.data[: len(upload.data) // 2])
    assert mentions(refusal(read_plant, half), upload.name, "damaged")


def test_a_number_that_could_be_two_names_is_refused():
    changes = with_cell("orders", 2, 1, 7)
    changes["routings"] = [*typed_rows(SHOP["routings"]), ["07", 10, "Saw"]]
    assert mentions(refusal(read_plant, xlsx(**changes)), "row 3, part", '"007" or "07"')


def test_a_name_that_became_a_date_is_refused():
    upload = xlsx(**with_cell("orders", 1, 0, date(2027, 3, 12)))
    assert mentions(refusal(read_plant, upload), "row 2, order", "format the column as text")


def test_a_formula_counts_by_its_saved_value():
    def edit(book):
        sheet = book.get_worksheet_by_name("routings")
        sheet.write_formula("D3", "=1.5*60", None, 90)
        sheet.write_formula("A3", "=A2", None, "Shaft")
        sheet.write_rich_string("C4", "Lathe", book.add_format({"bold": True}), " 2")

    assert read_plant(Upload("shop.xlsm", xlsx(edit).data)).plant == CLEAN


def test_a_formula_that_was_never_computed_is_refused():
    book, data = openpyxl.load_workbook(io.BytesIO(xlsx().data)), io.BytesIO()
    book["routings"]["D3"] = "=1.5*60"
    book.iso_dates = True
    book.save(data)
    messages = refusal(read_plant, Upload("shop.xlsx", data.getvalue()))
    assert len(messages) == 1
    assert mentions(messages, "row 3, setup_time", "no saved value")


def rewritten(member, old, new):
    with zipfile.ZipFile(io.BytesIO(xlsx().data)) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    assert old in files[member]
    return Upload("shop.xlsx", zipped(files | {member: files[member].replace(old, new)}))


def test_the_pronunciation_of_a_name_is_not_part_of_it():
    upload = rewritten("xl/sharedStrings.xml", b"<t>Saw</t>", b"<t>Saw</t><rPh><t>so</t></rPh>")
    assert read_plant(upload).plant == CLEAN


def test_entities_are_never_expanded():
    upload = rewritten("xl/sharedStrings.xml", b"<sst", b'<!DOCTYPE sst [<!ENTITY a "b">]><sst')
    assert mentions(refusal(read_plant, upload), "damaged")


def test_a_stray_cell_far_away_costs_nothing():
    upload = xlsx(lambda book: book.add_worksheet("notes").write("XFD1048576", "x"))
    assert read_plant(upload).plant == CLEAN


def test_a_cell_that_is_repeated_a_billion_times_is_refused():
    cell = ods_cell("x").replace(" ", ' table:number-columns-repeated="1000" ', 1)
    row = f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>'
    upload = ods_file(f'<table:table table:name="orders">{row}</table:table>')
    assert mentions(refusal(read_plant, upload), "cells are more than the limit")


def test_a_circular_chain_of_sectors_is_refused():
    data = bytearray(as_xls().data)
    directory, table = (int.from_bytes(data[at : at + 4], "little") for at in (48, 76))
    link = 512 * (table + 1) + 4 * directory
    data[link : link + 4] = directory.to_bytes(4, "little")
    assert mentions(refusal(read_plant, Upload("shop.xls", bytes(data))), "damaged")
