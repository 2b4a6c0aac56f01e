"""From-to charts: names down the side and across the top, and a value where they cross."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from planner.formats.header import Header
from planner.formats.headings import key, match
from planner.formats.sheets import Cells, Findings, Line, Listing, Sheet
from planner.formats.values.words import is_blank, is_total, plain, quoted, shown, text_of
from planner.model.columns import Table
from planner.model.errors import Fault, InputError

#: The column that a name in the corner of a chart fills.
_CORNER_COLUMN = {"travel": "mover", "setups": "facility"}
_CORNER_LABEL = re.compile(r"(from|to|fromto|tofrom|unnamed0|index|name|part|family|)")
_UNIT = re.compile(r"(.*?) ?[(\[]([^()\[\]]*)[)\]]")
_DIAGONAL_MARKS = ("x", "\\", "*", "0")


class _Crossing(NamedTuple):
    row: int
    #: The cells of the columns that are not on the chart's axes, such as `mover`.
    others: dict[str, object]
    side: object
    top: object
    value: object


def find_chart(lines: list[Line]) -> int | None:
    """The index of the row with the names across the top: the first that is wider than a title."""
    widths = [max(i for i, cell in enumerate(row) if not is_blank(cell)) for _, row in lines]
    for index, (_, row) in enumerate(lines[:-1]):
        names = {text_of(cell) for cell in row if not is_blank(cell)}
        if widths[index] >= max(1, *widths[index:]) and (len(names) > 1 or is_blank(row[0])):
            return index
    return None


def chart_listing(
    sheet: Sheet, lines: list[Line], table: Table, own: Mapping[str, str], findings: Findings
) -> Listing:
    """One record for each filled cell. Columns such as `mover` may stand before the names."""
    assert table.chart is not None
    (number, top), *body = lines
    side = min(next(i for i, cell in enumerate(row) if not is_blank(cell)) for _, row in lines)
    leading: dict[str, int] = {}
    while (name := _leading_column(top, side, table, own)) is not None:
        leading[name], side = side, side + 1
    if len(body) > 1 and is_total(_at(body[-1][1], side)):
        findings.note("Not read, as it is a row of totals.", sheet.file, body.pop()[0])
    across = list(range(side + 1, len(top)))
    if across and is_total(top[across[-1]]):
        findings.note(
            "Not read, as it is a column of totals.", sheet.file, None, shown(top[across.pop()])
        )
    findings.count(sheet.file, cells=sum(max(0, len(top) - len(row)) for _, row in body))
    filled = sum(len(row) - sum(map(row.count, (None, "", "0", 0))) for _, row in body)
    findings.count(sheet.file, rows=max(0, filled - 2 * len(body)))
    fixed, unit = _corner(sheet, number, _at(top, side), table, leading)
    records = [
        _Crossing(
            line,
            fixed | {name: _at(row, at) for name, at in leading.items()},
            _at(row, side),
            top[index],
            row[index],
        )
        for line, row in body
        for index in across
        if _is_entry(table, _at(row, side), top[index], _at(row, index))
    ]
    for line, row in body:
        if not all(map(is_blank, row[len(top) :])):
            findings.add(Fault("A value here has no name above it.", sheet.file, line))
    findings.note("Read as a from-to chart, from the side to the top.", sheet.file)
    records += _mirrored(sheet, table, records, findings)
    tops = [shown(record.top) for record in records]
    column = table.columns[table.chart]
    values = Header(sheet, number, table, own, findings).cells(
        column, column.name, unit, [r.value for r in records]
    )
    values.headings = tops
    columns = {name: Cells(name, [r.others[name] for r in records]) for name in (*fixed, *leading)}
    columns["from"] = Cells("from", [record.side for record in records])
    columns["to"] = Cells("to", [record.top for record in records], headings=tops)
    return Listing(sheet, [record.row for record in records], columns | {table.chart: values})


def _at(row: list[object], index: int) -> object:
    return row[index] if index < len(row) else None


def _leading_column(
    top: list[object], index: int, table: Table, own: Mapping[str, str]
) -> str | None:
    found = match(_at(top, index), table, own)
    if (
        found is None
        or found.column in ("from", "to", table.chart)
        or found.column not in table.columns
    ):
        return None
    # "Machine" in the corner itself only says what the names are.
    following = _at(top, index + 1)
    is_corner = not _CORNER_LABEL.fullmatch(key(_UNIT.sub(r"\1", shown(following or ""))))
    return None if is_corner and not match(following, table, own) else found.column


def _corner(
    sheet: Sheet, number: int, corner: object, table: Table, leading: Mapping[str, int]
) -> tuple[dict[str, object], str | None]:
    """The cells that the corner gives every record, and the unit that it states."""
    text, unit = text_of(corner), None
    if with_unit := _UNIT.fullmatch(text[:300]):
        text, unit = with_unit[1], plain(with_unit[2])
    name = _CORNER_COLUMN.get(table.name)
    is_label = (
        _CORNER_LABEL.fullmatch(key(text))
        or match(text, table, {})
        or key(text) in (key(table.name), "machine", "facility")
    )
    if name and name not in leading and not is_label:
        return {name: text}, unit
    if name == "mover" and name not in leading:
        cause = (
            "A chart of travel needs its mover. Write conveyor, vehicles, operators or one of "
            f"their names in the corner, in place of {quoted(corner)}."
        )
        raise InputError(Fault(cause, sheet.file, number))
    return {}, unit


def _is_entry(table: Table, side: object, top: object, cell: object) -> bool:
    if is_blank(cell):
        return False
    text = plain(text_of(cell))
    if text_of(side) == text_of(top) and text in _DIAGONAL_MARKS:
        return table.name == "setups" and text == "0"
    return not (table.name == "flows" and text == "0")


def _mirrored(
    sheet: Sheet, table: Table, records: list[_Crossing], findings: Findings
) -> list[_Crossing]:
    """The way back for a chart with one triangle filled, where a way is the same both ways."""
    if table.name not in ("travel", "distances"):
        return []
    charts: dict[str, list[_Crossing]] = {}
    for record in records:
        if text_of(record.side) != text_of(record.top):
            charts.setdefault(plain(text_of(record.others.get("mover"))), []).append(record)
    charts.pop("conveyor", None)  # A conveyor with no way back is a one-way line.
    mirrored = []
    for chart in charts.values():
        pairs = {(text_of(record.side), text_of(record.top)) for record in chart}
        if not any((to, origin) in pairs for origin, to in pairs):
            mirrored += [record._replace(side=record.top, top=record.side) for record in chart]
    if mirrored:
        findings.note("Only one way is given for each pair, so it holds both ways.", sheet.file)
    return mirrored
