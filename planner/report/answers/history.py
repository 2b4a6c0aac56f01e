"""Each scenario's metrics over time and revisions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from zoneinfo import ZoneInfo

from planner.report.answers.chart import Chart, Point
from planner.report.answers.digest import Cell, Digest, Section
from planner.report.answers.figures import Figures, leading_metrics
from planner.report.wording import count, label

# Runs that span less than this are charted one after another, as dates would not tell them apart.
_DATED_SECONDS = 2 * 86_400


@dataclass(frozen=True)
class History:
    """The runs that have a plan, oldest first."""

    plant: str
    timezone: str
    runs: tuple[Figures, ...]

    def digest(self) -> Digest:
        problems: dict[str, list[Figures]] = {}
        for run in self.runs:
            problems.setdefault(run.problem, []).append(run)
        subtitle = f"{count(len(self.runs), 'plan')}. Times are in {self.timezone}."
        return Digest(
            title=f"History of {self.plant}",
            subtitle=subtitle if self.runs else "There are no plans yet.",
            charts=[chart for runs in problems.values() for chart in self._charts(runs)],
            sections=[self._table(runs) for runs in problems.values()],
        )

    def _table(self, runs: Sequence[Figures]) -> Section:
        metrics = leading_metrics(runs)
        rows: list[tuple[str | Cell, ...]] = [
            (
                run.link,
                f"{self._finished(run):%Y-%m-%d %H:%M}",
                run.scenario,
                str(run.revision),
                *map(run.text, metrics),
                run.outcome + ", published" * run.published,
            )
            for run in reversed(runs)
        ]
        columns = ("Run", "Made", "Scenario", "Revision", *map(label, metrics), "Status")
        return Section(label(runs[0].problem), columns, rows, (0, *range(3, 4 + len(metrics))))

    def _charts(self, runs: Sequence[Figures]) -> Iterator[Chart]:
        seconds = [self._finished(run).timestamp() for run in runs]
        dated = max(seconds) - min(seconds) >= _DATED_SECONDS
        places = seconds if dated else range(len(runs))
        names = (f"{self._finished(run):%Y-%m-%d}" if dated else str(run.run) for run in runs)
        ticks: dict[float, str] = dict(zip(places, names, strict=True))
        for metric in leading_metrics(runs):
            heading, series = runs[-1].heading(metric), dict[str, list[Point]]()
            for place, run in sorted(zip(places, runs, strict=True), key=lambda pair: pair[0]):
                if (value := run.measured(metric)) is not None:
                    unit = "" if run.heading(metric) == heading else f", in {run.time_unit}"
                    tip = f"Run {run.run}, revision {run.revision}: {run.text(metric)}"
                    series.setdefault(run.scenario + unit, []).append(Point(place, value, tip))
            title = f"{label(runs[0].problem)}: {heading.lower()}"
            yield Chart(title, "Made" if dated else "Run", ticks, series)

    def _finished(self, run: Figures) -> datetime:
        assert run.finished_at is not None
        return run.finished_at.astimezone(ZoneInfo(self.timezone))
