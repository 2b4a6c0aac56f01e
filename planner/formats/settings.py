"""Reads the `plant` table: as rows of setting and value, or as one row under the settings' names."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from planner.formats.header import RESEMBLANCE, SLIP, Header
from planner.formats.headings import IGNORE, PLANT, match, near_miss
from planner.formats.listings import filled_lines, find_listing
from planner.formats.records import Records
from planner.formats.sheets import Cells, Findings, Listing, Sheet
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


def setting_listings(
    sheet: Sheet, own: Mapping[str, str], findings: Findings
) -> dict[str, Listing]:
    """Each setting that is given, as a listing with one cell."""
    listings: dict[str, Listing] = {}
    for row, name, value in _pairs(sheet, own, findings):
        found = match(name, _ALL, own)
        if found is None:
            _unknown(sheet, row, name, findings)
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
            cells: Cells = listing.columns[setting]
            value: Any = records.values("plant", SETTINGS[setting], listing, cells, settings)[0]
            settings = replace(settings, **{setting: value})
    return settings


def _pairs(
    sheet: Sheet, own: Mapping[str, str], findings: Findings
) -> list[tuple[int, object, object]]:
    lines = filled_lines(sheet)
    if len(lines) == 2 and sum(bool(match(cell, _ALL, own)) for cell in lines[0][1][:50]) > 1:
        (_, names), (row, values) = lines
        return [(row, *pair) for pair in zip(names, values, strict=False) if not is_blank(pair[0])]
    headed = any(
        m and m.column == "value"
        for _, row in lines[:40]
        for m in (match(c, PLANT, own) for c in row[:50])
    )
    if not headed:
        rows = [(number, [cell for cell in row if not is_blank(cell)]) for number, row in lines]
        for number, cells in rows:
            if len(cells) > 2:
                findings.add(
                    Fault("A row must have one setting and one value.", sheet.file, number)
                )
        return [(number, cells[0], [*cells, None][1]) for number, cells in rows]
    listing = find_listing(sheet, PLANT, own, findings)
    if set(listing.columns) != set(PLANT.columns):
        return []
    names, values = (list(listing.columns[name].values) for name in PLANT.columns)
    return list(zip(listing.rows, names, values, strict=True))


def _unknown(sheet: Sheet, row: int, name: object, findings: Findings) -> None:
    close = near_miss(name, _ALL.columns, RESEMBLANCE)
    hint = f' Did you mean "{close}"?' if close else ""
    if near_miss(name, _ALL.columns, SLIP):
        findings.add(Fault(f"{quoted(name)} is not a setting.{hint}", sheet.file, row, "setting"))
    else:
        findings.note(f"{quoted(name)} is not a setting, and is not read.{hint}", sheet.file, row)


def _codec(name: str) -> str:
    try:
        codec = codecs.lookup(name).name
        if (
            (b"a,b\n".decode(codec, "replace") == "a,b\n"
            and "escape" not in codec)
            or codec.startswith(("utf-16", "utf-32"))
        ):
            # Windows writes characters that are not in the standards that these two name.
            return {"shift_jis": "cp932", "gb2312": "gbk"}.get(codec, codec)
    except (LookupError, ValueError):
        pass
    raise InputError(
        f"{quoted(name)} is not an encoding. Write it like cp1252, cp1250, cp1251, cp932 or gbk."
    )
