"""Assigns a header's cells to a table's columns, and says how each was read."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from planner.formats.headings import EXACT, LOOSE, USUAL, Match, key, match, near_miss
from planner.formats.sheets import Cells, Findings, Sheet
from planner.formats.units import is_mass, unit_of_length, unit_of_time
from planner.formats.values.words import is_blank, quoted, shown
from planner.model.blocks import block_name
from planner.model.columns import Column, Table
from planner.model.errors import Fault

#: A name this close to an absent column or table is taken for a slip, and stops the reading.
_SLIP = 0.82
_RESEMBLANCE = 0.6
_IGNORING = "ignore in a headings table."

#: A heading, and the cells below it.
Headed = tuple[object, Sequence[object]]


class Header:
    """The header in one row of a sheet. `own` maps the keys of the user's own headings."""

    def __init__(
        self, sheet: Sheet, row: int, table: Table, own: Mapping[str, str], findings: Findings
    ) -> None:
        self._sheet, self._row, self._table, self._own = sheet, row, table, own
        self._findings = findings

    def assign(self, columns: Sequence[Headed]) -> dict[str, Cells]:
        """The cells of each declared column that has a heading."""
        found = {i: m for i, (heading, _) in enumerate(columns) if (m := self._match(heading))}
        _promote_work_centres(found, columns)
        chosen: dict[str, int] = {}
        for index in sorted(found, key=lambda index: found[index].rank):
            chosen.setdefault(found[index].column, index)
        absent = {name: each for name, each in self._table.columns.items() if name not in chosen}
        assigned = {}
        for index, (heading, values) in enumerate(columns):
            if index not in found:
                if not all(map(is_blank, values)):
                    self._unknown(heading, index, absent)
            elif column := self._table.columns.get(found[index].column):
                best = chosen[column.name]
                if index == best:
                    assigned[column.name] = self.cells(column, heading, found[index].unit, values)
                elif values != columns[best][1] and not all(map(is_blank, values)):
                    tied = found[index].rank == found[best].rank
                    self._second(heading, found[index], columns[best][0], tied)
        return assigned

    def cells(
        self, column: Column, heading: object, unit: str | None, values: Sequence[object]
    ) -> Cells:
        """A column's cells with the unit of time that their heading gives."""
        cells = Cells(shown(heading), values)
        if unit:
            try:
                cells.unit = unit_of_time(column, unit)
                self._hold_to_one_length(unit_of_length(column, unit), cells.heading)
            except ValueError as error:
                self._fault(str(error), heading)
        if cells.heading.lower() != column.name:
            remark = (
                f"Read as {column.name}, in {unit}." if cells.unit else f"Read as {column.name}."
            )
            self._findings.note(remark, self._sheet.file, column=cells.heading)
        return cells

    def _match(self, heading: object) -> Match | None:
        found = match(heading, self._table, self._own)
        # An order's weight is its importance, and has nothing to do with its mass.
        return None if found and found.column == "weight" and is_mass(found.unit) else found

    def _fault(self, cause: str, heading: object) -> None:
        self._findings.add(Fault(cause, self._sheet.file, self._row, shown(heading)))

    def _hold_to_one_length(self, unit: str | None, heading: str) -> None:
        seen = self._findings.units_of_length
        if unit is not None:
            seen.setdefault(unit, f"{heading} in {self._sheet.file}")
            if unit != (first := next(iter(seen))):
                raise ValueError(f"{seen[first]} is in {first}. Give all lengths in one unit.")

    def _unknown(self, heading: object, index: int, absent: Mapping[str, Column]) -> None:
        cause = f"{quoted(heading)} is not a column of {self._table.name}"
        if is_blank(heading):
            remark = f"Column {block_name((index, 0))[:-1]} is not read, as it has no heading."
            self._findings.note(remark, self._sheet.file)
        elif match(heading, self._table, {}):
            self._findings.note(f"{cause}, and is not read.", self._sheet.file)
        else:
            report_unknown(
                Fault(cause, self._sheet.file, self._row), heading, absent, self._findings
            )

    def _second(self, heading: object, found: Match, rival: object, tied: bool) -> None:
        if tied and (self._table.later or not self._table.columns[found.column].later):
            both = f"{quoted(rival)} and {quoted(heading)} both stand for {found.column}."
            way_out = "Remove one." if found.rank == EXACT else f"Map one to {_IGNORING}"
            self._fault(f"{both} {way_out}", heading)
        else:
            remark = f"{quoted(heading)} is not read, as {quoted(rival)} gives the {found.column}."
            self._findings.note(remark, self._sheet.file)


def report_unknown(
    unknown: Fault, name: object, absent: Mapping[str, Column | Table], findings: Findings
) -> str | None:
    """A likely slip of the keys is a fault, and is returned. Any other name gets a note."""
    if slip := near_miss(name, (known for known in absent if not absent[known].later), _SLIP):
        cause = f'{unknown.cause}. Did you mean "{slip}"? If not, map it to {_IGNORING}'
        findings.add(replace(unknown, cause=cause))
        return slip
    within = (known for known in absent if len(known) > 3 and key(known) in key(name))
    close = next(within, None) or near_miss(name, absent, _RESEMBLANCE)
    hint = f' Did you mean "{close}"?' if close else ""
    findings.note(f"{unknown.cause}, and is not read.{hint}", unknown.file or "", unknown.row)
    return None


def _promote_work_centres(found: dict[int, Match], columns: Sequence[Headed]) -> None:
    """In a list of work centres that have no machines in them, those are the facilities."""
    ranks = [each.rank for each in found.values() if each.column == "facility"]
    for index, each in found.items():
        values = columns[index][1]
        if (each.column, each.rank) == ("group", USUAL) and (
            not ranks or (min(ranks) == LOOSE and len(set(values)) == len(values))
        ):
            found[index] = each._replace(column="facility")
