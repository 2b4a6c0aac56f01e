"""Compiles the solvers ahead, so that no run has to wait for it."""

import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import replace
from multiprocessing import get_context
from typing import NamedTuple

from planner.examples import example
from planner.formats import read_plant
from planner.model.plant import Plant
from planner.model.request import Request
from planner.model.tables import Facility, Operator, Order, Part, Routing, Skill
from planner.service.solving import Solve, core_count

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
    return map(_compile, problems or _EXAMPLES)


def compile_side_by_side(problems: list[str] | None = None) -> Iterator[Compiled]:
    """The same in a process for each core, since Numba compiles one kernel at a time."""
    problems = [Request(problem=problem).problem for problem in problems or _EXAMPLES]
    with ProcessPoolExecutor(min(len(problems), core_count()), get_context("spawn")) as pool:
        for compiled in as_completed([pool.submit(_compile, problem) for problem in problems]):
            yield compiled.result()


def _compile(problem: str) -> Compiled:
    began, request = time.monotonic(), Request(problem=problem, iterations=_ITERATIONS)
    plants = [read_plant(example(name)).plant for name in _EXAMPLES[problem]]
    for plant in (*plants, *(_textbook_shops() if problem == "schedule" else ())):
        for method in ("auto", "search"):
            Solve(plant, replace(request, method=method, threads=1)).run()
    return Compiled(problem, time.monotonic() - began)


def _textbook_shops() -> Iterator[Plant]:
    """A job shop, one with a crew, and a blocking job shop and flow shop. Each has its search."""
    names = [str(number) for number in range(6)]
    for buffer, twist, crew in ((None, 1, ""), (None, 1, "VW"), (0, 1, ""), (0, 0, "")):
        machine = Facility(
            facility="", buffer=buffer, out_buffer=buffer, attended=("run",) * bool(crew)
        )
        yield Plant(
            facilities=tuple(replace(machine, facility=name) for name in names),
            operators=tuple(Operator(operator=name) for name in crew),
            skills=tuple(Skill(operator=one, resource=name) for one in crew for name in names),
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
