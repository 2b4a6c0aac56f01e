"""Runs CP-SAT on one frame, inside the attempt's budget."""

import math
import threading
from collections.abc import Callable
from enum import Enum, auto
from functools import partial

from ortools.sat.python import cp_model

from planner.engine.attempt import Attempt, reaches
from planner.model.errors import PlannerError
from planner.schedule.objective.cost import Cost
from planner.schedule.solvers.exact.frame import Frame
from planner.schedule.solvers.exact.model import Model
from planner.schedule.solvers.exact.objective import add_cost
from planner.schedule.timetable import Timetable, in_units, offer

# Iterations buy the solver's deterministic time, at about the pace of the search's moves.
_ITERATIONS_PER_SECOND = 100_000
_LEAST_SECONDS = 0.1
# A first plan is the last resort of a method that has used up its iterations.
_LEAST_SECONDS_FOR_A_FIRST_PLAN = 10.0
_WATCH_SECONDS = 0.02
_FULL_PORTFOLIO = 6


class Outcome(Enum):
    OVER = auto()
    NO_PLAN = auto()
    LOOK_FURTHER = auto()


class _OutOfTimeError(Exception):
    pass


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, found: Callable[[cp_model.CpSolverSolutionCallback], None]) -> None:
        super().__init__()
        self._found = found

    def on_solution_callback(self) -> None:
        self._found(self)


class Round:
    def __init__(self, frame: Frame, attempt: Attempt[Timetable], stop_at_first: bool) -> None:
        self._frame, self._attempt, self._stop_at_first = frame, attempt, stop_at_first

    def run(self) -> Outcome:
        """Offers the plans that keep the real calendars, and raises the bounds."""
        best, frame, shop = self._attempt.best, self._frame, self._frame.shop
        if self._attempt.budget.spent and not self._stop_at_first:
            return Outcome.OVER
        if (model := self._build()) is None:
            return Outcome.OVER
        v = model.variables
        cost = add_cost(
            v, frame.cost, frame.cost.below(best.bound * shop.unit / shop.tick), frame.cap
        )
        v.model.minimize(cost)
        if frame.incumbent is not None:
            model.hint(frame.incumbent)
        solver, status = self._solve(model, self._raise_bound, self._offer)
        if status == cp_model.INFEASIBLE:
            return Outcome.NO_PLAN
        if status != cp_model.OPTIMAL or self._is_over():
            return Outcome.OVER
        if shop.terms["level"].any():
            tie = Cost(shop, frame.lots.done, frame.horizon, tie=True)
            v.require(cost == solver.value(cost))
            v.model.minimize(add_cost(v, tie))
            v.model.proto.clear_solution_hint()
            for index, value in enumerate(solver.response_proto.solution):
                v.model.add_hint(v.model.get_int_var_from_proto_index(index), value)
            if (
                self._solve(model, partial(self._raise_tie, tie), self._offer)[1]
                != cp_model.OPTIMAL
            ):
                return Outcome.OVER
        done = best.proved and reaches(best.tie_bound, best.tie)
        return Outcome.OVER if done or self._is_over() else Outcome.LOOK_FURTHER

    def has_no_plan(self) -> bool:
        """Whether the model is proved to have no solution. It offers nothing."""
        model = self._build()
        return model is not None and self._solve(model)[1] == cp_model.INFEASIBLE

    def _is_over(self) -> bool:
        budget = self._attempt.budget
        enough = self._stop_at_first and self._attempt.best.solution is not None
        return enough or budget.stopped or budget.seconds_left == 0

    def _build(self) -> Model | None:
        calls = 0

        def check_time() -> None:
            nonlocal calls
            calls += 1
            if calls % 16 == 1 and self._is_over():
                raise _OutOfTimeError

        try:
            return Model(self._frame, check_time)
        except _OutOfTimeError:
            return None

    def _raise_bound(self, cost: float) -> None:
        provable = min(math.ceil(cost - 1e-6), self._frame.most_provable)
        self._attempt.best.raise_bound(in_units(self._frame.shop, self._frame.cost.value(provable)))

    def _raise_tie(self, tie: Cost, cost: float) -> None:
        if self._attempt.best.proved:
            self._attempt.best.raise_bound(tie=tie.value(round(cost)))

    def _offer(self, model: Model, solution: cp_model.CpSolverSolutionCallback) -> None:
        timetable = model.timetable(solution.value)
        if timetable.completion.max() <= self._frame.real_until:
            offer(self._frame.shop, self._attempt, timetable)

    def _solve(
        self,
        model: Model,
        on_bound: Callable[[float], None] = lambda bound: None,
        on_solution: Callable[[Model, cp_model.CpSolverSolutionCallback], None] = lambda *_: None,
    ) -> tuple[cp_model.CpSolver, cp_model.CpSolverStatus]:
        solver, finished = self._solver(), threading.Event()
        solver.best_bound_callback = on_bound

        def watch() -> None:
            # A stop that comes before the search has begun is lost, so it is repeated.
            while not finished.wait(_WATCH_SECONDS):
                if self._is_over():
                    solver.stop_search()

        def found(solution: cp_model.CpSolverSolutionCallback) -> None:
            on_solution(model, solution)
            if self._is_over():
                solution.stop_search()

        watcher = threading.Thread(target=watch)
        watcher.start()
        try:
            status = solver.solve(model.variables.model, _Listener(found))
        finally:
            finished.set()
            watcher.join()
        if status == cp_model.MODEL_INVALID:
            raise PlannerError(f"CP-SAT refused the model: {model.variables.model.validate()}")
        if status == cp_model.OPTIMAL:
            on_bound(solver.objective_value)
        self._attempt.budget.take(math.ceil(solver.deterministic_time * _ITERATIONS_PER_SECOND))
        return solver, status

    def _solver(self) -> cp_model.CpSolver:
        attempt, solver = self._attempt, cp_model.CpSolver()
        settings = solver.parameters
        settings.catch_sigint_signal = False
        settings.num_workers = attempt.threads
        # The linear relaxation of a schedule is weak, and only slows a small portfolio down.
        settings.linearization_level = 0
        if 1 < attempt.threads < _FULL_PORTFOLIO:
            settings.subsolvers.append("no_lp")
        settings.random_seed = attempt.seed
        if (iterations := attempt.budget.iterations_left) is not None:
            least = _LEAST_SECONDS_FOR_A_FIRST_PLAN if self._stop_at_first else _LEAST_SECONDS
            settings.max_deterministic_time = max(least, iterations / _ITERATIONS_PER_SECOND)
        return solver
