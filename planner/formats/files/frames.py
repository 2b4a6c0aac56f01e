"""Tables that are already in memory: lists of dicts, dicts of lists, and DataFrames."""

from collections.abc import Iterable, Mapping
from typing import Any

from planner.formats.sheets import Findings, Sheet
from planner.formats.values.native import native
from planner.model.errors import Fault, InputError


def frame_sheet(name: str, table: Any, findings: Findings) -> Sheet:
    """The table with its headings in row 1, as a file would have them."""
    is_frame = hasattr(table, "columns") and hasattr(table, "to_dict")
    if is_frame:
        columns = _frame_columns(table)
    elif isinstance(table, Mapping) and not any(map(_is_list, table.values())):
        columns = [["setting", *table], ["value", *table.values()]]
    elif isinstance(table, Mapping) and all(map(_is_list, table.values())):
        columns = [[heading, *values] for heading, values in table.items()]
    else:
        records = list(table) if _is_list(table) else [table]
        if not all(isinstance(record, Mapping) for record in records):
            raise InputError(Fault("A table must be a list of dicts, or a DataFrame.", name))
        headings = dict.fromkeys(heading for record in records for heading in record)
        findings.count(name, cells=len(headings) * len(records))
        columns = [[heading, *(record.get(heading) for record in records)] for heading in headings]
    if len({len(column) for column in columns}) > 1:
        raise InputError(Fault("The table's columns differ in length.", name))
    rows = [list(row) for row in zip(*(map(native, column) for column in columns), strict=True)]
    findings.count(name, rows=len(rows))
    return Sheet(name, rows, separator=",", may_have_totals=is_frame)


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _frame_columns(frame: Any) -> list[list[Any]]:
    if hasattr(frame, "iloc"):
        # An index of names, or with a name, is data: a key, or the side of a from-to chart.
        if any(frame.index.names) or frame.index.dtype.kind == "O":
            frame = frame.reset_index(
                names=[n or "" for n in frame.index.names], allow_duplicates=True
            )
        series = list(frame.items())
    else:
        series = [(heading, frame[heading]) for heading in frame.columns]
    return [[heading, *values] for heading, values in series]
