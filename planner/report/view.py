"""Everything that a run's page shows. Each part is worked out when a template first asks."""

from functools import cached_property
from typing import Any

from markupsafe import Markup

from planner.model.plan import Completion, Placement, Regret, ResourceLoad, Result
from planner.model.plant import Plant
from planner.model.present import default_now
from planner.model.request import Basis
from planner.report.gantt import causes_data, chart_data
from planner.report.load import LoadTable, load_tables
from planner.report.notes import Said, said
from planner.report.sheets import Sheet, sheets
from planner.report.summary import Fact, headline
from planner.report.wording import Wording
from planner.schedule.explain import Bottleneck, Explainer, Share, bottlenecks
from planner.schedule.explain.causes import shares
from planner.schedule.explain.usage import Resource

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
        """The latest order first, then those on time in the order in which they finish."""
        return sorted(self.result.orders, key=lambda row: (-row.tardiness, row.end))

    def longest_wait(self, order: str) -> Share | None:
        return next((share for share in self.explainer.order(order).shares if share.lost), None)

    @cached_property
    def losses(self) -> list[Share]:
        """The longest waits of the late orders together, or of all orders if none is late."""
        orders = [row for row in self.orders if row.tardiness] or self.orders
        stretches = (each for row in orders for each in self.explainer.order(row.order).stretches)
        return [share for share in shares(stretches) if share.lost][:_LARGEST_LOSSES]

    @cached_property
    def loads(self) -> list[tuple[ResourceLoad, Bottleneck]]:
        """The resources, the most heavily loaded first."""
        rows: dict[Resource, ResourceLoad] = {
            (row.kind, row.resource): row for row in self.result.resources
        }
        return [(rows[each.kind, each.resource], each) for each in bottlenecks(self.result)]

    @cached_property
    def load_tables(self) -> list[LoadTable]:
        return load_tables(self.explainer.usage)

    @property
    def picture(self) -> Markup:
        # The layout pictures need NumPy, which a schedule's page does without.
        from planner.report.layout import svg

        return Markup(svg(self.plant, self.result, self.basis.flows))

    @property
    def regrets(self) -> list[list[Regret]]:
        """Each layout's row of the table of costs and regrets."""
        layouts: dict[str | None, list[Regret]] = {}
        for row in self.result.regrets:
            layouts.setdefault(row.best_for, []).append(row)
        return list(layouts.values())

    def sheet(self, name: str) -> Sheet:
        """One of the result's tables, without the columns that are blank throughout."""
        sheet = sheets(self.result)[name]
        rows = list(sheet.rows)
        kept = [n for n in range(len(sheet.columns)) if any(row[n] is not None for row in rows)]
        return Sheet([sheet.columns[n] for n in kept], [[row[n] for n in kept] for row in rows])

    def differences(self, placements: tuple[Placement, ...]) -> list[str]:
        """Where an alternative puts the facilities that it does not put as the plan does."""
        chosen = set(self.result.placements)
        return [f"{row.facility} at {_place(row)}" for row in placements if row not in chosen]


def _place(row: Placement) -> str:
    if row.blocks or row.location:
        return row.blocks or row.location or ""
    return f"position {row.position}" if row.position else f"({row.x:g}, {row.y:g})"
