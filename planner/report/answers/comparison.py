"""Runs side by side, each set against the first."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from planner.report.answers.differences import Difference, differences_section
from planner.report.answers.digest import Cell, Digest, Section
from planner.report.answers.figures import Figures, all_metrics, leading_metrics
from planner.report.answers.moves import MovedFacility, MovedOperation, OrderChange
from planner.report.summary import Fact
from planner.report.wording import Wording, count, label

#: The metrics of which less is better. The others are neither good nor bad by themselves.
_LESS_IS_BETTER = ("tardiness", "late_orders", "makespan", "flow_time", "cost", "regret")


@dataclass(frozen=True, kw_only=True)
class Contrast:
    """One run against the first. Instants are on the first run's clock."""

    run: int
    #: Each metric less the first run's.
    metrics: dict[str, float]
    inputs: tuple[Difference, ...]
    became_late: tuple[OrderChange, ...]
    became_on_time: tuple[OrderChange, ...]
    moved_operations: tuple[MovedOperation, ...]
    moved_facilities: tuple[MovedFacility, ...]


@dataclass(frozen=True)
class Comparison:
    runs: tuple[Figures, ...]
    against_first: tuple[Contrast, ...]
    warnings: tuple[str, ...]
    words: Wording = field(repr=False, compare=False)

    def digest(self) -> Digest:
        first, *others = self.runs
        sections = [self._metrics()]
        for contrast in self.against_first:
            sections += self._details(contrast)
        numbers = ", ".join(str(run.run) for run in others)
        return Digest(
            title=f"{'Runs' if others[1:] else 'Run'} {numbers} against run {first.run}",
            facts=list(self._facts()),
            notes=self.warnings,
            sections=sections,
        )

    def _facts(self) -> Iterator[Fact]:
        """The leading metrics of a pair. More runs than that are read in the table."""
        if len(self.runs) == 2:
            (first, other), (contrast,) = self.runs, self.against_first
            for metric in filter(contrast.metrics.__contains__, leading_metrics(self.runs)):
                change = self._change(metric, contrast)
                detail = f"from {first.text(metric)} to {other.text(metric)}"
                yield Fact(label(metric), change.text, detail, change.tone == "alarm")

    def _metrics(self) -> Section:
        rows: list[list[str | Cell]] = []
        for name, texts in {
            "Scenario": [" ".join((run.scenario, *(run.values or ()))) for run in self.runs],
            "Revision": [str(run.revision) for run in self.runs],
            "Objective": [run.objective_name for run in self.runs],
            "Status": [run.outcome for run in self.runs],
            "Bound": [run.bound_text for run in self.runs],
        }.items():
            rows.append([name, texts[0], *(cell for text in texts[1:] for cell in (text, ""))])
        for metric in all_metrics(self.runs):
            rows.append([label(metric), self.runs[0].text(metric)])
            for run, contrast in zip(self.runs[1:], self.against_first, strict=True):
                rows[-1] += [run.text(metric), self._change(metric, contrast)]
        later = (name for run in self.runs[1:] for name in (f"Run {run.run}", "Change"))
        columns = ("", f"Run {self.runs[0].run}", *later)
        return Section("Metrics", columns, rows, range(1, len(columns)), whole=True)

    def _change(self, metric: str, contrast: Contrast) -> Cell:
        first, change = self.runs[0], contrast.metrics.get(metric)
        if not change:
            return Cell("" if change is None else "same")
        text = "+" * (change > 0) + first.text(metric, change)
        if metric.endswith("utilisation"):
            return Cell(text.replace("%", " points"))
        if (before := first.measured(metric)) and before > 0:
            text += f" ({change / before:+.1%})"
        tone: Literal["good", "alarm"] = "good" if change < 0 else "alarm"
        return Cell(text, tone if metric.endswith(_LESS_IS_BETTER) else None)

    def _details(self, contrast: Contrast) -> Iterator[Section]:
        name = f"Run {contrast.run}"
        yield differences_section(f"{name}: what differed in the inputs", contrast.inputs)
        for heading, orders in (
            ("orders that became late", contrast.became_late),
            ("orders that became on time", contrast.became_on_time),
        ):
            if orders:
                columns = ("Order", "Due", "Was done", "Is done", "Was late by", "Is late by")
                yield Section(f"{name}: {heading}", columns, [*map(self._order, orders)], (4, 5))
        if facilities := contrast.moved_facilities:
            rows = [(row.facility, row.before, row.after) for row in facilities]
            yield Section(f"{name}: facilities that moved", ("Facility", "From", "To"), rows)
        if operations := contrast.moved_operations:
            rerouted = sum(row.facility_before != row.facility_after for row in operations)
            yield Section(
                f"{name}: operations that moved",
                ("Order", "Step", "Batch", "Facility", "Started", "Starts", "Shift"),
                list(map(self._operation, operations)),
                (1, 2, 6),
                f"{count(len(operations), 'operation')}, {rerouted:,} of them to another machine. "
                "The largest shifts come first.",
            )

    def _order(self, row: OrderChange) -> tuple[str, ...]:
        words = self.words
        return (
            row.order,
            "" if row.due is None else words.deadline(row.due),
            "new order" if row.end_before is None else words.instant(row.end_before),
            words.instant(row.end_after),
            *(words.duration(t) if t else "" for t in (row.tardiness_before, row.tardiness_after)),
        )

    def _operation(self, row: MovedOperation) -> tuple[str, ...]:
        shift = row.start_after - row.start_before
        return (
            *map(str, (row.order, row.step, row.batch)),
            " -> ".join(dict.fromkeys((row.facility_before, row.facility_after))),
            *map(self.words.instant, (row.start_before, row.start_after)),
            "+" * (shift > 0) + self.words.duration(shift),
        )
