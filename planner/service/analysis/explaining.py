"""Explains a stored schedule, and tries its late orders in an empty shop."""

from dataclasses import replace
from functools import cached_property

from planner.model.errors import InputError
from planner.model.pegging import Pegging
from planner.model.plan import Completion
from planner.model.progress import pegging_of
from planner.model.request import Basis, Request
from planner.report.answers.explanation import (
    EmptyShop,
    OrderAccount,
    OrderExplanation,
    RunExplanation,
    Share,
)
from planner.report.network import network
from planner.report.summary import headline
from planner.report.wording import Wording
from planner.schedule.explain import Explainer, bottlenecks, critical_path
from planner.service.runs.inputs import basis_of, inputs_of, plant_of, result_of
from planner.service.runs.managing import get_run
from planner.service.solving import Solve
from planner.store.database import Database

#: An explanation of a whole run tries this many of its latest orders in an empty shop.
TRIED_ALONE = 10
#: The rules and their bound settle most orders at once. The exact model gets the rest.
_TRIALS = (
    Request(method="rules", objective="tardiness", time_limit=1.0, threads=1),
    Request(method="exact", objective="tardiness", time_limit=1.0, threads=1),
)


def explain(
    database: Database, run_id: int, order: str | None = None
) -> OrderExplanation | RunExplanation:
    schedule = _Schedule(database, run_id)
    return schedule.whole() if order is None else schedule.order(order)


def network_of(database: Database, run_id: int) -> str:
    """The plan's operations, in Graphviz's DOT language."""
    return network(_Schedule(database, run_id).explainer)


class _Schedule:
    def __init__(self, database: Database, run_id: int) -> None:
        run = get_run(database, run_id)
        if run.request.problem != "schedule":
            raise InputError(f"Run {run_id} is a layout, and only a schedule can be explained.")
        if not run.has_plan:
            cause = run.cause or f"It is {run.state}."
            raise InputError(f"Run {run_id} has no plan to explain. {cause}")
        self._database, self._run_id, self._inputs = database, run_id, inputs_of(database, run_id)
        self._plant, self._result = plant_of(database, self._inputs), result_of(database, run_id)
        self.explainer = Explainer(self._plant, self._result, run.now)

    def order(self, name: str) -> OrderExplanation:
        stretches = self.explainer.order(name).stretches
        account = vars(self._account(name, alone=True))
        words = Wording(self._plant)
        return OrderExplanation(**account, run=self._run_id, stretches=stretches, words=words)

    def whole(self) -> RunExplanation:
        latest = sorted(self._result.orders, key=lambda row: -row.tardiness)
        return RunExplanation(
            run=self._run_id,
            bottlenecks=tuple(bottlenecks(self._result)),
            critical_path=tuple(critical_path(self.explainer)),
            orders=tuple(
                self._account(r.order, alone=n < TRIED_ALONE) for n, r in enumerate(latest)
            ),
            facts=headline(self._plant, self._result),
            words=Wording(self._plant),
        )

    def _account(self, name: str, *, alone: bool) -> OrderAccount:
        explained = self.explainer.order(name)
        row = explained.completion
        return OrderAccount(
            order=name,
            part=row.part,
            release=row.release,
            due=row.due,
            end=row.end,
            tardiness=row.tardiness,
            flow_time=explained.flow_time,
            causes=tuple(
                Share(each.cause, each.resource, each.behind, each.time, each.label, each.lost)
                for each in explained.shares
            ),
            empty_shop=self._alone(row) if alone and row.tardiness else None,
        )

    def _alone(self, late: Completion) -> EmptyShop:
        """On time is shown by a checked plan, and late by a lower bound above zero."""
        kept = [late.order]
        for name in kept:
            kept += (other for other in self._pegging.suppliers(name) if other not in kept)
        # Generated orders are made anew, from the stock that it then has to itself.
        orders = (o for o in self._plant.orders if o.order in kept)
        plant = replace(
            self._plant,
            orders=tuple(replace(o, weight=float(o.order == late.order)) for o in orders),
            progress=tuple(row for row in self._plant.progress if row.order in kept),
        )
        ends: list[float] = []
        for request in _TRIALS:
            try:
                result = Solve(plant, request, self._basis).run()
            except InputError:  # The order is past the size that the exact model takes.
                break
            if result.left_out:
                break
            ends += [row.end for row in result.orders if row.order == late.order]
            if result.objective == 0 or result.bound:
                return EmptyShop(bool(result.bound), min(ends, default=None), result.bound or 0.0)
        return EmptyShop(None, min(ends, default=None), 0.0)

    @cached_property
    def _pegging(self) -> Pegging:
        return pegging_of(self._plant)

    @cached_property
    def _basis(self) -> Basis:
        """The run's own, less the plan that it started from and whatever that froze."""
        return basis_of(self._database, replace(self._inputs, builds_on={}, freeze_until=None))
