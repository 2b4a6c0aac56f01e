"""Workbooks in the binary format of Excel 97 to 2003."""

import io
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from planner.formats.files.grid import BUILT_IN_FORMATS, Grid, error_cell, number_reader
from planner.model.blocks import Range


class _Container(CompDoc):
    """xlrd follows a damaged file's circular chain of sectors until memory runs out."""

    def _get_stream(self, *arguments: Any, **named: Any) -> Any:
        _, _, chain, _, sector, *_ = arguments
        for _ in range(len(chain) + 1):
            if sector < 0:
                return super()._get_stream(*arguments, **named)  # type: ignore[misc]
            sector = chain[sector]
        raise ValueError("The chain of sectors is circular.")


class Xls:
    def __init__(self, data: bytes) -> None:
        log = io.StringIO()
        container = _Container(data, logfile=log)
        stream = container.get_named_stream("Workbook") or container.get_named_stream("Book")
        if not stream:
            raise ValueError("There is no workbook inside.")
        self._book = xlrd.open_workbook(
            file_contents=stream,
            logfile=log,
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
        self.names = self._book.sheet_names()

    def fill(self, name: str, grid: Grid) -> None:
        sheet = self._book.sheet_by_name(name)
        for row in range(sheet.nrows):
            cells = [self._cell(cell) for cell in sheet.row(row)]
            while cells and cells[-1] is None:
                cells.pop()
            if cells:
                grid.put(row, 0, cells)
        grid.hidden += sorted(row for row, info in sheet.rowinfo_map.items() if info.hidden)
        grid.merged += (
            Range(left, top, right - 1, bottom - 1)
            for top, bottom, left, right in sheet.merged_cells
        )

    def _cell(self, cell: Any) -> object:
        book = self._book
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            key = book.xf_list[cell.xf_index].format_key
            code = book.format_map[key].format_str or BUILT_IN_FORMATS.get(key, "")
            return number_reader(code, bool(book.datemode))(cell.value)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return error_cell(xlrd.error_text_from_code.get(cell.value, ""))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value)).upper()
        return cell.value or None
