"""One run for each combination of values, side by side."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from planner.report.answers.chart import Chart, Point
from planner.report.answers.digest import Cell, Digest, Section
from planner.report.answers.figures import Figures, leading_metrics
from planner.report.summary import Fact
from planner.report.wording import count, label

_BLANK = "blank"


@dataclass(frozen=True)
class Sweep:
    """Each run's `values` belong to the targets in `varied`, in order."""

    sweep: int
    plant: str
    scenario: str
    varied: tuple[str, ...]
    runs: tuple[Figures, ...]

    @property
    def ended(self) -> bool:
        return all(run.state not in ("queued", "running") for run in self.runs)

    @property
    def best(self) -> Figures | None:
        """The first of the runs with the lowest objective, among those that leave out the least."""
        planned = (run for run in self.runs if run.objective is not None and run.metrics)
        return min(planned, key=lambda run: (run.left_out, run.objective or 0), default=None)

    def digest(self) -> Digest:
        return Digest(
            title=f"Sweep {self.sweep}: {' and '.join(self.varied)}",
            subtitle=f"{count(len(self.runs), 'run')} of {self.plant}, scenario {self.scenario}.",
            facts=list(self._facts()),
            notes=list(self._notes()),
            charts=list(self._charts()),
            sections=[self._table()],
        )

    def _facts(self) -> Iterator[Fact]:
        if (best := self.best) is not None:
            metric = best.objective_metric
            where = ", ".join(map("{}={}".format, self.varied, _values(best)))
            yield Fact(f"Lowest {label(metric).lower()}", best.text(metric), f"with {where}")

    def _notes(self) -> Iterator[str]:
        if not self.ended:
            yield "Some runs have not ended."
        for run in self.runs:
            if run.cause:
                yield f"Run {run.run}: {run.cause}"
        best = self.best
        if best and any(run.left_out > best.left_out for run in self.runs):
            yield "A run that leaves out more orders is not better, whatever its figures."
        close = [
            str(run.run)
            for run in self.runs
            if best and run is not best and (run.objective or 0) > (best.objective or 0)
            if run.left_out == best.left_out
            if run.bound is None or run.bound < (best.objective or 0)
        ]
        if close:
            yield (
                f"It is not proved that {'run' if len(close) == 1 else 'runs'} {', '.join(close)} "
                "cannot do as well as the best. A longer time limit makes small differences surer."
            )

    def _table(self) -> Section:
        metrics, best = leading_metrics(self.runs), self.best
        rows: list[tuple[str | Cell, ...]] = []
        for run in self.runs:
            cells = [Cell(run.text(metric)) for metric in metrics]
            if best is not None and (run.left_out, run.objective) == (
                best.left_out,
                best.objective,
            ):
                cells[0] = replace(cells[0], tone="good")
            rows.append((run.link, *_values(run), *cells, run.bound_text, run.outcome))
        columns = ("Run", *self.varied, *map(label, metrics), "Bound", "Status")
        return Section("Runs", columns, rows, range(len(columns) - 1), whole=True)

    def _charts(self) -> Iterator[Chart]:
        """The first target runs along x, and each combination of the others is a line."""
        along = list(dict.fromkeys(_values(run)[0] for run in self.runs))
        place = {value: float(index) for index, value in enumerate(along)}
        if all(value.isascii() and value.replace(".", "", 1).isdecimal() for value in along):
            place = {value: float(value) for value in along}
        ticks = {x: value for value, x in place.items()}
        for metric in leading_metrics(self.runs):
            series: dict[str, list[Point]] = {}
            for run in sorted(self.runs, key=lambda run: place[_values(run)[0]]):
                first, *others = _values(run)
                if (value := run.measured(metric)) is not None:
                    name = ", ".join(map("{}={}".format, self.varied[1:], others))
                    tip = f"Run {run.run}: {run.text(metric)}"
                    series.setdefault(name, []).append(Point(place[first], value, tip))
            yield Chart(self.runs[0].heading(metric), self.varied[0], ticks, series)


def _values(run: Figures) -> list[str]:
    return [value or _BLANK for value in run.values or ()]
