"""Everything that a run's page shows. Each part is worked out when a template first asks."""

from functools import cached_property
from typing import Any

from markupsafe import Markup

from planner.model.plan import Completion, Result
from planner.model.plant import Plant
from planner.model.present import default_now
from planner.model.request import Basis
from planner.report import details
from planner.report.answers.digest import Section
from planner.report.buying import buying
from planner.report.gantt import causes_data, chart_data
from planner.report.load import LoadTable, load_tables
from planner.report.notes import Said, said
from planner.report.summary import Fact, headline
from planner.report.wording import Wording
from planner.schedule.explain import Explainer, Share
from planner.schedule.explain.causes import shares

_LARGEST_LOSSES = 6


class RunView:
    """The `view` of the template report/run-body.html."""

    def __init__(self, plant: Plant, result: Result, basis: Basis | None = None) -> None:
        self.plant = plant
        self.result = result
        # A plan that was given an earlier "now" than the reports tell begins before them.
        starts = (row.start for row in result.tasks)
        self.basis = basis or Basis(now=min([default_now(plant), *starts]))
        self.words = Wording(plant)

    @property
    def headline(self) -> list[Fact]:
        return headline(self.plant, self.result)

    @property
    def notes(self) -> list[Said]:
        return said(self.result.notes, self.result.note_data, "browser")

    @cached_property
    def explainer(self) -> Explainer:
        return Explainer(self.plant, self.result, self.basis.now)

    @property
    def chart(self) -> dict[str, Any]:
        return chart_data(self.explainer.usage, self.basis.now)

    @property
    def causes(self) -> list[Any]:
        return causes_data(self.explainer)

    @cached_property
    def orders(self) -> list[Completion]:
        return details.by_lateness(self.result)

    def longest_wait(self, order: str) -> Share | None:
        return next((share for share in self.explainer.order(order).shares if share.lost), None)

    @cached_property
    def losses(self) -> list[Share]:
        """The longest waits of the late orders together, or of all orders if none is late."""
        orders = [row for row in self.orders if row.tardiness] or self.orders
        stretches = (each for row in orders for each in self.explainer.order(row.order).stretches)
        return [share for share in shares(stretches) if share.lost][:_LARGEST_LOSSES]

    @cached_property
    def buying(self) -> Section:
        return buying(self.plant, self.result)

    @property
    def load(self) -> Section:
        return details.load(self.result, self.words)

    @property
    def metrics(self) -> Section:
        return details.metrics(self.result, self.words)

    @cached_property
    def load_tables(self) -> list[LoadTable]:
        return load_tables(self.explainer.usage)

    @property
    def picture(self) -> Markup:
        # The layout pictures need NumPy, which a schedule's page does without.
        from planner.report.layout import svg

        return Markup(svg(self.plant, self.result, self.basis.flows))

    @property
    def layout_tables(self) -> list[Section]:
        return [details.placements(self.result), *details.about_layout(self.result)]
