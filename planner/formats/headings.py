"""Recognises the names of tables and the headings of columns, however they are spelled."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache, lru_cache
from typing import Annotated, NamedTuple

from planner.formats.values.numbers import UNITS
from planner.formats.values.words import plain, shown
from planner.formats.vocabulary import COLUMN_WORDS, TABLE_WORDS
from planner.model.columns import Column, Holds, Table
from planner.model.tables import TABLES


@dataclass(frozen=True, kw_only=True)
class Setting:
    """Facts about the whole plant, as rows of setting and value."""

    setting: Annotated[str, Column(Holds.NAME, "The setting's name.")]
    value: Annotated[str, Column(Holds.NAME, "Its value.")]


@dataclass(frozen=True, kw_only=True)
class Heading:
    """Your own words for tables and columns, so that an export can be read as it is."""

    table: Annotated[str | None, Column(Holds.NAME, "The table it is in. Blank is any.")] = None
    heading: Annotated[str, Column(Holds.NAME, "A heading, or the name of a sheet or file.")]
    means: Annotated[str, Column(Holds.NAME, "The column or table that it stands for, or ignore.")]


PLANT = Table("plant", Setting, ("setting",))
HEADINGS = Table("headings", Heading, ("table", "heading"))
ALL_TABLES = {PLANT.name: PLANT, **TABLES, HEADINGS.name: HEADINGS}
IGNORE = "ignore"
#: How sure a match is, surest first.
MAPPED, EXACT, USUAL, LOOSE = range(4)

_ENDING = re.compile(r"(.+?)[ _.-]*(?:no|nr|num|number|id|code|name|#)\.?")
_BRACKETS = re.compile(r"(.*?) ?[(\[] ?(?:in )?([^()\[\]]*?) ?[)\]] ?[*:]?")
_LAST_WORD = re.compile(r"(.+?)(?:[ _]in)?[ _,/]+([a-z]+)\.?")
_PER_PIECE = re.compile(r"(.+?)(?: ?/ ?|[ _]per[ _])(?:pc|piece|part|unit)")
_GENERIC = ("name", "id", "code", "no", "number")


class Match(NamedTuple):
    column: str
    rank: int
    #: What the heading has in brackets, or the unit of time that it ends with.
    unit: str | None = None


def key(text: object) -> str:
    """What is left of a heading without its case, spacing and plural."""
    letters = re.sub(r"[\W_]", "", plain(shown(text, 200)))
    return re.sub("ies$", "y", letters) if letters.endswith("ies") else letters.removesuffix("s")


def table_named(name: str) -> str | None:
    return _table_keys().get(key(name))


def is_heading(text: str) -> bool:
    """Whether the text is a heading of any table."""
    return any(spelling in _every_key() for spelling, _, _ in _spellings(shown(text, 200)))


def match(cell: object, table: Table, own: Mapping[str, str]) -> Match | None:
    """The column that a heading stands for. `own` maps the keys of the user's headings."""
    if not isinstance(cell, str):
        return None
    spellings = _spellings(shown(cell, 200))
    known = column_keys(table)
    for spelling, _, _ in spellings:
        if (means := own.get(spelling)) == IGNORE:
            return Match(IGNORE, MAPPED)
        if means and (meant := match(means, table, {})):
            return Match(meant.column, MAPPED, meant.unit or spellings[-1][2])
    for spelling, least, unit in spellings:
        if spelling in known:
            column, rank = known[spelling]
            return Match(column, max(rank, least), unit)
    return None


def near_miss(text: object, names: Iterable[str], cutoff: float) -> str | None:
    """The name that a heading may be a misspelling of."""
    by_key = {key(name): name for name in names}
    bare = _BRACKETS.sub(r"\1", shown(text, 200))
    close = get_close_matches(key(bare), by_key, n=1, cutoff=cutoff)
    return by_key[close[0]] if close else None


@cache
def column_keys(table: Table) -> dict[str, tuple[str, int]]:
    """The column and the rank of each key that is known in a table."""
    found = [(EXACT, name, name) for name in table.columns]
    for name in table.columns:
        words = COLUMN_WORDS.get(f"{table.name}.{name}") or COLUMN_WORDS.get(name, "")
        for rank, listed in zip((USUAL, LOOSE), words.split(" | "), strict=False):
            found += [(rank, word, name) for word in listed.split(", ") if word]
    if len(table.key) == 1:
        found += [(LOOSE, word, table.key[0]) for word in _GENERIC]
    return {key(word): (name, rank) for rank, word, name in sorted(found, reverse=True)}


@lru_cache(maxsize=4096)
def _spellings(heading: str) -> tuple[tuple[str, int, str | None], ...]:
    """The keys that a heading may have, each with the best rank it can give, and with its unit."""
    text, unit = plain(re.sub("(?<=[a-z])(?=[A-Z])", " ", heading)), None
    found: list[tuple[str, int, str | None]] = []
    if bracketed := _BRACKETS.fullmatch(text):
        if bracketed[2] != "s":  # "Time (s)" is not the plural "times".
            found.append((key(text), EXACT, None))
        text, unit = bracketed[1], bracketed[2] or None
    elif (last := _LAST_WORD.fullmatch(text)) and last[2] in UNITS:
        if last[2] != "s":
            found.append((key(text), EXACT, None))
        text, unit = last[1], last[2]
    if per_piece := _PER_PIECE.fullmatch(text):
        text, unit = per_piece[1], f"{unit or ''}/piece"
    found.append((key(text), EXACT, unit))
    if ending := _ENDING.fullmatch(text):
        # Where "Part No" and "Part Name" stand side by side, other tables use the number.
        found.append((key(ending[1]), LOOSE if text.endswith("name") else USUAL, unit))
    return tuple(found)


@cache
def _table_keys() -> dict[str, str]:
    words = {word: name for name, listed in TABLE_WORDS.items() for word in listed.split(", ")}
    return {key(word): name for word, name in (words | {n: n for n in ALL_TABLES}).items()}


@cache
def _every_key() -> frozenset[str]:
    return frozenset(known for table in ALL_TABLES.values() for known in column_keys(table))
