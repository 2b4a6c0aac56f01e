"""CSV and its relatives: any encoding, separator and line end."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import islice
from typing import Any

from planner.formats.files.encodings import code_pages, unicode_encoding
from planner.formats.headings import is_heading
from planner.formats.sheets import Findings, Sheet
from planner.formats.values.words import quoted
from planner.model.errors import Fault, InputError

_SEPARATORS = "\t;,|"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.I)
_SAMPLE_ROWS, _SAMPLE_CHARACTERS = 60, 100_000
_WAY_OUT = "Save it as CSV in UTF-8, or set encoding in the plant table."


class TextFiles:
    """Files that were saved together, and so share their code page."""

    def __init__(self, files: dict[str, bytes], findings: Findings) -> None:
        self._files = files
        self._findings = findings

    @cached_property
    def _code_pages(self) -> list[str]:
        return code_pages(data for data in self._files.values() if not unicode_encoding(data))

    def text(self, file: str, encoding: str | None) -> str:
        """`encoding` is for a file that is not in Unicode."""
        data = self._files[file]
        if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise InputError(Fault("This is a workbook or a zip. Give it its own suffix.", file))
        known = unicode_encoding(data) or encoding
        encoding = known or next(iter(self._code_pages), "utf-8")
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            cause = f"The text here is not valid {encoding}. {_WAY_OUT}"
            raise InputError(Fault(cause, file, data.count(b"\n", 0, error.start) + 1)) from None
        if not known:
            self._note_guess(file, text)
        text = text.lstrip("\ufeff").rstrip("\x1a")
        if "\x00" in text:
            raise InputError(Fault(f"This is not a text file, or is damaged. {_WAY_OUT}", file))
        return text

    def sheet(self, file: str, encoding: str | None) -> Sheet:
        text = self.text(file, encoding)
        if declared := _DECLARED.match(text):
            separator, text = declared[1], text[declared.end() :]
        else:
            separator = max(_SEPARATORS, key=lambda other: _fit(text[:_SAMPLE_CHARACTERS], other))
        lines = max(text.count("\n"), text.count("\r"))
        self._findings.count(file, rows=lines, cells=lines + text.count(separator))
        rows = _split(file, text, separator)
        if _is_cut_off(rows, text):
            remark = "The file ends in the middle of this row. Check that it was saved whole."
            self._findings.note(remark, file, len(rows))
        return Sheet(file, rows, separator)

    def _note_guess(self, file: str, text: str) -> None:
        best, *others = self._code_pages
        for other in others:
            if difference := _first_difference(text, self._files[file].decode(other, "replace")):
                row, ours, theirs = difference
                remark = (
                    f"Read as {best}, which gives {quoted(ours)}. In {other} it is "
                    f"{quoted(theirs)}. If that is right, set encoding in the plant table."
                )
                self._findings.note(remark, file, row)
                return
        self._findings.note(f"Read in the code page {best}.", file)


def _first_difference(text: str, rival: str) -> tuple[int, str, str] | None:
    """The row of the first cell that two decodings disagree on, and that cell in each."""
    for row, lines in enumerate(zip(text.splitlines(), rival.splitlines(), strict=False), 1):
        for ours, theirs in zip(*(re.split("[,;\t]", line) for line in lines), strict=False):
            if ours != theirs:
                return row, ours, theirs
    return None


def _is_cut_off(rows: list[list[object]], text: str) -> bool:
    """Whether the last row has no line end, and fewer cells than all the rows above it."""
    if len(rows) < 3 or text.endswith(("\n", "\r")):
        return False
    return 0 < len(rows[-1]) < min(map(len, rows[-4:-1]))


def _reader(text: str, separator: str, strict: bool) -> Iterator[list[Any]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _fit(sample: str, separator: str) -> tuple[int, int, bool]:
    """How well a separator splits the text: into known headings, then into rows of one width."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(islice(_reader(sample, separator, strict=False), _SAMPLE_ROWS))
    known = max((sum(map(is_heading, row[:_SAMPLE_ROWS])) for row in rows), default=0)
    even = max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)
    if known == 1 and 2 * even < sum(map(bool, rows)):
        even = 0  # One column, in which a few names have this character.
    return known if known > 1 else 0, even, separator == ","


def _split(file: str, text: str, separator: str) -> list[list[object]]:
    if separator in '" ':
        raise InputError(Fault("Cells must be separated by a comma, a semicolon or a tab.", file))
    if '" ' in text:
        text = re.sub(rf'" ++(?=[{re.escape(separator)}\r\n]|$)', '"', text)
    rows: list[list[object]] = []
    try:
        rows.extend(_reader(text, separator, strict=True))
    except csv.Error:
        cause = (
            "A quotation mark here is not closed at the end of its cell, or the cell is too "
            'long. Put the cell in quotation marks, and write "" for one inside it.'
        )
        raise InputError(Fault(cause, file, len(rows) + 1)) from None
    return rows
