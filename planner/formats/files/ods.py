"""Workbooks in the OpenDocument format, where one element may stand for a million cells."""

import re
from datetime import date, datetime, timedelta

from planner.formats.files.archives import Archive
from planner.formats.files.grid import UNSAVED, Grid, error_cell
from planner.formats.values.numbers import read_milliseconds
from planner.model import limits
from planner.model.blocks import Range

_CONTENT = "content.xml"
_CELLS = ("table-cell", "covered-table-cell")
_WIDEST = 16_384


class Ods:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self.names = [table["table:name"] for _, table, _ in archive.elements(_CONTENT, ("table",))]

    def fill(self, name: str, grid: Grid) -> None:
        before = self.names.index(name)
        row = column = 0
        cells: list[object] = []
        lines: list[str] = []
        wanted = {"p", "annotation", *_CELLS, "table-row", "table"}
        for tag, attributes, text in self._archive.elements(_CONTENT, wanted):
            if tag == "table":
                if (before := before - 1) < 0:
                    return
            elif before:
                continue
            elif tag == "p":
                lines.append(text)
            elif tag == "annotation":
                lines.clear()
            elif tag in _CELLS:
                repeats = _count(attributes, "columns-repeated")
                if (cell := _cell(attributes, lines)) is not None:
                    if column + repeats > _WIDEST:
                        raise ValueError("No sheet is this wide.")
                    cells += [None] * (column - len(cells)) + [cell] * repeats
                    across, down = (_count(attributes, f"{a}-spanned") for a in ("columns", "rows"))
                    if across * down > 1:
                        grid.merged.append(Range(column, row, column + across - 1, row + down - 1))
                column += repeats
                lines.clear()
            else:
                repeats = _count(attributes, "rows-repeated")
                # The last copy goes first, so that too many are refused at once.
                for copy in reversed(range(row, row + repeats)) if cells else ():
                    grid.put(copy, 0, cells)
                if cells and attributes.get("table:visibility", "visible") != "visible":
                    grid.hidden += range(row, row + repeats)
                row, column, cells = row + repeats, 0, []


def _count(attributes: dict[str, str], what: str) -> int:
    return min(max(1, int(attributes.get(f"table:number-{what}", 1))), limits.CELLS + 1)


def _cell(attributes: dict[str, str], lines: list[str]) -> object:
    shown = "\n".join(lines)
    kind = attributes.get("office:value-type")
    formula = "table:formula" in attributes
    if attributes.get("calcext:value-type") == "error" or (formula and re.match("#|Err:", shown)):
        return error_cell(shown)
    if kind in ("float", "percentage", "currency"):
        return shown if re.fullmatch("0[0-9]+", shown) else float(attributes["office:value"])
    if kind == "date":
        moment = datetime.fromisoformat(attributes["office:date-value"])
        is_bare = ":" not in shown and moment.time() == datetime.min.time()
        return date(moment.year, moment.month, moment.day) if is_bare else moment
    if kind == "time":
        return timedelta(milliseconds=read_milliseconds(attributes["office:time-value"], 1, None))
    if kind is None and formula and not lines:
        # A saved empty result has an empty paragraph; one that was never computed has none.
        return UNSAVED
    return attributes.get("office:string-value") or shown or None
