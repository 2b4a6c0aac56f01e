"""Turns the setups table into a square of changeover times for each machine."""

from itertools import chain, product
from operator import attrgetter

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
    ends = [[list(map(attrgetter(end), rows)) for end in ("from_", "to")] for rows in layers]
    names = dict.fromkeys(chain([None], *chain(*ends)))
    named = {name: number for number, name in enumerate(names)}
    # A class is the numbers of its names as a family and as a part. The first use is the blank's.
    classes = {(0, NONE): 0}
    keys = ((named.get(row.family) or NONE, named.get(row.part, NONE)) for row in plant.parts)
    class_of = [classes.setdefault(key, len(classes)) for key in keys]
    square = np.full((len(classes),) * 2, NEVER)
    # The least specific rows are written first, so that the most specific stay.
    for rows, pairs in zip(layers, ends, strict=True):
        listed = np.full((len(named),) * 2, NEVER)
        times = np.fromiter(map(attrgetter("time"), rows), np.float64) * plant.clock.unit
        cells = tuple(np.fromiter(map(named.get, end), np.int64) for end in pairs)
        listed[cells] = np.rint(times)
        for targets, sources in product(np.array(list(classes)).T, repeat=2):
            those = np.ix_(np.isin(sources, cells[0]), np.isin(targets, cells[1]))
            found = listed[sources[those[0]], targets[those[1]]]
            square[those] = np.where(found == NEVER, square[those], found)
    return np.array(class_of, np.int64), square
