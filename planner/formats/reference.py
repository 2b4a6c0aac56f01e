"""Describes the tables from their declaration, for the manual and for the template."""

from collections.abc import Iterable, Iterator

from planner.formats.headings import ALL_TABLES
from planner.formats.template import EXAMPLE, SAMPLE_CELLS
from planner.formats.values.conventions import CONVENTIONS
from planner.formats.values.spelling import cell_text
from planner.formats.vocabulary import COLUMN_WORDS, TABLE_WORDS
from planner.model.columns import Column, Holds, Table
from planner.model.names import DEFINED_IN
from planner.model.tables import SETTINGS

#: What each kind of column holds, and a sample.
_KINDS = {
    Holds.NAME: ("A name", ""),
    Holds.CHOICE: ("One of", ""),
    Holds.CHOICES: ("none, or some of", ""),
    Holds.WHOLE: ("A whole number", "2"),
    Holds.COUNT: ("A whole number from 1", "10"),
    Holds.NUMBER: ("A number", "12.5"),
    Holds.AMOUNT: ("A number from 0", "20"),
    Holds.POSITIVE: ("A number above 0", "60"),
    Holds.DURATION: ("A duration", "90 s"),
    Holds.INSTANT: ("A date and time, or a number", "2027-01-15 14:30"),
    Holds.DEADLINE: ("A date and time, or a number", "2027-01-15"),
    Holds.DATE_TIME: ("A date and time", "2027-01-04 06:00"),
    Holds.TIME_OF_DAY: ("A time of day, up to 24:00", "06:00"),
    Holds.DAYS: ("Days of the week", "Mon-Fri"),
    Holds.TIMEZONE: ("A time zone", "Europe/London"),
    Holds.RANK: ("A position", "first"),
    Holds.BLOCK: ("A block", "B2"),
    Holds.BLOCKS: ("Ranges of blocks", "A1:C4"),
    Holds.SHAPE: ("A shape", "XX./XOX"),
    Holds.TURNS: ("Some of 0, 90, 180, 270", "0 180"),
}

_INTRODUCTION = """\
<!-- Made by `python -m planner.formats > docs/tables.md`. Edit the declarations. -->

# Input tables

A plant is a workbook with a sheet for each table, or a folder or zip with a CSV file for each.
A schedule needs `routings` and `orders`. A layout needs `flows`, or `routings` with `demand` or
`orders`. Every other table is optional, and an empty one counts as left out.

```sh
planner template plant.xlsx
planner check plant.xlsx
```

The template holds a small shop to type over. [Reading files](reading.md) lists the spellings that
are understood, and [Limits](limits.md) the largest sizes.

- **Bold** columns are required. A blank cell takes its column's default.
- A *name* is text, so `007` and `7` differ, and so do `Saw` and `saw`.
- A *duration* is a number in the plant's `time_unit`, or has its own: `90 s`, `1.5 h`, `2:30`.
- A *date and time* is in the plant's zone, and a number in its place counts from `start`. A bare
  date is the beginning of that day, except that a `due` date is its end.
- A table's *key* tells its rows apart, and is how a scenario names a row.
- If `facilities` or `parts` is left out, the names that the other tables use make it up, and
  `distances` does the same for `locations`. If it is given, any other name is an error,
  except in the tables of [material](material.md).
"""


def describe(column: Column) -> str:
    """What a column holds, and its default, in a sentence or two."""
    text = _KINDS[column.holds][0]
    if column.refers and not column.lax:
        text += f" from {' or '.join(dict.fromkeys(DEFINED_IN[sort] for sort in column.refers))}"
    elif column.choices:
        text += f": {', '.join(column.choices)}"
    has_default = column.default is not None and column.holds is not Holds.NAME
    return f"{text}. Blank is {cell_text(column, column.default)}." if has_default else f"{text}."


def example_of(table: Table, column: Column) -> str:
    rows = EXAMPLE.get(table.name, [])
    used = [row.get(column.name) for row in ([rows] if isinstance(rows, dict) else rows)]
    samples = (SAMPLE_CELLS.get(f"{table.name}.{column.name}"), SAMPLE_CELLS.get(column.name))
    return str(next(filter(None, (*used, *samples, *column.choices, _KINDS[column.holds][1]))))


def reference_page() -> str:
    sections = ("\n".join(_section(table)) for table in ALL_TABLES.values())
    return "\n".join([_INTRODUCTION, *sections])


def _section(table: Table) -> Iterator[str]:
    yield from (f"## `{table.name}`", "", table.help, "")
    if table.name == "plant":
        yield from _columns(table, SETTINGS.values(), "Setting")
        yield from ("These say how to read the files, and are not part of the plant:", "")
        yield from _columns(table, CONVENTIONS.values(), "Setting")
        return
    facts = [f"Key: {', '.join(f'`{name}`' for name in table.key)}."]
    facts += ["Rows may share a key."] * table.repeats
    facts += ["It may be a from-to chart."] * bool(table.chart)
    if table.name in TABLE_WORDS:
        facts.append(f"Also called: {TABLE_WORDS[table.name]}.")
    yield from (" ".join(facts), "")
    yield from _columns(table, table.columns.values(), "Column")


def _columns(table: Table, columns: Iterable[Column], title: str) -> Iterator[str]:
    yield from (f"| {title} | Meaning | Holds | Example | Also called |", "|---|---|---|---|---|")
    for column in columns:
        name = f"**`{column.name}`**" if column.required else f"`{column.name}`"
        words = COLUMN_WORDS.get(f"{table.name}.{column.name}") or COLUMN_WORDS.get(column.name, "")
        cells = (
            name,
            column.help,
            describe(column),
            f"`{example_of(table, column)}`",
            words.replace(" |", ","),
        )
        yield f"| {' | '.join(cells)} |"
    yield ""
