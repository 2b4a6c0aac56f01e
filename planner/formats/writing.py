"""Writes a plant as a workbook that reads back as the same plant."""

import io
import os
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import IO, Any

from planner.formats.catalogue import HELP_SHEET
from planner.formats.headings import ALL_TABLES
from planner.formats.reading import read_plant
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

_DATED = (Holds.INSTANT, Holds.DEADLINE, Holds.DATE_TIME)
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
    "value": {"align": "left"},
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
    tables = plant_tables(read_plant(EXAMPLE).plant)
    values = {
        row["setting"]: row["value"]
        for row in tables["plant"]
        if row["setting"] in EXAMPLE["plant"]
    }
    tables["plant"] = [
        {"setting": name, "value": values.get(name)} for name in SETTINGS | CONVENTIONS
    ]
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
        if rows:
            sheet.set_tab_color("#1F4E79")
        for x, (name, column) in enumerate(table.columns.items()):
            width = max(
                len(name),
                14 if column.holds in _DATED else 8,
                *(len(str(row[name] or "")) for row in rows[:200]),
            )
            is_text = column.holds in _TEXTUAL and name != "value"
            sheet.set_column(x, x, min(width, 50) + 3, self._styles["text"] if is_text else None)
            sheet.write_string(
                0, x, name, self._styles["required" if column.required else "optional"]
            )
            if table.name != "plant":
                _add_hint(sheet, (0, x, _LAST_ROW, x), column)
            for y, row in enumerate(rows, 1):
                if name == "value":
                    column = (SETTINGS | CONVENTIONS)[str(row["setting"])]
                    _add_hint(sheet, (y, x, y, x), column)
                self._write(sheet, y, x, column, row[name], "value" if name == "value" else None)
        if rows and is_total(next(filter(None, rows[-1].values()), None)):
            # Reading leaves out one last row of totals, which must not be this real row.
            sheet.write_string(len(rows) + 1, 0, f"Total ({len(rows)} rows)")
        sheet.ignore_errors({"number_stored_as_text": "A1:Z1048576"})

    def _write(
        self, sheet: Any, y: int, x: int, column: Column, cell: PlainCell, style: str | None
    ) -> None:
        if cell is None:
            return
        if isinstance(cell, str) and column.holds in _DATED:
            moment = datetime.fromisoformat(cell)
            # A date cell has no offset, and shows no seconds.
            if not moment.tzinfo and len(cell) <= len("2027-01-15 14:30") and moment.year > 1900:
                sheet.write_datetime(
                    y, x, moment, self._styles["moment" if ":" in cell else "date"]
                )
                return
        if isinstance(cell, str) or float(f"{cell:.15g}") != cell:
            # Text is never a formula, and keeps the digits that a spreadsheet's numbers lose.
            sheet.write_string(y, x, str(cell), self._styles["text"])
        else:
            sheet.write_number(y, x, cell, self._styles.get(style or ""))

    def add_help(self, tables: Iterable[Table]) -> None:
        sheet, styles = self._workbook.add_worksheet(HELP_SHEET), self._styles
        sheet.hide_gridlines(2)
        for x, width in enumerate((20, 62, 34, 20)):
            sheet.set_column(x, x, width, styles["prose"])
        sheet.write_string(0, 0, "Your plant", styles["title"])
        sheet.set_row(0, 26)
        for y, advice in enumerate(ADVICE, 1):
            sheet.merge_range(y, 0, y, 3, advice, styles["prose"])
            sheet.set_row(y, 15 * (1 + len(advice) // 140) + 4)
        y = len(ADVICE)
        for table in tables:
            y += 2
            sheet.write_url(y, 0, f"internal:'{table.name}'!A1", styles["section"], table.name)
            sheet.merge_range(y, 1, y, 3, table.help, styles["section"])
            y += 1
            sheet.write_row(y, 0, ("Column", "Meaning", "Holds", "Example"), styles["optional"])
            for name, column in (
                SETTINGS | CONVENTIONS if table.name == "plant" else table.columns
            ).items():
                y += 1
                texts = (
                    f"{name} *" if column.required else name,
                    column.help,
                    describe(column),
                    example_of(table, column),
                )
                for x, text in enumerate(texts):
                    sheet.write_string(y, x, text, styles["prose"])


def _add_hint(sheet: Any, cells: tuple[int, int, int, int], column: Column) -> None:
    """Shows the column's help beside the cursor, and its choices as a list."""
    choices = {"validate": "list", "source": list(column.choices), "show_error": False}
    rule = choices if column.holds is Holds.CHOICE else {"validate": "any"}
    message = f"{column.help}\n{describe(column)}"[:255]
    sheet.data_validation(*cells, rule | {"input_title": column.name, "input_message": message})
