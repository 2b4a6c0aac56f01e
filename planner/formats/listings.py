"""Finds the table in a sheet: below its titles, above its totals, or drawn as a chart."""

import math
import re
from collections.abc import Mapping, Sequence
from itertools import chain
from operator import itemgetter

from planner.formats.charts import Chart, find_chart
from planner.formats.drawings import drawn_floor
from planner.formats.header import Header
from planner.formats.headings import match, table_named
from planner.formats.sheets import Findings, Line, Listing, Sheet
from planner.formats.values.numbers import readings
from planner.formats.values.words import is_blank, is_total, plain, quoted, text_of
from planner.model.columns import Holds, Table
from planner.model.errors import Fault

#: The header is among this many rows at the top, not counting empty ones.
_TOP_ROWS = 40
_WIDEST_HEADER = 200


def filled_lines(sheet: Sheet) -> list[Line]:
    # Most rows show by their first cell that they are filled, and few such cells differ.
    firsts = [row[0] if row else None for row in sheet.rows]
    blanks = set(filter(is_blank, set(firsts)))
    lines = list(enumerate(sheet.rows, 1))
    if not blanks:
        return lines
    return [
        line
        for line, first in zip(lines, firsts, strict=True)
        if first not in blanks or not all(map(is_blank, line[1]))
    ]


def find_listing(sheet: Sheet, table: Table, own: Mapping[str, str], findings: Findings) -> Listing:
    """The table's cells. A required column that is absent has been reported."""
    lines = filled_lines(sheet)
    if not lines:
        return Listing(sheet, (), {})
    top, found = find_header(lines, table, own)
    if table.name == "floor" and not found:
        return drawn_floor(sheet, findings)
    if table.chart and len(found & {"from", "to", table.chart}) < 2:
        chart_top = find_chart(lines[:_TOP_ROWS])
        if chart_top is not None:
            _note_titles(sheet, lines[:chart_top], findings)
            return Chart(sheet, lines[chart_top:], table, own, findings).listing()
    _note_titles(sheet, lines[:top], findings)
    number, headings = lines[top]
    body = _without_repeats(sheet, lines[top + 1 :], headings, findings)
    columns = _columns(sheet, headings, body, findings)
    cells = Header(sheet, number, table, own, findings).assign(columns)
    listing = Listing(sheet, list(map(itemgetter(0), body)), cells)
    _drop_totals(listing, table, body, findings)
    if not cells:  # The first row may be data that has no header.
        listing.rows = [number for number, _ in lines]
    for name in listing.lacks(table):
        cause = f"There is no {name} column. Add it, or name its heading in a headings table."
        findings.add(Fault(cause, sheet.file, number))
    return listing


def find_header(lines: list[Line], table: Table, own: Mapping[str, str]) -> tuple[int, set[str]]:
    """The first of the rows that name the most columns, and those columns."""
    best: tuple[tuple[int, bool, int], int, set[str]] = ((0, True, 0), 0, set())
    for index, (_, row) in enumerate(lines[:_TOP_ROWS]):
        cells = [cell for cell in row[:_WIDEST_HEADER] if not is_blank(cell)]
        found = {m.column for cell in cells if (m := match(cell, table, own))} & set(table.columns)
        # The title "Vehicles" names a column too, but gives way to a header below it.
        is_title = len(set(cells)) == 1 and _is_title(text_of(cells[0]), table)
        if found and (score := (len(found), not is_title, -index)) > best[0]:
            best = score, index, found
    return best[1:]


def _is_title(text: str, table: Table) -> bool:
    return table_named(text) == table.name and text.lower().endswith("s")


def _note_titles(sheet: Sheet, titles: list[Line], findings: Findings) -> None:
    if titles:
        number, row = titles[0]
        first = next(cell for cell in row if not is_blank(cell))
        more = f" and the rows down to {titles[-1][0]} are" if len(titles) > 1 else " is"
        findings.note(f"{quoted(first)}{more} taken as a title.", sheet.file, number)


def _without_repeats(
    sheet: Sheet, body: list[Line], headings: list[object], findings: Findings
) -> list[Line]:
    """A printed report has its header again on every page."""
    repeats = [number for number, row in body if row == headings] if len(headings) > 1 else []
    if not repeats:
        return body
    findings.note("Not read, as it repeats the header.", sheet.file, repeats[0])
    return [line for line in body if line[1] != headings]


def _columns(
    sheet: Sheet, headings: list[object], body: list[Line], findings: Findings
) -> list[tuple[object, Sequence[object]]]:
    rows = list(map(itemgetter(1), body))
    lengths = list(map(len, rows))
    width = max([len(headings), *lengths])
    findings.count(sheet.file, cells=width * len(rows) - sum(lengths))
    if sheet.separator and width > len(headings):
        cause = (
            f"The row has more cells than the header's {len(headings)}. "
            f"Put a cell in quotation marks if it has a {quoted(sheet.separator.strip() or 'tab')}."
        )
        long = (number for number, row in body if not all(map(is_blank, row[len(headings) :])))
        findings.add(*(Fault(cause, sheet.file, number) for number in long))
        width = len(headings)
    if set(lengths) != {width}:
        rows = [row[:width] + [None] * (width - len(row)) for row in rows]
    padded = headings + [None] * (width - len(headings))
    cells = tuple(chain.from_iterable(rows))
    return [(heading, cells[x::width]) for x, heading in enumerate(padded)]


def _drop_totals(listing: Listing, table: Table, body: list[Line], findings: Findings) -> None:
    """A report may end with a subtotal and then a grand total."""
    for number, row in reversed(body[-2:] if listing.sheet.may_have_totals else []):
        label = next(cell for cell in row if not is_blank(cell))
        in_place = number == body[-1][0] or plain(text_of(label)).startswith("sub")
        if not in_place or not _ends_with_totals(listing, table, label):
            return
        findings.note("Not read, as it is a row of totals.", listing.sheet.file, number)
        listing.rows = listing.rows[:-1]
        for cells in listing.columns.values():
            cells.values = cells.values[:-1]


def _ends_with_totals(listing: Listing, table: Table, label: object) -> bool:
    """Totals have a label and no names, or have no label and are the sums of their columns."""
    last = {name: cells.values[-1] for name, cells in listing.columns.items()}
    filled = {name for name, cell in last.items() if not is_blank(cell)}
    names = {name for name in filled if table.columns[name].holds is Holds.NAME}
    if is_total(label):
        return all(last[name] == label for name in names)
    if names or not filled or len(listing.rows) < 2:
        return False
    needs_name = any(c.required and c.holds is Holds.NAME for c in table.columns.values())
    return needs_name and all(_is_sum(listing.columns[name].values) for name in filled)


def _is_sum(values: Sequence[object]) -> bool:
    for mark in ("point", "comma"):
        texts = (re.sub("^$", "0", plain(text_of(cell))) for cell in values)
        *parts, total = (readings(text).get(mark, math.nan) for text in texts)
        if math.isclose(sum(parts), total, rel_tol=1e-6):
            return True
    return False
