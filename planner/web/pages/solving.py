"""What the forms that start runs offer."""

from functools import cache
from typing import NamedTuple

from planner.model.plant import Plant
from planner.model.request import PROBLEMS
from planner.service.solving import kind_of

_TITLES = {
    "schedule": "Schedule",
    "line": "Layout: machines in a line",
    "loop": "Layout: machines around a loop",
    "assign": "Layout: facilities to locations",
    "cells": "Layout: manufacturing cells",
    "floor": "Layout: floor plan",
}


class Offer(NamedTuple):
    problem: str
    title: str
    methods: list[str]
    objectives: list[str]
    options: list[str]


@cache
def offers() -> list[Offer]:
    return [
        Offer(kind.name, _TITLES[kind.name], [*kind.methods], [*kind.objectives], [*kind.options])
        for kind in map(kind_of, PROBLEMS)
    ]


def likely_problem(plant: Plant) -> str:
    """The first problem whose telltale table or setting the plant has."""
    signs = {
        "schedule": plant.orders,
        "cells": any(row.cell for row in plant.facilities),
        "floor": plant.floor,
        "loop": plant.settings.loop_length or (plant.locations and not plant.distances),
        "assign": plant.locations,
    }
    return next((problem for problem, sign in signs.items() if sign), "line")
