"""An answer in words and tables, which a terminal and a page show alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from planner.report.answers.chart import Chart
from planner.report.summary import Fact


@dataclass(frozen=True)
class Cell:
    """A table's cell that is more than text. `gauge` is a percentage to draw beside it."""

    text: str
    tone: Literal["good", "alarm"] | None = None
    link: Literal["run", "order"] | None = None
    gauge: float | None = None

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Section:
    """A table. `numbers` are the columns set to the right, and a `whole` one is never cut short."""

    heading: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str | Cell]]
    numbers: Sequence[int] = ()
    lead: str = ""
    whole: bool = False


@dataclass(frozen=True, kw_only=True)
class Digest:
    title: str
    subtitle: str = ""
    facts: Sequence[Fact] = ()
    notes: Sequence[str] = ()
    charts: Sequence[Chart] = ()
    sections: Sequence[Section] = ()

    def html(self) -> str:
        """A page that needs no other file."""
        from planner.report.pages import page

        return page("report/digest.html", title=self.title, digest=self)
