"""Registers the cells problem. Every method begins by forming the cells, if the plant has none."""

from collections.abc import Callable
from functools import partial

from planner.engine.attempt import Attempt
from planner.engine.kind import Kind
from planner.layout.cells.auto import auto
from planner.layout.cells.checker import check
from planner.layout.cells.classic import max_min_exchange
from planner.layout.cells.describe import describe
from planner.layout.cells.forming import Forming
from planner.layout.cells.problem import CellsLayout, CellsProblem, Grouping, build
from planner.layout.cells.search import search
from planner.layout.needs import lacks_for_cells
from planner.layout.options import FLOWS_FROM

#: The most of the budget that forming takes. It leaves the rest sooner if it is sure of its cells.
_FORMING_SHARE = 0.8


def _with_cells(
    lay_out: Callable[[Grouping, Attempt[CellsLayout]], None],
    problem: CellsProblem,
    attempt: Attempt[CellsLayout],
) -> None:
    rows = problem.plant.facilities
    if problem.incidence is None:
        cells = {row.facility: row.cell for row in rows if row.cell is not None}
        lay_out(Grouping(problem, cells, None), attempt)
    else:
        forming = Forming(problem.incidence, attempt.share(_FORMING_SHARE))
        formed = forming.run(reserved={row.facility for row in rows})
        lay_out(Grouping(problem, formed.cells, formed), attempt)


KIND = Kind(
    name="cells",
    objectives=("cost",),
    options={"flows_from": FLOWS_FROM},
    methods={
        "auto": partial(_with_cells, auto),
        "max-min-exchange": partial(_with_cells, max_min_exchange),
        "search": partial(_with_cells, search),
    },
    lacks=lacks_for_cells,
    build=build,
    describe=describe,
    check=check,
)
