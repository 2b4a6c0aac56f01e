"""Registers `loop`."""

from planner.engine.jit import Ints
from planner.engine.kind import Kind
from planner.layout.loop import methods
from planner.layout.loop.checker import check
from planner.layout.loop.problem import Loop
from planner.layout.needs import lacks_traffic
from planner.layout.options import FLOWS_FROM, enumerate_option

KIND: Kind[Loop, Ints] = Kind(
    name="loop",
    objectives=("cost",),
    options={"flows_from": FLOWS_FROM, "enumerate": enumerate_option("auto", "branch-and-bound")},
    methods={
        "auto": methods.auto,
        "search": methods.search,
        "branch-and-bound": methods.branch_and_bound,
    },
    lacks=lacks_traffic,
    build=Loop,
    describe=Loop.describe,
    check=check,
)
