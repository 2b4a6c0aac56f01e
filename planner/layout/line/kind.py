"""Registers `line`. Every method first solves each forecast alone, if there are any."""

from collections.abc import Callable

from planner.engine.attempt import Attempt
from planner.engine.jit import Ints
from planner.engine.kind import Kind
from planner.layout.flows import flows_of
from planner.layout.line import methods
from planner.layout.line.checker import check
from planner.layout.line.forecasts import UncertainLineProblem
from planner.layout.line.problem import LineProblem
from planner.layout.line.subsets import MOST_SETS
from planner.layout.needs import lacks_for_line
from planner.layout.notes import unread_notes
from planner.layout.options import FLOWS_FROM, enumerate_option, require_at_most
from planner.layout.proving import require_small_tree
from planner.model.plant import Plant
from planner.model.request import Basis, Request

MOST_FACILITIES = 1000
MOST_FORECASTS = 50
#: Forecasts times facilities squared.
MOST_RATES = 5_000_000

Method = Callable[[LineProblem, Attempt[Ints]], None]


def _build(plant: Plant, request: Request, basis: Basis) -> LineProblem:
    size = len(plant.facilities)
    require_at_most(size, MOST_FACILITIES, "facilities", "line")
    flows = flows_of(plant, basis)
    _require_fit(request, size, len(flows.forecasts))
    if flows.forecasts:
        line: LineProblem = UncertainLineProblem(plant, flows, basis, request.objective or "cost")
    else:
        line = LineProblem(plant, flows.expected, basis)
    line.notes += [*flows.notes, *unread_notes(plant, "line")]
    return line


def _require_fit(request: Request, size: int, forecasts: int) -> None:
    most = min(MOST_FORECASTS, MOST_RATES // size**2)
    require_at_most(forecasts, most, "forecasts", f"A line of {size:,} facilities")
    require_small_tree(request, size, "facilities")
    if request.method == "exact":
        futures = forecasts if request.objective == "worst-regret" else 1
        most = (MOST_SETS // futures).bit_length() - 1
        require_at_most(size, most, "facilities", "The method exact", "Use auto or search.")


def _after_forecasts(method: Method) -> Method:
    def run(line: LineProblem, attempt: Attempt[Ints]) -> None:
        if isinstance(line, UncertainLineProblem):
            line.solve_forecasts(attempt, 0.3 if line.objective == "cost" else 0.6)
        method(line, attempt)
        if isinstance(line, UncertainLineProblem):
            line.bound_regret(attempt)

    return run


def _best_forecast(line: LineProblem, attempt: Attempt[Ints]) -> None:
    assert isinstance(line, UncertainLineProblem)
    line.solve_forecasts(attempt, 1)
    line.bound_regret(attempt)


KIND: Kind[LineProblem, Ints] = Kind(
    name="line",
    objectives=("cost", "regret", "worst-regret"),
    options={"flows_from": FLOWS_FROM, "enumerate": enumerate_option("auto", "branch-and-bound")},
    methods={
        "auto": _after_forecasts(methods.auto),
        "search": _after_forecasts(methods.search),
        "exact": _after_forecasts(methods.exact),
        "branch-and-bound": _after_forecasts(methods.branch_and_bound),
        "best-forecast": _best_forecast,
    },
    lacks=lacks_for_line,
    build=_build,
    describe=lambda line, layout: line.describe(layout),
    check=check,
)
