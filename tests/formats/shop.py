"""A small clean shop, and ways to save it with one thing changed."""

import io
import zipfile
from datetime import date, datetime

import pytest
import xlsxwriter

from planner.formats import Upload, read_plant
from planner.model.errors import InputError

SHOP = {
    "plant": "setting,value\nname,shop\ntimezone,Europe/Berlin\nstart,2027-01-04 06:00\n",
    "facilities": "facility,group\nSaw,\nLathe 1,Turning\nLathe 2,Turning\n",
    "routings": (
        "part,step,facility,setup_time,run_time\n"
        "Shaft,10,Saw,15,1.5\nShaft,20,Turning,90,12\n007,10,Lathe 2,30,0.75\n"
    ),
    "orders": (
        "order,part,quantity,release,due\n"
        "10,Shaft,1200,2027-01-05 14:30,2027-01-15\nA2,007,50,,2027-02-03\n"
    ),
}


def read(base=SHOP, reading=None, **changes):
    """Reads CSV files. A change is a file's text or bytes, or None to leave the file out."""
    files = {name: text for name, text in (base | changes).items() if text is not None}
    uploads = [
        Upload(f"{name}.csv", text.encode() if isinstance(text, str) else text)
        for name, text in files.items()
    ]
    return read_plant(uploads, reading=reading, name="shop")


def refusal(action, *arguments, **keywords):
    """The messages that the action is refused with."""
    with pytest.raises(InputError) as caught:
        action(*arguments, **keywords)
    return [str(fault) for fault in caught.value.faults]


def faults(*arguments, **changes):
    return refusal(read, *arguments, **changes)


def mentions(messages, *words):
    """Whether one message has all the words."""
    return any(all(word in message for word in words) for message in messages)


def edited(table, old, new):
    assert old in SHOP[table]
    return {table: SHOP[table].replace(old, new)}


def zipped(files, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return data.getvalue()


def typed_rows(text):
    """The rows of a CSV text with numbers and dates as a spreadsheet holds them."""
    return [[_typed(cell) for cell in line.split(",")] for line in text.splitlines()]


def xlsx(edit=None, options=None, **changes):
    """The shop as a workbook. A change is a sheet's rows; a cell may be (value, number format)."""
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True} | (options or {})) as book:
        for name, rows in ({n: typed_rows(text) for n, text in SHOP.items()} | changes).items():
            sheet = book.add_worksheet(name)
            for y, row in enumerate(rows):
                for x, cell in enumerate(row):
                    value, code = with_format(cell)
                    sheet.write(y, x, value, book.add_format({"num_format": code}))
        if edit:
            edit(book)
    return Upload("shop.xlsx", data.getvalue())


def with_format(cell):
    usual = {datetime: "yyyy-mm-dd hh:mm", date: "dd/mm/yyyy"}
    return cell if isinstance(cell, tuple) else (cell, usual.get(type(cell), "General"))


def _typed(cell):
    if cell.startswith("2027-"):
        return (datetime if ":" in cell else date).fromisoformat(cell)
    return float(cell) if cell.replace(".", "").isdigit() and cell != "007" else cell or None


CLEAN = read().plant
