"""Reads the `plant` table: rows of setting and value, or one row under the settings' names."""

import codecs
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import zip_longest

from planner.formats.header import Header, report_unknown
from planner.formats.headings import IGNORE, PLANT, match
from planner.formats.listings import filled_lines, find_header, find_listing
from planner.formats.records import Records
from planner.formats.sheets import Field, Findings, Listing, Sheet
from planner.formats.values.cells import read_cell
from planner.formats.values.conventions import CONVENTIONS, Conventions
from planner.formats.values.words import is_blank, quoted
from planner.model.columns import Table
from planner.model.errors import Fault, InputError, not_one_of
from planner.model.tables import SETTINGS, Settings


@dataclass(frozen=True, kw_only=True)
class _EverySetting(Settings, Conventions):
    """All that the plant table may hold."""


_ALL = Table("plant", _EverySetting, ())
#: Python also has codecs that are no character sets, such as zlib and unicode-escape.
_CODECS = re.compile("ascii|big5|cp|euc|gb|iso|koi8|mac|shift|tis|utf-(8|16|32)")
_WINDOWS_SUPERSETS = {"shift_jis": "cp932", "gb2312": "gbk"}


def setting_listings(
    sheet: Sheet, own: Mapping[str, str], findings: Findings
) -> dict[str, Listing]:
    """Each setting that is given, as a listing with one cell."""
    listings: dict[str, Listing] = {}
    for row, name, value in _pairs(sheet, own, findings):
        found = match(name, _ALL, own)
        if found is None:
            unknown = Fault(f"{quoted(name)} is not a setting", sheet.file, row)
            report_unknown(unknown, name, _ALL.columns, findings)
        elif found.column in listings:
            first = listings[found.column].rows[0]
            cause = f"{found.column} is set in row {first} too. Remove one of the two."
            findings.add(Fault(cause, sheet.file, row))
        elif found.column != IGNORE and not is_blank(value):
            header = Header(sheet, row, _ALL, own, findings)
            cells = header.cells(_ALL.columns[found.column], name, found.unit, [value])
            listings[found.column] = Listing(sheet, [row], {found.column: cells})
    return listings


def read_conventions(
    listings: Mapping[str, Listing], given: Mapping[str, str], findings: Findings
) -> Conventions:
    """The reading settings of the plant table, unless they are `given` by the caller."""
    values = {}
    for name in given.keys() - CONVENTIONS.keys():
        findings.add(Fault(not_one_of(name, "a reading setting", CONVENTIONS)))
    for name, column in CONVENTIONS.items():
        listing = None if given.get(name) else listings.get(name)
        try:
            value = read_cell(
                column, listing.columns[name].values[0] if listing else given.get(name), Settings()
            )
            values[name] = _codec(value) if value and name == "encoding" else value
        except InputError as error:
            cause = error.faults[0].cause
            findings.add(listing.fault(cause, 0, name) if listing else Fault(cause, column=name))
    return Conventions(**values)


def read_settings(listings: Mapping[str, Listing], records: Records, name: str) -> Settings:
    settings = Settings(name=name)
    # The unit and the zone come first, as other settings are read in them.
    for setting in dict.fromkeys(("time_unit", "timezone", *SETTINGS)):
        if listing := listings.get(setting):
            (value,) = records.values("plant", Field(listing, SETTINGS[setting]), settings)
            settings = replace(settings, **{setting: value})
    return settings


def _pairs(
    sheet: Sheet, own: Mapping[str, str], findings: Findings
) -> list[tuple[int, object, object]]:
    """The row, name and value of each setting."""
    lines = filled_lines(sheet)
    if "value" in find_header(lines, PLANT, own)[1]:
        listing = find_listing(sheet, PLANT, own, findings)
        if not listing.rows or listing.lacks(PLANT):
            return []
        names, values = (listing.columns[name].values for name in PLANT.columns)
        return list(zip(listing.rows, names, values, strict=True))
    if len(lines) == 2 and len(find_header(lines[:1], _ALL, own)[1]) > 1:
        (_, names), (row, values) = lines
        return [(row, *pair) for pair in zip_longest(names, values) if not all(map(is_blank, pair))]
    pairs = []
    for row, cells in lines:
        name, *rest = (cell for cell in cells if not is_blank(cell))
        pairs.append((row, name, rest[0] if rest else None))
        if len(rest) > 1:
            findings.add(Fault("A row must have one setting and one value.", sheet.file, row))
    return pairs


def _codec(name: str) -> str:
    with suppress(LookupError, ValueError):
        codec = codecs.lookup(name).name
        if _CODECS.match(codec):
            return _WINDOWS_SUPERSETS.get(codec, codec)
    examples = "cp1252, cp1250, cp1251, cp932 or gbk"
    raise InputError(f"{quoted(name)} is not an encoding. Write it like {examples}.")
