"""Imports a job's source. Nobody is watching, so a source that looks unfinished is refused."""

import csv
import time
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

from planner.formats import Reading
from planner.model.errors import InputError
from planner.model.plant import Plant
from planner.model.progress import remaining
from planner.model.request import Basis
from planner.model.tables import TABLES
from planner.service.plants.importing import Imported, import_plant
from planner.service.plants.sources import read_source
from planner.service.runs.inputs import pin, plant_of
from planner.store.database import Database
from planner.store.jobs import Job

#: A source counts as written once it has not changed for this long.
QUIET_SECONDS = 1.0
_TRIES = 10
# A table has shrunk too far if it has lost this many rows, and more than this share of them.
_FEW_ROWS, _SHARE = 5, 1 / 3
_DELIMITERS = (",", ";", "\t", "|")

Stamps = dict[Path, tuple[int, float]]


def take_in(database: Database, job: Job, source: str, due_out: Collection[str]) -> Imported:
    """`due_out` names the orders that the published plan has finished by now."""
    read = _read_at_rest(job, Path(source))
    last = plant_of(database, pin(database, job.plant))
    faults = [*_cut_files(Path(source)), *_shrunk_tables(last, read.plant, due_out)]
    # A source that a person has imported is accepted as it is.
    if faults and read.plant != last:
        raise InputError(*faults, f"If the source is right, import it by hand as {job.plant}.")
    return import_plant(database, read, source)


def _read_at_rest(job: Job, source: Path) -> Reading:
    for _ in range(_TRIES):
        stamps = _stamps(source)
        age = time.time() - max((changed for _, changed in stamps.values()), default=0.0)
        time.sleep(min(QUIET_SECONDS, max(0.0, QUIET_SECONDS - age)))
        if _stamps(source) != stamps:
            continue
        read = read_source(source, format=job.format, name=job.plant, reading=job.reading)
        if _stamps(source) == stamps:
            return read
    raise InputError(f"{source} is still being written. Make the job due after the export's end.")


def _stamps(source: Path) -> Stamps:
    """The size and time of each file that may be a table. A database or log may lie beside them."""
    stamps = {}
    for file in source.glob("*.[cCtT][sS][vV]") if source.is_dir() else [source]:
        try:
            status = file.stat()
        except OSError:
            continue
        stamps[file] = (status.st_size, status.st_mtime)
    return stamps


def _cut_files(source: Path) -> list[str]:
    """The text files whose last line has no end, and fewer cells than their first."""
    faults = []
    for file in _stamps(source) if source.is_dir() else ():
        first, *rest = file.read_bytes().replace(b"\0", b"").decode("latin-1").split("\n")
        delimiter = max(_DELIMITERS, key=first.count)
        if rest and rest[-1].strip():
            lines = (first.strip(), rest[-1].strip())
            widths = [len(next(csv.reader([line], delimiter=delimiter))) for line in lines]
            if widths[1] < widths[0]:
                faults.append(f"{file.name} stops in the middle of a row, as if half written.")
    return faults


def _shrunk_tables(last: Plant, new: Plant, due_out: Collection[str]) -> list[str]:
    faults = []
    for table in TABLES:
        if table in new.implied or table in ("downtime", "stock"):
            continue
        expected, found = len(_expected(table, last, new, due_out)), len(new.rows(table))
        lost = expected - found
        if not found and (expected or (table == "orders" and last.orders)):
            faults.append(f"The table {table} is suddenly empty.")
        elif lost >= _FEW_ROWS and lost > _SHARE * expected:
            faults.append(f"The table {table} has {found:,} rows, where {expected:,} are expected.")
    return faults


def _expected(table: str, last: Plant, new: Plant, due_out: Collection[str]) -> Sequence[Any]:
    """The last revision's rows, less those that leave with finished work."""
    rows = last.rows(table)
    if table == "orders" and last.routings:
        finished = {*due_out, *remaining(last, Basis()).finished}
        return [row for row in rows if row.order not in finished]
    if table == "progress":
        orders = {row.order for row in new.orders}
        return [row for row in rows if row.order in orders]
    if table in ("parts", "routings", "components") and new.orders:
        parts = {row.part for row in new.orders}
        return [row for row in rows if row.part in parts]
    return rows
