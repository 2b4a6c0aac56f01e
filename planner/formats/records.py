"""Turns listings into rows, a column at a time, reading each different cell once."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date, datetime, time
from itertools import repeat
from typing import Any

from planner.formats.evidence import DATED, Evidence
from planner.formats.sheets import Field, Findings, Listing
from planner.formats.values.cells import Context, is_nothing, read
from planner.formats.values.conventions import Conventions
from planner.formats.values.spelling import cell_text
from planner.formats.values.words import quoted, text_of
from planner.model.bulk import rows_from
from planner.model.columns import Column, Holds, Table
from planner.model.tables import TABLES, Settings

_SPREADSHEET_ZERO = date(1899, 12, 30)
#: Numbers within this many days of the start, as a spreadsheet counts days, look like dates.
_SERIAL_DAYS = 1_000


class Records:
    def __init__(
        self, listings: Mapping[str, Listing], conventions: Conventions, findings: Findings
    ) -> None:
        self._conventions = conventions
        self._findings = findings
        self._fields = {
            (table, name): Field(listing, TABLES[table].columns[name])
            for table, listing in listings.items()
            for name in listing.columns
        }
        self._evidence = Evidence(self._fields.values(), findings)
        #: The records with a cell that could not be read, by table and column.
        self.failed: dict[tuple[str, str], set[int]] = {}

    def rows(self, table: Table, listing: Listing, settings: Settings) -> tuple[Any, ...]:
        """A cell that cannot be read is reported, and stands as its column's default."""
        fields = [self._fields[table.name, name] for name in listing.columns]
        columns = {f.column.attribute: self.values(table.name, f, settings) for f in fields}
        for name in listing.lacks(table):
            columns[table.columns[name].attribute] = [None] * len(listing.rows)
        return rows_from(table.row_type, len(listing.rows), columns)

    def values(self, table: str, field: Field, settings: Settings) -> list[Any]:
        column, cells = field.column, field.cells.values
        conventions = replace(
            self._conventions,
            decimal_mark=self._conventions.decimal_mark or self._evidence.decimal_mark(field),
            date_order=self._conventions.date_order
            or self._evidence.date_order(field, settings.start),
        )
        context = Context(settings, conventions, field.cells.unit, lenient=table == "progress")
        meant = self._evidence.meant(field)
        values: dict[object, Any] = {}
        causes: dict[object, str] = {}
        for cell in field.distinct:
            try:
                values[cell] = read(column, meant.get(cell, cell), context)
            except ValueError as error:
                causes[cell] = str(error)
        if causes:
            failed = {index: causes[cell] for index, cell in enumerate(cells) if cell in causes}
            self.failed[table, column.name] = set(failed)
            for index, cause in failed.items():
                self._findings.add(field.listing.fault(cause, index, column.name))
        for cell, remark in _surprises(column, values, settings):
            self._findings.note_at(field, cell, remark)
        return list(map(values.get, cells, repeat(column.default)))


def _surprises(
    column: Column, values: Mapping[object, Any], settings: Settings
) -> Iterator[tuple[object, str]]:
    """Cells that are read by the rules, but perhaps not as they were meant."""
    if column.default is not None:
        for cell in [c for c in values if is_nothing(column, c) and text_of(c).strip("-")][:1]:
            yield (
                cell,
                f"{quoted(cell)} is read as blank, so as {cell_text(column, column.default)}.",
            )
    if column.holds not in DATED:
        return
    if never := [
        cell for cell, value in values.items() if value is None and "9999" in text_of(cell)
    ]:
        yield never[0], "A date in the year 9999 is read as none."
    numbers = [cell for cell, value in values.items() if isinstance(value, float)]
    if settings.start is not None and numbers:
        serial = (settings.start.date() - _SPREADSHEET_ZERO).days
        if all(abs(values[cell] - serial) < _SERIAL_DAYS for cell in numbers):
            remark = f"Numbers count {settings.time_unit} from the start."
            yield numbers[0], f"{remark} If these are a spreadsheet's dates, format them as dates."
    if column.holds is Holds.DEADLINE and (early := _due_at_midnight(values)):
        remark = "Due at 00:00 is due as the day begins. Leave out the time to allow that day."
        yield early[0], remark


def _due_at_midnight(values: Mapping[object, Any]) -> list[object]:
    """The cells whose 00:00 may have come from a cell's format or an export, and not a person."""
    moments = {cell: value for cell, value in values.items() if isinstance(value, datetime)}
    midnights = [cell for cell, moment in moments.items() if moment.time() == time()]
    typed = [cell for cell in midnights if isinstance(cell, str) and "00:00" in cell]
    if len(typed) == len(moments):
        return list(typed)
    # Unless the whole column is at midnight, such a cell has not been taken for a bare date.
    cells = [cell for cell in values if isinstance(cell, datetime)]
    is_mixed = any(cell.time() != time() for cell in cells)
    return [cell for cell in midnights if is_mixed and isinstance(cell, datetime)]
