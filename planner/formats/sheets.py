"""What every source becomes: sheets of cells, then listings with one row for each record."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

from planner.model import limits
from planner.model.columns import Column, Table
from planner.model.errors import Fault, InputError

#: A row of a sheet with its number.
Line = tuple[int, list[object]]

_MOST_OF_A_KIND = 200


@dataclass(frozen=True)
class Broken:
    """A cell that holds no value to read, such as a formula's error."""

    cause: str


@dataclass
class Sheet:
    """Rows from row 1 on, of any length. A cell is None, text, a number, a time or `Broken`."""

    file: str
    rows: list[list[object]]
    #: What stands between a text file's cells.
    separator: str = ""
    #: Records that a program made have no row of totals, whatever the last one is called.
    may_have_totals: bool = True


@dataclass(frozen=True)
class Entry:
    """A file or sheet that is loaded only if it is a table. `load` takes the encoding, if set."""

    file: str
    name: str
    load: Callable[[str | None], Sheet]
    is_text: bool = False


@dataclass(eq=False)
class Cells:
    """One column as it was typed. Cells from a chart or a drawing each have their own heading."""

    heading: str
    values: Sequence[object]
    unit: str | None = None
    headings: Sequence[str] = ()


@dataclass
class Listing:
    """A table's cells by declared column, and the sheet's row that each record came from."""

    sheet: Sheet
    rows: Sequence[int]
    columns: dict[str, Cells]

    def fault(self, cause: str, index: int | None, column: str | None) -> Fault:
        if cells := self.columns.get(column or ""):
            column = (
                cells.headings[index] if cells.headings and index is not None else cells.heading
            )
        return Fault(cause, self.sheet.file, None if index is None else self.rows[index], column)

    def lacks(self, table: Table) -> list[str]:
        """The required columns that its records do not have."""
        required = (name for name, column in table.columns.items() if column.required)
        return [name for name in required if self.rows and name not in self.columns]


@dataclass(eq=False)
class Field:
    """One declared column of one listing."""

    listing: Listing
    column: Column

    @property
    def cells(self) -> Cells:
        return self.listing.columns[self.column.name]

    @cached_property
    def distinct(self) -> list[object]:
        return list(dict.fromkeys(self.cells.values))

    @property
    def texts(self) -> list[str]:
        return [cell for cell in self.distinct if isinstance(cell, str)]

    def fault_at(self, cell: object, cause: str) -> Fault:
        """A fault in the first record that has this cell."""
        return self.listing.fault(cause, self.cells.values.index(cell), self.column.name)


class LimitError(InputError):
    """A source that is too large to go on reading."""


class Findings:
    """The faults and notes of one reading, and how much of the limits it has used."""

    def __init__(self) -> None:
        self.notes: list[str] = []
        #: The units of length that headings state, each with the first such heading.
        self.units_of_length: dict[str, str] = {}
        self._files: dict[str | None, int] = {}
        self._faults: list[Fault] = []
        self._counts: Counter[tuple[str | None, str | None]] = Counter()
        self._rows = self._cells = 0

    def note(
        self, remark: str, file: str, row: int | None = None, column: str | None = None
    ) -> None:
        self.notes.append(str(Fault(remark, file, row, column)))

    def note_at(self, field: Field, cell: object, remark: str) -> None:
        self.notes.append(str(field.fault_at(cell, remark)))

    def add(self, *faults: Fault) -> None:
        for fault in faults:
            self._counts[fault.file, fault.column] += 1
            if self._counts[fault.file, fault.column] <= _MOST_OF_A_KIND:
                self._faults.append(fault)

    def withdraw(self, file: str, column: str | None = None) -> list[Fault]:
        """Takes back the faults of a file, or of one of its columns."""
        keys = {key for key in self._counts if key[0] == file and column in (None, key[1])}
        found = [fault for fault in self._faults if (fault.file, fault.column) in keys]
        self._faults = [fault for fault in self._faults if (fault.file, fault.column) not in keys]
        for key in keys:
            del self._counts[key]
        return found

    def count(self, file: str, *, rows: int = 0, cells: int = 0) -> None:
        """Ends the reading at once if these rows or cells take it past a limit."""
        self._files.setdefault(file, len(self._files))
        self._rows += rows
        self._cells += cells
        for count, things, most in (
            (self._rows, "rows", limits.ROWS),
            (self._cells, "cells", limits.CELLS),
        ):
            if count > most:
                cause = f"{limits.too_many(count, things, most)} Leave out what is not planned."
                raise LimitError(Fault(cause, file))

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Keeps the faults that end one file's reading, so that the other files are read too."""
        try:
            yield
        except LimitError:
            raise
        except InputError as error:
            self.add(*error.faults)

    def raise_faults(self) -> None:
        """Raises the faults, if there are any, in the order of their files and rows."""
        faults = list(dict.fromkeys(self._faults))
        faults.sort(key=lambda f: (self._files.get(f.file, -1), f.file or "", f.row or 0))
        faults += [
            Fault(f"{count - _MOST_OF_A_KIND:,} more rows have faults here.", file, column=column)
            for (file, column), count in self._counts.items()
            if count > _MOST_OF_A_KIND
        ]
        if faults:
            raise InputError(*faults)
