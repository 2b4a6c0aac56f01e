"""Reads a plant: sources to sheets, sheets to listings, listings to rows, and then the checks."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from planner.formats.catalogue import Catalogue
from planner.formats.files.sources import Source, open_source
from planner.formats.listings import find_listing
from planner.formats.records import Records
from planner.formats.settings import read_conventions, read_settings, setting_listings
from planner.formats.sheets import Findings, Listing
from planner.formats.values.cells import read_cell
from planner.formats.values.words import shown
from planner.model import limits
from planner.model.errors import Fault, InputError
from planner.model.names import DEFINED_IN, with_implied
from planner.model.plant import Plant
from planner.model.tables import SETTINGS, TABLES, Settings
from planner.model.validate import Flaw, cautions, flaws


@dataclass(frozen=True)
class Reading:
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
    conventions = read_conventions({}, reading or {}, findings)
    findings.raise_faults()
    catalogue = Catalogue(entries, conventions.encoding, findings)
    unread = set(catalogue.tables)
    stated: dict[str, Listing] = {}
    listings: dict[str, Listing] = {}
    for table in catalogue.tables:
        with findings.collecting():
            sheet, own = catalogue.sheet(table), catalogue.own_headings(table)
            if table == "plant":
                stated = setting_listings(sheet, own, findings)
                unread.remove(table)
            else:
                listings[table] = find_listing(sheet, TABLES[table], own, findings)
                unread -= {table} if _is_whole(table, listings[table]) else set()

    records = Records(listings, read_conventions(stated, reading or {}, findings), findings)
    default_name = read_cell(
        SETTINGS["name"],
        shown(source_name, limits.NAME_LENGTH - 3).replace("\ufffd", "_"),
        Settings(),
    )
    settings = read_settings(stated, records, default_name)
    if name is not None:
        settings = replace(
            settings, name=read_cell(replace(SETTINGS["name"], required=True), name, settings)
        )
    rows = {table: records.rows(TABLES[table], listings[table], settings) for table in listings}
    plant = with_implied(Plant(settings=settings, **rows))  # type: ignore[arg-type]

    unread |= catalogue.misspelt | {
        table
        for table, column in records.failed
        if DEFINED_IN.get(column) == table or (table, column) == ("plant", "start")
    }
    for flaw in flaws(plant, unread):
        if not _follows_from_fault(flaw, records, unread):
            findings.add(_placed(flaw, listings, stated))
    findings.raise_faults()
    if not any(rows.values()):
        raise InputError(
            "No table with rows was found. A schedule needs routings and orders, and a layout needs flows.",
            *findings.notes,
        )
    notes = [*findings.notes, *(str(_placed(c, listings, stated)) for c in cautions(plant))]
    return Reading(plant, tuple(dict.fromkeys(notes)))


def _is_whole(table: str, listing: Listing) -> bool:
    required = (name for name, column in TABLES[table].columns.items() if column.required)
    return not listing.rows or all(name in listing.columns for name in required)


def _follows_from_fault(flaw: Flaw, records: Records, unread: set[str]) -> bool:
    """Two rows may seem to share a key only because a part of it could not be read."""
    if flaw.twin is None:
        return False
    failed = (records.failed.get((flaw.table, column), ()) for column in TABLES[flaw.table].key)
    return flaw.table in unread or any(flaw.row in rows or flaw.twin in rows for rows in failed)


def _placed(flaw: Flaw, listings: Mapping[str, Listing], stated: Mapping[str, Listing]) -> Fault:
    if flaw.table == "plant" and flaw.column in stated:
        return stated[flaw.column].fault(flaw.cause, 0, flaw.column)
    listing = listings.get(flaw.table)
    if listing is None or not listing.rows:
        return Fault(flaw.cause)
    if flaw.twin is None or flaw.row is None:
        return listing.fault(flaw.cause, flaw.row, flaw.column)
    both = f"Rows {listing.rows[flaw.twin]} and {listing.rows[flaw.row]}"
    return listing.fault(
        flaw.cause.replace("Two rows", both, 1), flaw.row, TABLES[flaw.table].key[-1]
    )
