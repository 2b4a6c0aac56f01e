"""Opens a workbook by what it is, whatever its suffix says."""

from collections.abc import Sequence
from functools import partial
from typing import Protocol

from planner.formats.files.archives import Archive, undamaged
from planner.formats.files.grid import Grid
from planner.formats.files.ods import Ods
from planner.formats.files.xlsx import Xlsx
from planner.formats.sheets import Entry, Findings, Sheet
from planner.formats.values.words import shown
from planner.model.errors import Fault, InputError

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
ZIP_MARK, XLS_MARK = b"PK", b"\xd0\xcf\x11\xe0"


class Workbook(Protocol):
    @property
    def names(self) -> Sequence[str]: ...

    def fill(self, name: str, grid: Grid) -> None: ...


def is_workbook(archive: Archive) -> bool:
    return "content.xml" in archive.members or "_rels/.rels" in archive.members


def workbook_entries(file: str, data: bytes, findings: Findings) -> list[Entry]:
    with undamaged(file):
        workbook = _open(file, data)

    def load(label: str, name: str, encoding: str | None) -> Sheet:
        grid = Grid(label, findings)
        with undamaged(label):
            workbook.fill(name, grid)
            return grid.sheet()

    labels = {name: f"{file}, sheet {shown(name)}" for name in workbook.names}
    return [Entry(label, name, partial(load, label, name)) for name, label in labels.items()]


def _open(file: str, data: bytes) -> Workbook:
    if data.startswith(ZIP_MARK):
        archive = Archive(file, data)
        return Ods(archive) if "content.xml" in archive.members else Xlsx(archive)
    if data.startswith(XLS_MARK):
        from planner.formats.files.xls import Xls  # Few need it, and it is slow to import.

        return Xls(data)
    cause = "This is not a workbook. Open it in a spreadsheet and save it as xlsx."
    raise InputError(Fault(cause, file))
