"""Turns the setups table into a square of changeover times for each machine."""

from itertools import product

import numpy as np

from planner.engine.jit import Ints
from planner.model.plant import Plant
from planner.model.tables import Setup
from planner.schedule.problem.resources import Resources
from planner.schedule.records import NEVER, NONE


def changeovers_of(plant: Plant, resources: Resources) -> tuple[Ints, Ints, Ints]:
    """The shop's `families`, `setup_class` and `changeovers`. It fills in the facilities too."""
    names = dict.fromkeys(row.family for row in plant.parts if row.family is not None)
    family: dict[str | None, int] = {name: number for number, name in enumerate(names)}
    families = np.array([family.get(row.family, NONE) for row in plant.parts], np.int64)
    if not plant.setups:
        return families, np.empty((0, 0), np.int64), np.empty(0, np.int64)
    rows: dict[str | None, list[Setup]] = {}
    for row in plant.setups:
        rows.setdefault(row.facility, []).append(row)
    # Facilities to which the same rows apply share a square.
    owners = [
        tuple(name for name in dict.fromkeys((None, row.group, row.facility)) if name in rows)
        for row in plant.facilities
    ]
    squares = {
        owner: _square(plant, [rows[name] for name in owner]) for owner in dict.fromkeys(owners)
    }
    sizes = [square.size for _, square in squares.values()]
    first = dict(zip(squares, np.cumsum([0, *sizes]).tolist(), strict=False))
    setup_class = np.empty((len(plant.facilities), len(plant.parts)), np.int64)
    for facility, owner in enumerate(owners):
        setup_class[facility], square = squares[owner]
        resources.facilities[facility].first_changeover = first[owner]
        resources.facilities[facility].setup_classes = len(square)
    return families, setup_class, np.concatenate([s.ravel() for _, s in squares.values()])


def _square(plant: Plant, layers: list[list[Setup]]) -> tuple[Ints, Ints]:
    """Each part's class, and the times between classes. Parts no row tells apart share a class.

    The layers are the rows for every machine, for a group and for a facility, in that order.
    """
    named = {name for rows in layers for row in rows for name in (row.from_, row.to)}
    classes: dict[tuple[str | None, str | None], int] = {}
    class_of = []
    for part in plant.parts:
        key = (
            part.part if part.part in named else None,
            part.family if part.family in named else None,
        )
        class_of.append(classes.setdefault(key, len(classes) + 1))
    # The classes that a name stands for: first as a family, then, more specifically, as a part.
    members: list[dict[str | None, list[int]]] = [{None: [0]}, {}]
    for (part_name, family), number in classes.items():
        for names, name in zip(members, (family, part_name), strict=True):
            if name is not None:
                names.setdefault(name, []).append(number)
    square = np.full((len(classes) + 1,) * 2, NEVER)
    # The least specific rows are written first, so that the most specific stay.
    for rows, targets, sources in product(layers, members, members):
        for row in rows:
            if row.to in targets and row.from_ in sources:
                time = plant.clock.milliseconds(row.time)
                for source in sources[row.from_]:
                    square[source, targets[row.to]] = time
    return np.array(class_of, np.int64), square
