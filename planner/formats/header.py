"""Assigns a header's cells to a table's columns, and says how each was read."""

import re
from collections.abc import Mapping, Sequence

from planner.formats.headings import EXACT, IGNORE, Match, match, near_miss
from planner.formats.sheets import Cells, Findings, Sheet
from planner.formats.values.numbers import UNITS
from planner.formats.values.words import is_blank, quoted, shown
from planner.model.blocks import block_name
from planner.model.columns import Column, Holds, Table
from planner.model.errors import Fault

#: A name this close to an absent column or table is taken for a slip, and stops the reading.
SLIP = 0.82
RESEMBLANCE = 0.6

_TIMED = (Holds.DURATION, Holds.INSTANT, Holds.DEADLINE)
_PER_PIECE = r"(?: ?(?:/|per) ?(?:pc|pcs|piece|part|unit|ea|each)| each)"
_FORMAT = re.compile(r"optional|required|[dmy]+([-./][dmy]+){2}( hh?:mm(:ss)?)?|hh?:mm(:ss)?")
_MASSES = ("kg", "g", "t", "lb", "lbs")


class Header:
    """The header in one row of a sheet. `own` maps the keys of the user's own headings."""

    def __init__(
        self, sheet: Sheet, row: int, table: Table, own: Mapping[str, str], findings: Findings
    ) -> None:
        self._sheet, self._row, self._table, self._own = sheet, row, table, own
        self._findings = findings

    def assign(self, columns: Sequence[tuple[object, Sequence[object]]]) -> dict[str, Cells]:
        """The cells of each declared column, from the sheet's headings and the cells below them."""
        matches = [self._match(heading) for heading, _ in columns]
        chosen: dict[str, int] = {}
        for _, index, name in sorted((m.rank, i, m.column) for i, m in enumerate(matches) if m):
            chosen.setdefault(name, index)
        if self._table.name == "facilities" and "facility" not in chosen and "group" in chosen:
            chosen["facility"] = chosen.pop("group")  # Work centres with no machines in them.
        names = {index: name for name, index in chosen.items()}
        assigned = {}
        for index, ((heading, values), found) in enumerate(zip(columns, matches, strict=True)):
            if found is None:
                if not all(map(is_blank, values)):
                    self._unknown(heading, index, set(self._table.columns) - set(chosen))
            elif found.column == IGNORE:
                continue
            elif index in names:
                column = self._table.columns[names[index]]
                assigned[column.name] = self.cells(column, heading, found.unit, values)
            else:
                rival = chosen.get(found.column, chosen.get("facility", index))
                if values != columns[rival][1] and not all(map(is_blank, values)):
                    self._second(
                        heading,
                        found,
                        columns[rival][0],
                        found[:2] == (matches[rival] or found)[:2],
                    )
        return assigned

    def cells(
        self, column: Column, heading: object, unit: str | None, values: Sequence[object]
    ) -> Cells:
        """A column's cells with the unit of time that their heading gives."""
        label = shown(heading)
        time_unit, remark = None, ""
        if unit and not _FORMAT.fullmatch(unit):
            if column.holds in _TIMED or column.name.endswith("speed"):
                time_unit = self._time_unit(column, label, unit)
                remark = f", {'in' if column.holds in _TIMED else 'per'} {time_unit}"
            else:
                remark = f", with {quoted(unit)} taken as a remark: nothing is converted"
        if label.lower() != column.name:
            self._findings.note(f"Read as {column.name}{remark}.", self._sheet.file, column=label)
        return Cells(label, values, time_unit)

    def _match(self, heading: object) -> Match | None:
        found = match(heading, self._table, self._own)
        # An order's weight is its importance, and has nothing to do with its mass.
        return None if found and found.column == "weight" and found.unit in _MASSES else found

    def _time_unit(self, column: Column, label: str, unit: str) -> str | None:
        if column.holds not in _TIMED:
            word, example = re.sub("^(m|ft) ?(/|per) ?", "", unit), "m/min"
            word = word if word != unit else ""
        elif column.name in ("load_time", "run_time", "unload_time"):
            word, example = re.sub(rf"{_PER_PIECE}$", "", f" {unit}").strip(" ."), "min"
        else:
            word, example = re.sub(" ?(/|per) ?(lot|batch)$", "", unit).strip("."), "min"
        if (word and word not in UNITS) or (not word and column.holds not in _TIMED):
            cause = f"{quoted(unit)} is not a unit that is known here. Use one such as {example}."
            self._findings.add(Fault(cause, self._sheet.file, self._row, label))
        return word if word in UNITS else None

    def _unknown(self, heading: object, index: int, absent: set[str]) -> None:
        file = self._sheet.file
        if is_blank(heading):
            letter = block_name((index, 0))[:-1]
            self._findings.note(f"Column {letter} is not read, as it has no heading.", file)
            return
        cause = f"{quoted(heading)} is not a column of {self._table.name}"
        slip = near_miss(heading, sorted(absent), SLIP)
        if slip and not match(heading, self._table, {}):
            way_out = f'Did you mean "{slip}"? If not, map it to ignore in a headings table.'
            self._findings.add(Fault(f"{cause}. {way_out}", file, self._row, shown(heading)))
        else:
            close = near_miss(heading, sorted(absent), RESEMBLANCE)
            hint = f' Did you mean "{close}"?' if close else ""
            self._findings.note(f"{cause}, and is not read.{hint}", file)

    def _second(self, heading: object, found: Match, rival: object, tied: bool) -> None:
        file = self._sheet.file
        if tied:
            way_out = (
                "Remove one" if found.rank == EXACT else "Map one to ignore in a headings table"
            )
            cause = (
                f"{quoted(rival)} and {quoted(heading)} both stand for {found.column}. {way_out}."
            )
            self._findings.add(Fault(cause, file, self._row, shown(heading)))
        else:
            remark = f"{quoted(heading)} is not read, as {quoted(rival)} gives the {found.column}."
            self._findings.note(remark, file)
