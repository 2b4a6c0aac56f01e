"""Registers `assign`."""

from planner.engine.jit import Ints
from planner.engine.kind import Kind
from planner.layout.assign import methods
from planner.layout.assign.checker import check
from planner.layout.assign.problem import Assign
from planner.layout.needs import lacks_for_assign
from planner.layout.options import FLOWS_FROM, enumerate_option

KIND: Kind[Assign, Ints] = Kind(
    name="assign",
    objectives=("cost",),
    options={"flows_from": FLOWS_FROM, "enumerate": enumerate_option("auto", "branch-and-bound")},
    methods={
        "auto": methods.auto,
        "search": methods.search,
        "branch-and-bound": methods.branch_and_bound,
        "max-min": methods.max_min,
        "exchange": methods.exchange,
        "modified-exchange": methods.modified_exchange,
    },
    lacks=lacks_for_assign,
    build=Assign,
    describe=Assign.describe,
    check=check,
)
