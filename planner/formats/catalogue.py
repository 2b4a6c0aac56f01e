"""Decides which file or sheet is which table, with the user's own words for them."""

from collections.abc import Sequence
from contextlib import suppress

from planner.formats.header import report_unknown
from planner.formats.headings import (
    ALL_TABLES,
    HEADINGS,
    IGNORE,
    key,
    match,
    table_named,
)
from planner.formats.listings import find_listing
from planner.formats.settings import read_conventions, setting_listings
from planner.formats.sheets import Entry, Findings, Sheet
from planner.formats.values.words import is_blank, plain, quoted, text_of
from planner.model.errors import Fault, InputError, did_you_mean

#: The sheet of the template that explains the others.
HELP_SHEET = "read me"


class Catalogue:
    def __init__(self, entries: Sequence[Entry], encoding: str | None, findings: Findings) -> None:
        self._findings = findings
        self._encoding = encoding or self._stated_encoding(entries)
        #: What each of the user's headings means, by the table that it is in, or None for any.
        self._own: dict[str | None, dict[str, str]] = {None: {}}
        for entry in entries:
            if table_named(entry.name) == HEADINGS.name:
                with findings.collecting():
                    self._learn(entry.load(self._encoding))
        self._entries: dict[str, Entry] = {}
        #: The tables that seem to be there under a misspelt name.
        self.misspelt: set[str] = set()
        # A sheet with a table's own name goes before one that only has a usual word for it.
        ranked = sorted(entries, key=lambda entry: not self._is_exact(entry))
        for entry in [entry for entry in ranked if not self._place(entry)]:
            self._unknown(entry)
        self.tables = [name for name in ALL_TABLES if name in self._entries]

    def sheet(self, table: str) -> Sheet:
        return self._entries[table].load(self._encoding)

    def file(self, table: str) -> str:
        return self._entries[table].file

    def own_headings(self, table: str) -> dict[str, str]:
        return self._own[None] | self._own.get(table, {})

    def _stated_encoding(self, entries: Sequence[Entry]) -> str | None:
        """The plant table names its own encoding, in letters that every code page shares."""
        for entry in entries:
            if table_named(entry.name) == "plant" and entry.is_text:
                with suppress(InputError):  # The faults come when the table is read in earnest.
                    stated = setting_listings(entry.load("latin-1"), {}, Findings())
                    return read_conventions(stated, {}, Findings()).encoding
        return None

    def _learn(self, sheet: Sheet) -> None:
        listing = find_listing(sheet, HEADINGS, {}, self._findings)
        if not {"heading", "means"} <= set(listing.columns):
            return
        for index in range(len(listing.rows)):
            row = {name: cells.values[index] for name, cells in listing.columns.items()}
            where, means = row.get("table"), plain(text_of(row["means"]))
            table = None if is_blank(where) else table_named(text_of(where))
            tables = [ALL_TABLES[table]] if table else ALL_TABLES.values()
            if table is None and not is_blank(where):
                cause = f"{quoted(where)} is not a table.{did_you_mean(text_of(where), ALL_TABLES)}"
                self._findings.add(listing.fault(cause, index, "table"))
            elif is_blank(row["heading"]):
                self._findings.add(listing.fault("A value is required.", index, "heading"))
            elif means == IGNORE or table_named(means) or any(match(means, t, {}) for t in tables):
                self._own.setdefault(table, {})[key(row["heading"])] = means
            else:
                known = [*(name for t in tables for name in t.columns), *ALL_TABLES, IGNORE]
                cause = f"{quoted(means)} is not a column or a table.{did_you_mean(means, known)}"
                self._findings.add(listing.fault(cause, index, "means"))

    def _table_of(self, entry: Entry) -> str | None:
        means = self._own[None].get(key(entry.name), "")
        # "Artikel means part" is about a column, but serves for a sheet of parts as well.
        return IGNORE if means == IGNORE else table_named(means) or table_named(entry.name)

    def _is_exact(self, entry: Entry) -> bool:
        return key(entry.name) in self._own[None] or key(entry.name) == key(self._table_of(entry))

    def _place(self, entry: Entry) -> bool:
        """Whether the entry's name is known."""
        table = self._table_of(entry)
        if table is None:
            return key(entry.name) == key(HELP_SHEET)
        if table in (IGNORE, HEADINGS.name):
            return True
        first = self._entries.setdefault(table, entry)
        if first is entry:
            if key(entry.name) != key(table):
                self._findings.note(f"Read as {table}.", entry.file)
        elif self._is_exact(first) and not self._is_exact(entry):
            self._findings.note(f"Not read, as {first.file} gives the {table}.", entry.file)
        else:
            way_out = "Keep one, or map the other to ignore in a headings table."
            self._findings.add(
                Fault(f"This and {first.file} both give the {table}. {way_out}", entry.file)
            )
        return True

    def _unknown(self, entry: Entry) -> None:
        absent = {name: each for name, each in ALL_TABLES.items() if name not in self._entries}
        unknown = Fault(f"{quoted(entry.name)} is not a table", entry.file)
        if slip := report_unknown(unknown, entry.name, absent, self._findings):
            self.misspelt.add(slip)
