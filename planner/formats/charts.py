"""From-to charts: names down the side and across the top, and a value where they cross."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from planner.formats.header import Header
from planner.formats.headings import key, match
from planner.formats.sheets import Cells, Findings, Line, Listing, Sheet
from planner.formats.values.words import is_blank, is_total, plain, shown, text_of
from planner.model import limits
from planner.model.columns import Table
from planner.model.errors import Fault, InputError

#: The column that a name in the corner of a chart fills.
_CORNER_COLUMN = {"travel": "mover", "setups": "facility"}
_LABELS = ("", "fromto", "tofrom", "unnamed0", "index", "part", "family", "machine", "facility")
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


class Chart:
    """The chart whose names across the top are the first of the lines."""

    def __init__(
        self,
        sheet: Sheet,
        lines: list[Line],
        table: Table,
        own: Mapping[str, str],
        findings: Findings,
    ) -> None:
        self._sheet, self._table, self._own, self._findings = sheet, table, own, findings
        (self._row, self._top), *self._body = lines
        #: The index of the names down the side. Columns such as `mover` may stand before them.
        self._side = min(next(i for i, c in enumerate(row) if not is_blank(c)) for _, row in lines)
        self._leading: dict[str, int] = {}
        while name := self._leading_column():
            self._leading[name] = self._side
            self._side += 1

    def listing(self) -> Listing:
        """One record for each filled cell."""
        table, file = self._table, self._sheet.file
        self._findings.note("Read as a from-to chart, from the side to the top.", file)
        fixed, unit = self._corner()
        records = self._crossings(fixed)
        if table.name in ("travel", "distances") and (mirrored := _both_ways(records)):
            self._findings.note("Only one way is given for each pair, so it holds both ways.", file)
            records = mirrored
        tops = [shown(record.top) for record in records]
        column = table.columns[table.chart or ""]
        header = Header(self._sheet, self._row, table, self._own, self._findings)
        values = header.cells(column, column.name, unit, [record.value for record in records])
        columns = {
            **{n: Cells(n, [r.others[n] for r in records]) for n in (*fixed, *self._leading)},
            "from": Cells("from", [record.side for record in records]),
            "to": Cells("to", [record.top for record in records], headings=tops),
            column.name: replace(values, headings=tops),
        }
        return Listing(self._sheet, [record.row for record in records], columns)

    def _leading_column(self) -> str | None:
        found = match(_at(self._top, self._side), self._table, self._own)
        others = set(self._table.columns) - {"from", "to", self._table.chart}
        # "Machine" in the corner itself only says what the names are.
        following = _UNIT.sub(r"\1", shown(_at(self._top, self._side + 1)))
        return (
            found.column if found and found.column in others and self._is_label(following) else None
        )

    def _is_label(self, text: str) -> bool:
        """Whether the text says what the chart holds, and is not a name in it."""
        return key(text) in (*_LABELS, key(self._table.name)) or bool(
            match(text, self._table, self._own)
        )

    def _corner(self) -> tuple[dict[str, object], str | None]:
        """The cells that the corner gives every record, and the unit that it states."""
        text, unit = shown(_at(self._top, self._side), limits.NAME_LENGTH), None
        if with_unit := _UNIT.fullmatch(text):
            text, unit = with_unit[1], plain(with_unit[2])
        name = _CORNER_COLUMN.get(self._table.name)
        if name is None or name in self._leading:
            return {}, unit
        if not self._is_label(text):
            return {name: text}, unit
        if self._table.columns[name].required:
            cause = (
                "A chart of travel needs its mover. Write conveyor, vehicles, operators or one of "
                "their names in its top left corner."
            )
            raise InputError(Fault(cause, self._sheet.file, self._row))
        return {}, unit

    def _crossings(self, fixed: dict[str, object]) -> list[_Crossing]:
        top, body, findings, file = self._top, self._body, self._findings, self._sheet.file
        across = list(range(self._side + 1, len(top)))
        if len(body) > 1 and is_total(_at(body[-1][1], self._side)):
            findings.note("Not read, as it is a row of totals.", file, body.pop()[0])
        if across and is_total(top[across[-1]]):
            findings.note(
                "Not read, as it is a column of totals.", file, column=shown(top[across.pop()])
            )
        records = []
        for number, row in body:
            filled = len(row) - sum(map(row.count, (None, "", "0", 0)))
            findings.count(file, rows=max(0, filled - 2))
            if not all(map(is_blank, row[len(top) :])):
                findings.add(Fault("A value here has no name above it.", file, number))
        for number, row in body:
            others = fixed | {name: _at(row, index) for name, index in self._leading.items()}
            side = _at(row, self._side)
            records += [
                _Crossing(number, others, side, top[index], row[index])
                for index in across[: max(0, len(row) - self._side - 1)]
                if _is_entry(self._table, side, top[index], row[index])
            ]
        return records


def _at(row: list[object], index: int) -> object:
    return row[index] if index < len(row) else None


def _is_entry(table: Table, side: object, top: object, cell: object) -> bool:
    if is_blank(cell):
        return False
    text = plain(text_of(cell))
    if text_of(side) == text_of(top) and text in _DIAGONAL_MARKS:
        return table.name == "setups" and text == "0"
    return not (table.name == "flows" and text == "0")


def _both_ways(records: list[_Crossing]) -> list[_Crossing] | None:
    """The records of each mover's chart with the way back, if only one triangle has values."""
    charts: dict[str, dict[tuple[str, str], _Crossing]] = {}
    for record in records:
        pair = text_of(record.side), text_of(record.top)
        if pair[0] != pair[1] and text_of(record.value) != "0":
            charts.setdefault(text_of(record.others.get("mover")), {})[pair] = record
    back = {
        (mover, to, origin): record._replace(side=record.top, top=record.side)
        for mover, chart in charts.items()
        # A conveyor with no way back is a one-way line.
        if plain(mover) != "conveyor" and not any(pair[::-1] in chart for pair in chart)
        for (origin, to), record in chart.items()
    }
    kept = (
        r
        for r in records
        if (text_of(r.others.get("mover")), text_of(r.side), text_of(r.top)) not in back
    )
    return [*kept, *back.values()] if back else None
