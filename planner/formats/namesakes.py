"""Leaves unread what has the name of a later table or column, but means something else.

The first release passed over such a sheet or column, and a file that it read must still be read.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from planner.formats.sheets import Findings, Listing
from planner.formats.values.words import is_blank
from planner.model.tables import TABLES


def set_aside(name: str, file: str, heading: str | None, findings: Findings) -> bool:
    """Makes one note of the faults in a file or in one of its columns. Says if it had any."""
    if faults := findings.withdraw(file, heading):
        first = faults[0]
        remark = f"Not read as {name}, which it does not fit. {first.cause}"
        findings.note(remark, file, first.row, first.column)
    return bool(faults)


def set_aside_misfits(
    listings: Mapping[str, Listing],
    rows: dict[str, Any],
    failed: Mapping[tuple[str, str], Collection[int]],
    findings: Findings,
) -> bool:
    """Takes what does not fit out of `rows`, and says if there was any.

    A source with components means its material to be planned, so there a fault is a slip, and
    stays a fault. Only a column of an older table in which nothing fits is then set aside.
    """
    is_meant, changed = bool(rows.get("components")), False
    for name, listing in listings.items():
        table, file = TABLES[name], listing.sheet.file
        if table.later and not is_meant and set_aside(name, file, None, findings):
            rows[name], changed = (), True
        for column in table.columns.values():
            cells = listing.columns.get(column.name)
            if cells is None or not column.later or table.later:
                continue
            filled = sum(not is_blank(cell) for cell in cells.values)
            is_foreign = len(failed.get((name, column.name), ())) >= filled
            if (is_foreign or not is_meant) and set_aside(
                column.name, file, cells.heading, findings
            ):
                blank = {column.attribute: column.default}
                rows[name], changed = tuple(replace(row, **blank) for row in rows[name]), True
    return changed
