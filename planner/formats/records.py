"""Turns listings into rows, a column at a time. What is ambiguous is decided for a whole column."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from datetime import date, datetime, time
from functools import cache
from typing import Any

from planner.formats.sheets import Broken, Cells, Findings, Listing
from planner.formats.values.cells import Context, read
from planner.formats.values.conventions import Conventions
from planner.formats.values.dates import looks_like_date, orders_shown
from planner.formats.values.numbers import marks_shown
from planner.formats.values.words import plain, quoted, text_of
from planner.model.columns import Column, Holds, Table
from planner.model.tables import TABLES, Settings

_WHOLE = (Holds.WHOLE, Holds.COUNT)
_NUMERIC = (*_WHOLE, Holds.NUMBER, Holds.AMOUNT, Holds.POSITIVE, Holds.DURATION)
_DATED = (Holds.INSTANT, Holds.DEADLINE, Holds.DATE_TIME)
_SPREADSHEET_ZERO = date(1899, 12, 30)


class Records:
    """Reads the columns of all listings, which are evidence for each other's conventions."""

    def __init__(
        self, listings: Mapping[str, Listing], conventions: Conventions, findings: Findings
    ) -> None:
        self._conventions = conventions
        self._findings = findings
        self._columns = [
            (listing, TABLES[name].columns[column], cells)
            for name, listing in listings.items()
            for column, cells in listing.columns.items()
        ]
        self._distinct = cache(lambda cells: dict.fromkeys(cells.values))
        self._marks = cache(self._marks_in)
        self._orders = cache(self._orders_in)
        #: The records with a cell that could not be read, by table and column.
        self.failed: dict[tuple[str, str], set[int]] = {}

    def rows(self, table: Table, listing: Listing, settings: Settings) -> tuple[Any, ...]:
        """A cell that cannot be read is reported, and stands as its column's default."""
        columns = {
            table.columns[name].attribute: self.values(
                table.name, table.columns[name], listing, cells, settings
            )
            for name, cells in listing.columns.items()
        }
        absent = {
            c.attribute: None
            for c in table.columns.values()
            if c.required and c.attribute not in columns
        }
        return tuple(
            table.row_type(**dict(zip(columns, row, strict=True)), **absent)
            for row in zip(*columns.values(), strict=True)
        )

    def values(
        self, table: str, column: Column, listing: Listing, cells: Cells, settings: Settings
    ) -> list[Any]:
        conventions = self._conventions_for(column, listing, cells)
        context = Context(settings, conventions, cells.unit, lenient=table == "progress")
        meant = self._meant(column, listing, cells)
        values: dict[object, Any] = {}
        causes: dict[object, str] = {}
        for cell in self._distinct(cells):
            try:
                values[cell] = read(column, meant.get(cell, cell), context)
            except ValueError as error:
                values[cell], causes[cell] = column.default, str(error)
        if causes:
            failed = [index for index, cell in enumerate(cells.values) if cell in causes]
            self.failed[table, column.name] = set(failed)
            self._findings.add(
                *(listing.fault(causes[cells.values[i]], i, column.name) for i in failed)
            )
        if column.holds in _DATED:
            good = {cell: value for cell, value in values.items() if cell not in causes}
            for cell, remark in _remarks_on_instants(column, good, settings):
                self._note(remark, listing, cells, cell)
        return [values[cell] for cell in cells.values]

    def _note(self, remark: str, listing: Listing, cells: Cells, cell: object) -> None:
        row = listing.rows[cells.values.index(cell)]
        self._findings.note(remark, listing.sheet.file, row, cells.heading)

    def _conventions_for(self, column: Column, listing: Listing, cells: Cells) -> Conventions:
        mark, order = self._conventions.decimal_mark, self._conventions.date_order
        if column.holds in (*_NUMERIC, *_DATED):
            mark = mark or self._decimal_mark(column, listing, cells)
        if column.holds in _DATED:
            order = order or self._date_order(column, listing, cells)
        return replace(self._conventions, decimal_mark=mark, date_order=order)

    def _shown_nearby(
        self, listing: Listing, shown: Callable[[Column, Cells], Collection[str]]
    ) -> set[str]:
        """What the other columns of the sheet show, or else the sheets that were saved like it."""
        alike = [e for e in self._columns if e[0].sheet.separator == listing.sheet.separator]
        for circle in ([entry for entry in alike if entry[0] is listing], alike):
            if found := {way for _, column, cells in circle for way in shown(column, cells)}:
                return found
        return set()

    def _marks_in(self, column: Column, cells: Cells) -> set[str]:
        if column.holds not in _NUMERIC:
            return set()
        return marks_shown(self._distinct(cells), column.holds in _WHOLE)

    def _orders_in(self, column: Column, cells: Cells) -> dict[str, object]:
        return orders_shown(self._distinct(cells)) if column.holds in _DATED else {}

    def _decimal_mark(self, column: Column, listing: Listing, cells: Cells) -> str | None:
        texts = [cell for cell in self._distinct(cells) if isinstance(cell, str)]
        doubtful = [
            text
            for text in texts
            if re.search(r"(?<![\d.,])[1-9]\d{0,2}[.,]\d{3}(?![\d.,])", plain(text))
        ]
        if not doubtful:
            return None
        marks = self._marks(column, cells)
        if not marks and column.holds in _WHOLE and any(text.strip().isdigit() for text in texts):
            # Were 1,000 a number with three decimals, the 50 beside it would have them too.
            marks = {"point" if "," in text else "comma" for text in doubtful}
        marks = marks or self._shown_nearby(listing, self._marks)
        if (
            not marks
            and listing.sheet.separator != ";"
            and not any("," in text for text in doubtful)
        ):
            counted = column.holds in _WHOLE and listing.sheet.separator != ","
            marks = set() if counted else {"point"}
        if len(marks) != 1:
            return None
        (mark,) = marks
        if (mark, listing.sheet.separator) != ("point", ",") or "," in doubtful[0]:
            remark = f"{quoted(doubtful[0])} is read with a decimal {mark}. decimal_mark decides."
            self._note(remark, listing, cells, doubtful[0])
        return mark

    def _date_order(self, column: Column, listing: Listing, cells: Cells) -> str | None:
        own = self._orders(column, cells)
        if len(own) > 1:
            examples = " and ".join(f"{quoted(cell)} is {order}" for order, cell in own.items())
            cause = f"The column mixes two kinds of date: {examples}. Write them all one way."
            self._findings.add(
                listing.fault(cause, cells.values.index([*own.values()][1]), column.name)
            )
            return None
        spelled = [
            c
            for c in self._distinct(cells)
            if isinstance(c, str) and re.match(r"\s*\d\d?[-/.] ?\d", c)
        ]
        spelled = [cell for cell in spelled if looks_like_date(cell)]
        orders = (set(own) or self._shown_nearby(listing, self._orders)) if spelled else set()
        if len(orders) != 1 or (not own and "." in spelled[0][:3]):
            return None
        (order,) = orders
        self._note(
            f"Dates such as {quoted(spelled[0])} are read {order}.", listing, cells, spelled[0]
        )
        return order

    def _meant(self, column: Column, listing: Listing, cells: Cells) -> Mapping[object, object]:
        """What cells stand for that a spreadsheet or a DataFrame could not hold as they were."""
        distinct = self._distinct(cells)
        if column.holds is Holds.NAME:
            return self._spelled_names(column, listing, cells)
        moments = [cell for cell in distinct if isinstance(cell, datetime)]
        if (
            column.holds is Holds.DEADLINE
            and moments
            and all(m.time() == time() and not m.tzinfo for m in moments)
        ):
            self._note(
                "Every time here is midnight, so each is read as a date: due by its end.",
                listing,
                cells,
                moments[0],
            )
            return {moment: moment.date() for moment in moments}
        return {}

    def _spelled_names(
        self, column: Column, listing: Listing, cells: Cells
    ) -> dict[object, object]:
        """The name 007 for the number 7, if that is how the other columns spell it."""
        numbers = [cell for cell in self._distinct(cells) if isinstance(cell, int | float)]
        if not numbers:
            return {}
        spellings: dict[float, set[str]] = {}
        for _, other, others in self._columns:
            if others is not cells and other.holds is Holds.NAME and _sorts(other) & _sorts(column):
                for text in (text_of(c) for c in self._distinct(others) if isinstance(c, str)):
                    if re.fullmatch(r"[0-9]{1,30}(\.[0-9]+)?", text):
                        spellings.setdefault(float(text), set()).add(text)
        meant: dict[object, object] = {}
        for number in numbers:
            names = sorted(spellings.get(number, ()))
            if len(names) > 1:
                cause = f"The number {text_of(number)} could be the name {' or '.join(map(quoted, names))}. Type it as text."
                meant[number] = Broken(cause)
            elif names and names[0] != text_of(number):
                meant[number] = names[0]
        if example := next((pair for pair in meant.items() if isinstance(pair[1], str)), None):
            remark = f"Numbers are read as the names that they are elsewhere: {text_of(example[0])} as {quoted(example[1])}."
            self._note(remark, listing, cells, example[0])
        return meant


