"""What a run has to tell its reader, as data. `report/notes` has each kind's sentence.

To add a kind, make it with `info`, `warning` or `error` where the fact is known, and give it a
sentence there. Kinds are stored, so a released one keeps its name and its facts.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

#: `info` explains the plan, `warning` asks for a look at the input, `error` says why there is none.
Severity = Literal["info", "warning", "error"]
#: Instants and durations are in the plant's unit, as in a plan's rows.
Fact = str | int | float | tuple[str, ...] | None


@dataclass(frozen=True, slots=True)
class RowKey:
    """Names the rows of an input table, or of one of the plan's lists, that have these cells."""

    table: str
    key: Mapping[str, str | int]


@dataclass(frozen=True, slots=True)
class Note:
    """Dots make families of kinds: `freeze.thawed.closed` is a `freeze.thawed`."""

    kind: str
    severity: Severity
    rows: tuple[RowKey, ...] = ()
    facts: Mapping[str, Fact] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "facts", _plain(self.facts))

    def is_a(self, family: str) -> bool:
        return f"{self.kind}.".startswith(f"{family}.")

    @property
    def step(self) -> tuple[str, int] | None:
        """The order and step that it is about, if its first row names them."""
        key = self.rows[0].key if self.rows else {}
        return (str(key["order"]), int(key["step"])) if {"order", "step"} <= key.keys() else None


def info(kind: str, /, *rows: RowKey, **facts: Fact) -> Note:
    return Note(kind, "info", rows, facts)


def warning(kind: str, /, *rows: RowKey, **facts: Fact) -> Note:
    return Note(kind, "warning", rows, facts)


def error(kind: str, /, *rows: RowKey, **facts: Fact) -> Note:
    return Note(kind, "error", rows, facts)


def row_key(table: str, /, **key: str | int) -> RowKey:
    return RowKey(table, _plain(key))


def row_keys(table: str, column: str, names: Iterable[str]) -> list[RowKey]:
    return [RowKey(table, {column: name}) for name in names]


def left_out_by(notes: Iterable[Note]) -> tuple[str, ...]:
    """The orders that these notes leave out of a plan."""
    rows = (row for note in notes if note.is_a("left_out") for row in note.rows)
    return tuple(dict.fromkeys(str(row.key["order"]) for row in rows))


def as_text(sentence: str) -> Note:
    """A note of which only the words are known, as the first release stored them."""
    return info("text", text=sentence)


def _plain(values: Mapping[str, Any]) -> dict[str, Any]:
    """Solvers have NumPy's numbers and JSON has lists, but a note must read back as it was."""
    return {
        name: tuple(each)
        if isinstance(each, list)
        else each.item()
        if hasattr(each, "item")
        else each
        for name, each in values.items()
    }
