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
    counts = Counter(
        (table, change) for table, change, _ in dict.fromkeys(map(_row_of, differences))
    )
    tables: dict[str, list[str]] = {}
    for (table, change), rows in counts.items():
        tables.setdefault(table, []).append(
            change if change == "reordered" else f"{rows:,} {change}"
        )
    lead = "; ".join(f"{table} {', '.join(changes)}" for table, changes in tables.items())
    return Section(
        heading,
        ("Table", "Row", "Change"),
        [(each.table, each.key, _told(each)) for each in differences],
        lead=f"In {lead}." if lead else "Nothing differs.",
    )


def _row_of(difference: Difference) -> tuple[str, str, tuple[str, str | None]]:
    """A row with several changed cells counts once, and each setting counts as a row."""
    setting = None if difference.key else difference.column
    return difference.table, difference.change, (difference.key, setting)


def _told(each: Difference) -> str:
    if each.change == "changed":
        return f"{each.column}: {each.before or 'blank'} -> {each.after or 'blank'}"
    if each.change == "reordered":
        return "the rows are in another order"
    cells = each.after or each.before
    return f"{each.change}: {cells}" if cells else each.change
