"""Solves a plant with no database: build the problem, run the method, check the plan."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import fields, replace
from importlib import import_module
from typing import Any

from planner.engine.attempt import Attempt, Best
from planner.engine.budget import Budget
from planner.engine.kind import Kind
from planner.engine.stopwatch import COMPILER
from planner.model.errors import InfeasibleError, PlannerError
from planner.model.notes import error
from planner.model.plan import CurvePoint, Plan, Result, Status
from planner.model.plant import Plant
from planner.model.present import default_now, now_notes
from planner.model.request import Basis, Request
from planner.report.notes import noted
from planner.report.wording import Wording
from planner.service.collector import collector_paused

_WATCH_SECONDS = 0.1


def kind_of(problem: str) -> Kind[Any, Any]:
    """Imports a problem's solvers, which is too slow to do before they are needed."""
    package = "schedule" if problem == "schedule" else f"layout.{problem}"
    kind: Kind[Any, Any] = import_module(f"planner.{package}.kind").KIND
    return kind


def now_for(plant: Plant, request: Request) -> float:
    """The "now" of a solve that is given none."""
    return default_now(plant) if request.problem == "schedule" else 0.0


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Solve:
    """One solve. While it runs, a watcher may read its standing, take its result, or stop it."""

    def __init__(self, plant: Plant, request: Request, basis: Basis | None = None) -> None:
        self._kind = kind_of(request.problem)
        self.plant = plant
        self.request = self._kind.settle(plant, request)
        self._kind.require_tables(plant, self.request)
        self.basis = basis or Basis(now=now_for(plant, request))
        self.budget = Budget(request.seconds, request.iterations)
        self._best: Best[Any] = Best(self.budget)
        self._problem: Any = None

    @property
    def compiling(self) -> bool:
        return COMPILER.busy

    @property
    def standing(self) -> CurvePoint:
        return self._best.standing()

    def stop(self) -> None:
        """Ends the solve soon, with the best plan so far."""
        self.budget.stop()

    def run(self, watch: Callable[["Solve"], None] | None = None) -> Result:
        """Calls `watch` about ten times a second. Ctrl-C stops the solve, and keeps its plan."""
        with ThreadPoolExecutor(1) as pool:
            work = pool.submit(self._work)
            while not work.done():
                try:
                    if wait([work], _WATCH_SECONDS).not_done and watch:
                        watch(self)
                except KeyboardInterrupt:
                    self.stop()
                except BaseException:
                    self.stop()
                    raise
        try:
            work.result()
        except InfeasibleError as proof:
            nothing = CurvePoint(self.budget.elapsed, None, None)
            return self._result(Plan(note_data=proof.args), "infeasible", nothing)
        return self.result()

    @collector_paused()
    def result(self) -> Result:
        """The best plan so far, once the checker has passed it."""
        solution, standing = self._best.snapshot()
        if solution is None:
            return self._result(Plan(note_data=(error("run.no_plan_found"),)), "unknown", standing)
        status: Status = "optimal" if standing.bound == standing.objective else "feasible"
        result = self._result(self._kind.describe(self._problem, solution), status, standing)
        if broken := self.faults(result):
            listed = "\n".join(broken[:10])
            raise PlannerError(f"The checker refused the plan. This is a bug in planner:\n{listed}")
        return result

    def faults(self, result: Result) -> list[str]:
        """Every rule that a result breaks, by the checker."""
        return self._kind.check(self.plant, self.request, self.basis, result)

    def _work(self) -> None:
        request = self.request
        with collector_paused():
            self._problem = self._kind.build(self.plant, request, self.basis)
        threads = request.threads or core_count()
        attempt = Attempt(self.budget, self._best, threads, request.seed, request.options)
        self._kind.methods[request.method](self._problem, attempt)

    def _result(self, plan: Plan, status: Status, standing: CurvePoint) -> Result:
        best = self._best
        notes = (*plan.note_data, *best.notes)
        if self.request.problem == "schedule" and standing.objective is not None:
            notes = (*now_notes(self.plant, self.basis.now), *notes)
        plan = replace(plan, metrics=plan.metrics | best.metrics, notes=(), note_data=())
        plan = noted(plan, notes, Wording(self.plant))
        return Result(
            **{field.name: getattr(plan, field.name) for field in fields(Plan)},
            problem=self.request.problem,
            method=self.request.method,
            objective_name=self.request.objective or "",
            status=status,
            objective=standing.objective,
            bound=standing.bound,
            seconds=standing.seconds,
            curve=(*best.curve, standing),
        )
