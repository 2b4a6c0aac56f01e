"""Reads a plant: sources to sheets, sheets to listings, listings to rows, and then the checks."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from planner.formats.catalogue import Catalogue
from planner.formats.files.sources import Source, open_source
from planner.formats.headings import table_named
from planner.formats.listings import find_listing
from planner.formats.namesakes import set_aside, set_aside_misfits
from planner.formats.records import Records
from planner.formats.settings import read_conventions, read_settings, setting_listings
from planner.formats.sheets import Findings, Listing
from planner.formats.values.cells import read_cell
from planner.formats.values.words import shown
from planner.model import limits
from planner.model.cautions import cautions
from planner.model.errors import Fault, InputError
from planner.model.names import DEFINED_IN, with_implied
from planner.model.plant import Plant
from planner.model.tables import SETTINGS, TABLES, Settings
from planner.model.validate import Flaw, excesses, flaws


class Reading(NamedTuple):
    """A plant, with notes on how its source was understood and on what was left unread."""

    plant: Plant
    notes: tuple[str, ...]


def read_plant(
    source: Source,
    *,
    format: str | None = None,
    name: str | None = None,
    reading: Mapping[str, str] | None = None,
) -> Reading:
    """Raises InputError with every fault. `name` and `reading` override the plant table."""
    findings = Findings()
    source_name, entries = open_source(source, format, findings)
    encoding = read_conventions({}, reading or {}, findings).encoding
    found = _Found(Catalogue(entries, encoding, findings), findings)
    records = Records(
        found.tables, read_conventions(found.settings, reading or {}, findings), findings
    )
    settings = read_settings(found.settings, records, _default_name(source_name))
    if name is not None:
        column = replace(SETTINGS["name"], required=True)
        settings = replace(settings, name=read_cell(column, name, settings))
    rows: dict[str, Any] = {
        table: records.rows(TABLES[table], listing, settings)
        for table, listing in found.tables.items()
    }
    plant = with_implied(Plant(settings=settings, **rows))
    _check(plant, found, records, findings)
    if set_aside_misfits(found.tables, rows, records.failed, findings):
        plant = with_implied(Plant(settings=settings, **rows))
    findings.raise_faults()
    findings.add(*map(found.fault, excesses(plant)))
    findings.raise_faults()
    if not any(rows.values()):
        needed = "A schedule needs routings and orders, and a layout needs flows."
        raise InputError(f"No table with rows was found. {needed}", *findings.notes)
    notes = [*findings.notes, *(str(found.fault(caution)) for caution in cautions(plant))]
    return Reading(plant, tuple(dict.fromkeys(notes)))


def is_read_with(source: Path, file: Path) -> bool:
    """Whether the file is the source, or would be one of the tables in its folder."""
    found, origin = Path(os.path.realpath(file)), Path(os.path.realpath(source))
    is_table = file.suffix.lower() in (".csv", ".xlsx") and table_named(file.stem) is not None
    return (found == origin and found.exists()) or (found.parent == origin and is_table)


class _Found:
    """The listings of a source, and the tables in it that are not fit to check others against."""

    def __init__(self, catalogue: Catalogue, findings: Findings) -> None:
        self.settings: dict[str, Listing] = {}
        self.tables: dict[str, Listing] = {}
        self.unread = {*catalogue.tables, *catalogue.misspelt}
        for name in catalogue.tables:
            with findings.collecting():
                sheet, own = catalogue.sheet(name), catalogue.own_headings(name)
                if name == "plant":
                    self.settings = setting_listings(sheet, own, findings)
                else:
                    self.tables[name] = find_listing(sheet, TABLES[name], own, findings)
                if name == "plant" or not self.tables[name].lacks(TABLES[name]):
                    self.unread.remove(name)
            if name in self.unread and name in TABLES and TABLES[name].later:
                self.tables.pop(name, None)
                set_aside(name, catalogue.file(name), None, findings)

    def fault(self, flaw: Flaw) -> Fault:
        """The flaw with its place in the source."""
        if flaw.table == "plant" and (listing := self.settings.get(flaw.column or "")):
            return listing.fault(flaw.cause, 0, flaw.column)
        listing = self.tables.get(flaw.table)
        if listing is None or not listing.rows:
            return Fault(flaw.cause)
        if flaw.twin is None or flaw.row is None:
            return listing.fault(flaw.cause, flaw.row, flaw.column)
        both = f"Rows {listing.rows[flaw.twin]} and {listing.rows[flaw.row]}"
        key = [column for column in TABLES[flaw.table].key if column in listing.columns]
        return listing.fault(flaw.cause.replace("Two rows", both, 1), flaw.row, key[-1])


def _default_name(source_name: str) -> str:
    printable = shown(source_name, limits.NAME_LENGTH - len("...")).replace("\ufffd", "_")
    name: str = read_cell(SETTINGS["name"], printable.lstrip("#"), Settings())
    return name


def _check(plant: Plant, found: _Found, records: Records, findings: Findings) -> None:
    """Adds the plant's flaws to the faults, less those that only follow from one."""
    unread = found.unread | {
        table
        for table, column in records.failed
        if DEFINED_IN.get(column) == table
        or (table, column) in (("plant", "start"), ("routings", "part"))
    }
    for flaw in flaws(plant, unread):
        if flaw.twin is not None:
            failed = (records.failed.get((flaw.table, c), ()) for c in TABLES[flaw.table].key)
            if flaw.table in found.unread or any(flaw.row in r or flaw.twin in r for r in failed):
                continue
        findings.add(found.fault(flaw))
