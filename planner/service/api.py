"""Loading and solving from Python, with no database."""

import logging
from collections.abc import Mapping

from planner.formats import Source
from planner.model.errors import InputError
from planner.model.plan import Result
from planner.model.plant import Plant
from planner.service.plants.sources import read_source
from planner.service.requests import RUN_OPTIONS, Choices, make_request
from planner.service.solving import Solve

_LOG = logging.getLogger("planner")


def load(
    source: Source,
    *,
    format: str | None = None,
    name: str | None = None,
    reading: Mapping[str, str] | None = None,
) -> Plant:
    """Reads a folder, zip or workbook, or DataFrames or lists of dicts by their table's name.

    An InputError lists every fault. Notes on how the tables were read go to the `planner` logger.
    """
    read = read_source(source, format=format, name=name, reading=reading)
    for note in read.notes:
        _LOG.warning("%s", note)
    return read.plant


def solve(
    plant: Plant,
    problem: str = "schedule",
    *,
    method: str = "auto",
    objective: str | None = None,
    options: Mapping[str, object] | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    seed: int = 0,
) -> Result:
    """The best checked plan within the limits, by default ten seconds on every core.

    If there is no plan, the result's `objective` is None, and its `status` and `notes` say why.
    """
    if not isinstance(plant, Plant):
        raise InputError("planner.solve takes a Plant. Read one with planner.load.")
    choices = Choices(problem=problem, method=method, objective=objective, options=options)
    choices |= Choices(time_limit=time_limit, iterations=iterations, threads=threads, seed=seed)
    request = make_request(choices)
    for option in RUN_OPTIONS.keys() & request.options.keys():
        raise InputError(f"The option {option} names a stored run, so it needs a Workspace.")
    return Solve(plant, request).run()
