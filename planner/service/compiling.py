"""Compiles the solvers ahead, so that no run has to wait for it."""

import time
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from planner.examples import example
from planner.formats import read_plant
from planner.model.plant import Plant
from planner.model.request import Request
from planner.model.tables import Facility, Order, Part, Routing
from planner.service.solving import Solve

_ITERATIONS = 5_000
_EXAMPLES = {
    "schedule": ("demo", "conveyor", "job-shop"),
    "line": ("line", "line-forecasts"),
    "loop": ("loop",),
    "assign": ("exchange",),
    "cells": ("cells", "demo"),
    "floor": ("floor", "demo"),
}


class Compiled(NamedTuple):
    problem: str
    seconds: float


def compile_ahead(problems: list[str] | None = None) -> Iterator[Compiled]:
    """Solves small plants briefly, which leaves their kernels in the cache."""
    for problem in problems or _EXAMPLES:
        began, request = time.monotonic(), Request(problem=problem, iterations=_ITERATIONS)
        plants = [read_plant(example(name)).plant for name in _EXAMPLES[problem]]
        for plant in (*plants, *(_textbook_shops() if problem == "schedule" else ())):
            for method in ("auto", "search"):
                Solve(plant, replace(request, method=method, threads=1)).run()
        yield Compiled(problem, time.monotonic() - began)


def _textbook_shops() -> Iterator[Plant]:
    """A job shop, and a blocking job shop and flow shop. Each has a search of its own."""
    names = [str(number) for number in range(6)]
    for buffer, twist in ((None, 1), (0, 1), (0, 0)):
        yield Plant(
            facilities=tuple(Facility(facility=n, buffer=buffer, out_buffer=buffer) for n in names),
            parts=tuple(Part(part=name) for name in names),
            routings=tuple(
                Routing(
                    part=part,
                    step=step + 1,
                    facility=names[(step + twist * number) % len(names)],
                    run_time=float(1 + (7 * number + 3) * (step + 2) % 11),
                )
                for number, part in enumerate(names)
                for step in range(len(names))
            ),
            orders=tuple(Order(order=name, part=name) for name in names),
        )
