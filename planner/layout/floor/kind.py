"""Registers the floor problem."""

from planner.engine.kind import Kind, Option
from planner.layout.floor.auto import auto
from planner.layout.floor.branch_and_bound import branch_and_bound
from planner.layout.floor.checker import check
from planner.layout.floor.describe import describe
from planner.layout.floor.problem import build
from planner.layout.floor.search import search
from planner.layout.needs import lacks_for_floor
from planner.layout.options import FLOWS_FROM, enumerate_option

KIND = Kind(
    name="floor",
    objectives=("cost",),
    options={
        "enumerate": enumerate_option("auto", "branch-and-bound"),
        "flows_from": FLOWS_FROM,
        "cells_from": Option("A stored cells layout, whose cells each get a region of the floor."),
    },
    methods={"auto": auto, "branch-and-bound": branch_and_bound, "search": search},
    lacks=lacks_for_floor,
    build=build,
    describe=describe,
    check=check,
)
