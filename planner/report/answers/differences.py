"""What differs between two sets of inputs."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from planner.report.answers.digest import Digest, Section


@dataclass(frozen=True)
class Difference:
    """A changed cell, or a whole row that was added or removed. Values are as they are typed."""

    table: str
    key: str
    change: Literal["added", "removed", "changed", "reordered"]
    column: str | None = None
    before: str | None = None
    after: str | None = None


@dataclass(frozen=True)
class RevisionDifferences:
    plant: str
    before: int
    after: int
    differences: tuple[Difference, ...]

    def digest(self) -> Digest:
        title = f"{self.plant}: from revision {self.before} to {self.after}"
        return Digest(title=title, sections=[differences_section("Changes", self.differences)])


def differences_section(heading: str, differences: Sequence[Difference]) -> Section:
    """A row's changed cells share a line. Each setting has its own."""
    rows: dict[tuple[str, str, str, str | None], list[str]] = {}
    for each in differences:
        setting = None if each.key else each.column
        rows.setdefault((each.table, each.change, each.key, setting), []).append(_told(each))
    tables: dict[str, list[str]] = {}
    for (table, change), count in Counter(row[:2] for row in rows).items():
        tables.setdefault(table, []).append(f"{count:,} " * (change != "reordered") + change)
    lead = "; ".join(f"{table}: {', '.join(changes)}" for table, changes in tables.items())
    return Section(
        heading,
        ("Table", "Row", "Change"),
        [(table, key, "; ".join(told)) for (table, _, key, _), told in rows.items()],
        lead=f"{lead.capitalize()}." if lead else "Nothing differs.",
    )


def _told(each: Difference) -> str:
    if each.change == "changed":
        return f"{each.column} {each.before or 'blank'} -> {each.after or 'blank'}"
    if each.change == "reordered":
        return "the rows are in another order"
    cells = each.after or each.before
    return f"{each.change}: {cells}" if cells else each.change