def _sorts(column: Column) -> set[str]:
    return set(column.refers or (column.name,))


def _remarks_on_instants(
    column: Column, values: Mapping[object, Any], settings: Settings
) -> Iterable[tuple[object, str]]:
    """Readings that are right by the rules, and may still surprise."""
    never = [cell for cell, value in values.items() if value is None and "9999" in text_of(cell)]
    if never:
        yield never[0], "A date in the year 9999 is read as none."
    numbers = {cell: value for cell, value in values.items() if isinstance(value, float)}
    if settings.start is not None and numbers:
        serial = (settings.start.date() - _SPREADSHEET_ZERO).days
        if all(abs(number - serial) < 1000 for number in numbers.values()):
            remark = f"Numbers count {settings.time_unit} from the start. If these are a spreadsheet's dates, format them as dates."
            yield next(iter(numbers)), remark
    moments = {cell: value for cell, value in values.items() if isinstance(value, datetime)}
    typed = [cell for cell in moments if isinstance(cell, str) and "00:00" in cell]
    if (
        column.holds is Holds.DEADLINE
        and typed
        and len(typed) == len(moments)
        and all(m.time() == time() for m in moments.values())
    ):
        yield (
            typed[0],
            "Due at 00:00 is due as the day begins. Leave the time out to allow that day.",
        )
