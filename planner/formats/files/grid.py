"""What the three workbook formats share: number formats, merged cells and hidden rows."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import lru_cache

from planner.formats.sheets import Broken, Findings, Sheet
from planner.model.blocks import Range

UNSAVED = Broken("The formula has no saved value. Open the workbook in a spreadsheet and save it.")
#: The formats that a workbook may use by number alone, as far as they change a cell's meaning.
BUILT_IN_FORMATS = {
    **dict.fromkeys((14, 15, 16, 17, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58), "yyyy-mm-dd"),
    **dict.fromkeys((18, 19, 20, 21, 32, 33, 45, 46, 47), "h:mm:ss"),
    22: "yyyy-mm-dd h:mm",
}

_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|am/pm|a/p')
_DAY_MILLISECONDS = 86_400_000


class Grid:
    """A sheet that grows as its cells are found, and never past the limits."""

    def __init__(self, file: str, findings: Findings) -> None:
        self.hidden: list[int] = []
        self.merged: list[Range] = []
        self._file = file
        self._findings = findings
        self._rows: list[list[object]] = []

    def put(self, row: int, left: int, cells: list[object]) -> None:
        """Writes cells side by side. Rows and columns count from 0."""
        if row < 0:
            raise ValueError("No sheet has such a row.")
        more_rows = max(0, row + 1 - len(self._rows))
        self._findings.count(self._file, rows=more_rows, cells=left + len(cells))
        self._rows.extend([] for _ in range(more_rows))
        line = self._rows[row]
        line.extend([None] * (left - len(line)))
        line[left : left + len(cells)] = cells

    def sheet(self) -> Sheet:
        """Every cell of a merged range has its value, and hidden rows count like any others."""
        rows = self._rows
        for left, top, right, bottom in self.merged:
            if top < len(rows) and left < len(rows[top]) and rows[top][left] is not None:
                self._findings.count(self._file, cells=right - left)
                for row in range(top, bottom + 1):
                    self.put(row, left, [rows[top][left]] * (right - left + 1))
        if hidden := [row + 1 for row in self.hidden if row < len(rows) and rows[row]]:
            remark = f"Hidden rows are read like the others: {len(hidden):,}, from this one on."
            self._findings.note(remark, self._file, hidden[0])
        return Sheet(self._file, rows)


def error_cell(code: str) -> Broken:
    shown = code if re.fullmatch(r"[\w#/!?:]{1,20}", code) else "of a formula"
    return Broken(f"The cell holds the error {shown}. Correct or clear it.")


@lru_cache(maxsize=1024)
def number_reader(number_format: str, from_1904: bool) -> Callable[[float], object]:
    """What a number means in a cell of this format: a date, a time, a name like 007, or itself."""
    code = _LITERALS.sub("", number_format[:255].lower()).partition(";")[0]
    dated, timed = bool(re.search("[dy]|mmm", code)), bool(re.search(r"[hs]|\[m", code))
    zero = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)

    def moment(days: float) -> object:
        try:
            length = timedelta(milliseconds=round(days * _DAY_MILLISECONDS))
            if not dated:
                return length
            return zero + length if timed or days % 1 else (zero + length).date()
        except (OverflowError, ValueError):
            return Broken(f"The cell is formatted as a date or time, but {days:g} is not one.")

    if dated or timed:
        return moment
    if re.fullmatch("00+", code):
        return lambda number: f"{number:0{len(code)}.0f}" if number.is_integer() else number
    return float
