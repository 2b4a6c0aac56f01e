"""Writes a plant as a workbook that reads back as the same plant."""

import io
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import IO, Any

from planner.formats.catalogue import HELP_SHEET
from planner.formats.evidence import DATED
from planner.formats.headings import ALL_TABLES, PLANT
from planner.formats.reference import describe, example_of
from planner.formats.template import ADVICE, EXAMPLE
from planner.formats.values.conventions import CONVENTIONS
from planner.formats.values.spelling import PlainCell, plant_tables
from planner.formats.values.words import is_total
from planner.model.columns import Column, Holds, Table
from planner.model.errors import Fault, InputError
from planner.model.plant import Plant
from planner.model.tables import SETTINGS

Target = str | os.PathLike[str] | IO[bytes]

_SETTINGS = SETTINGS | CONVENTIONS
_DATE_CELL = re.compile(r"2\d{3}-\d\d-\d\d( \d\d:\d\d)?")
_HELP_WIDTHS = (20, 64, 40, 20)
#: A spreadsheet would make a number of 007 and a date of 3-12, unless the column is text.
_TEXTUAL = (Holds.NAME, Holds.BLOCK, Holds.BLOCKS, Holds.SHAPE, Holds.TURNS, Holds.TIME_OF_DAY)
_LAST_ROW = 1_048_575
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16},
    "section": {"bold": True, "font_size": 12, "bottom": 1},
    "prose": {"text_wrap": True, "valign": "top"},
    "required": {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F4E79"},
    "optional": {"bg_color": "#DDEBF7"},
    "text": {"num_format": "@"},
    "plain": {"align": "left"},
    "date": {"num_format": "yyyy-mm-dd", "align": "left"},
    "moment": {"num_format": "yyyy-mm-dd hh:mm", "align": "left"},
}


def write_workbook(plant: Plant, target: Target) -> None:
    """One sheet for each table that has rows."""
    book = _Book()
    for name, rows in plant_tables(plant).items():
        book.add_table(ALL_TABLES[name], rows)
    book.save(target)


def write_template(target: Target) -> None:
    """A small shop to type over, a sheet for every other table, and help for each column."""
    tables = EXAMPLE | {
        "plant": [{"setting": name, "value": EXAMPLE["plant"].get(name)} for name in _SETTINGS]
    }
    order = [*EXAMPLE, *(name for name in ALL_TABLES if name not in EXAMPLE)]
    book = _Book()
    book.add_help(ALL_TABLES[name] for name in order)
    for name in order:
        book.add_table(ALL_TABLES[name], tables.get(name, []))
    book.save(target)


