"""A run as one row of a table of runs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cache

from planner.model.plant import Plant
from planner.model.tables import Settings
from planner.report.answers.digest import Cell
from planner.report.verdicts import all_on_time, outcome, telling
from planner.report.wording import Wording, label

_LEADING = ("tardiness", "late_orders", "makespan", "mean_flow_time", "cost", "saving")
_METRIC_OF = {"flow-time": "mean_flow_time"}


@dataclass(frozen=True, kw_only=True)
class Figures:
    """`published` is true if it ever was. `values` are those that a sweep gave it."""

    run: int
    plant: str
    scenario: str
    revision: int
    problem: str
    state: str
    status: str | None
    objective_name: str
    objective: float | None
    bound: float | None
    cause: str | None
    time_unit: str
    finished_at: datetime | None
    published: bool
    values: tuple[str, ...] | None
    metrics: dict[str, float]

    @property
    def link(self) -> Cell:
        return Cell(str(self.run), link="run")

    @property
    def outcome(self) -> str:
        late = self.metrics.get("late_orders")
        on_time = all_on_time(self.objective_name, self.objective, late)
        return outcome(self.state, self.status, on_time, self.left_out)

    @property
    def left_out(self) -> float:
        """How many orders its objective does not cover."""
        return self.metrics.get("orders_left_out", 0)

    @property
    def bound_text(self) -> str:
        bound = telling(self.bound)
        return "" if bound is None else self.text(self.objective_metric, bound)

    @property
    def gap(self) -> float | None:
        """How much lower the best plan's objective may be, if that is known."""
        if self.objective is not None and self.objective == self.bound:
            return 0.0
        bound = telling(self.bound)
        return None if self.objective is None or bound is None else self.objective - bound

    @property
    def objective_metric(self) -> str:
        return _METRIC_OF.get(self.objective_name, self.objective_name.replace("-", "_"))

    def text(self, metric: str, value: float | None = None) -> str:
        """The metric with its unit. With a `value`, that value as the metric would be written."""
        value = self.measured(metric) if value is None else value
        return "" if value is None else wording_in(self.time_unit).metric(metric, value)

    def measured(self, metric: str) -> float | None:
        return self.metrics.get(metric, self.objective if metric == self.objective_metric else None)

    def heading(self, metric: str) -> str:
        """The metric's name, with its unit if it has one."""
        unit = self.text(metric, 0).partition(" ")[2]
        return f"{label(metric)}, {unit}" if unit else label(metric)


def leading_metrics(runs: Sequence[Figures]) -> list[str]:
    """The runs' objectives, and the few other metrics that are asked for first."""
    return _present(runs, _LEADING)


def all_metrics(runs: Sequence[Figures]) -> list[str]:
    return _present(runs, (*_LEADING, *(name for run in runs for name in run.metrics)))


def _present(runs: Sequence[Figures], names: Iterable[str]) -> list[str]:
    wanted = dict.fromkeys((*(run.objective_metric for run in runs), *names))
    return [name for name in wanted if any(run.measured(name) is not None for run in runs)]


@cache
def wording_in(time_unit: str) -> Wording:
    return Wording(Plant(settings=Settings(time_unit=time_unit)))