class _Book:
    def __init__(self) -> None:
        from xlsxwriter import Workbook  # Reading does not need it, and it is slow to import.

        self._bytes = io.BytesIO()
        self._workbook = Workbook(self._bytes, {"in_memory": True})
        self._styles = {name: self._workbook.add_format(style) for name, style in _STYLES.items()}

    def save(self, target: Target) -> None:
        self._workbook.close()
        if not isinstance(target, str | os.PathLike):
            target.write(self._bytes.getvalue())
            return
        try:
            Path(target).write_bytes(self._bytes.getvalue())
        except OSError as error:
            raise InputError(
                Fault(f"It cannot be written: {error.strerror}.", str(target))
            ) from None

    def add_table(self, table: Table, rows: Sequence[Mapping[str, PlainCell]]) -> None:
        sheet = self._workbook.add_worksheet(table.name)
        sheet.freeze_panes(1, 0)
        sheet.ignore_errors({"number_stored_as_text": "A1:Z1048576"})
        for x, (name, column) in enumerate(table.columns.items()):
            cells = [row.get(name) for row in rows]
            is_text = column.holds in _TEXTUAL and table is not PLANT
            sheet.set_column(
                x, x, _width(column, cells), self._styles["text" if is_text else "plain"]
            )
            sheet.write_string(
                0, x, name, self._styles["required" if column.required else "optional"]
            )
            if table is not PLANT:
                _add_hint(sheet, (0, x, _LAST_ROW, x), column)
            for y, cell in enumerate(cells, 1):
                if table is PLANT and name == "value":
                    column = _SETTINGS[str(rows[y - 1]["setting"])]
                    _add_hint(sheet, (y, x, y, x), column)
                if cell is not None:
                    self._write(sheet, y, x, column, cell)
        if rows:
            sheet.set_tab_color("#1F4E79")
            if is_total(next(filter(None, rows[-1].values()), None)):
                # Reading leaves out one last row of totals, which must not be this real row.
                sheet.write_string(len(rows) + 1, 0, f"Total ({len(rows)} rows)")

    def _write(self, sheet: Any, y: int, x: int, column: Column, cell: str | float) -> None:
        text = str(cell)
        # A date cell has no offset, and shows no seconds.
        if column.holds in DATED and (dated := _DATE_CELL.fullmatch(text)):
            style = self._styles["moment" if dated[1] else "date"]
            sheet.write_datetime(y, x, datetime.fromisoformat(text), style)
        elif isinstance(cell, str) or float(f"{cell:.15g}") != cell:
            # Text is never a formula, and keeps the digits that a spreadsheet's numbers lose.
            sheet.write_string(y, x, text, self._styles["text"])
        else:
            sheet.write_number(y, x, cell)

    def add_help(self, tables: Iterable[Table]) -> None:
        sheet, styles = self._workbook.add_worksheet(HELP_SHEET), self._styles
        sheet.hide_gridlines(2)
        for x, width in enumerate(_HELP_WIDTHS):
            sheet.set_column(x, x, width, styles["prose"])
        sheet.write_string(0, 0, "Your plant", styles["title"])
        sheet.set_row(0, 26)
        for y, advice in enumerate(ADVICE, 1):
            sheet.merge_range(y, 0, y, 3, advice, styles["prose"])
            sheet.set_row(y, _height([advice], [sum(_HELP_WIDTHS)]))
        y = len(ADVICE) + 2
        for table in tables:
            sheet.write_url(y, 0, f"internal:'{table.name}'!A1", styles["section"], table.name)
            sheet.merge_range(y, 1, y, 3, table.help, styles["section"])
            sheet.write_row(y + 1, 0, ("Column", "Meaning", "Holds", "Example"), styles["optional"])
            columns = _SETTINGS if table is PLANT else table.columns
            for line, column in enumerate(columns.values(), y + 2):
                label = f"{column.name} *" if column.required else column.name
                texts = (label, column.help, describe(column), example_of(table, column))
                sheet.write_row(line, 0, texts, styles["prose"])
                sheet.set_row(line, _height(texts, _HELP_WIDTHS))
            y += len(columns) + 3


def _width(column: Column, cells: Sequence[PlainCell]) -> int:
    least = (
        len("2027-01-15 14:30")
        if column.holds in DATED
        else 12
        if column.holds is Holds.NAME
        else 6
    )
    return 3 + min(
        50, max(least, len(column.name), *(len(str(cell or "")) for cell in cells[:200]))
    )


def _height(texts: Sequence[str], widths: Sequence[int]) -> int:
    """A row's height in points, as not every spreadsheet fits rows to their wrapped text."""
    return 2 + 15 * max(1 + len(text) // width for text, width in zip(texts, widths, strict=True))


def _add_hint(sheet: Any, cells: tuple[int, int, int, int], column: Column) -> None:
    """Shows the column's help beside the cursor, and its choices as a list."""
    choices = {"validate": "list", "source": list(column.choices), "show_error": False}
    rule = choices if column.holds is Holds.CHOICE else {"validate": "any"}
    message = f"{column.help}\n{describe(column)}"[:255]
    sheet.data_validation(*cells, rule | {"input_title": column.name, "input_message": message})
