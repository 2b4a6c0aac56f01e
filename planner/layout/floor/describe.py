"""Turns a floor layout into named rows, and compares it with today's."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from planner.layout.floor.arrays import Layout, layout_cost
from planner.layout.floor.geometry import point_of
from planner.layout.floor.measure import Ruler, centre_of
from planner.layout.floor.problem import FloorProblem
from planner.layout.metrics import cost_metrics
from planner.layout.notes import facility_keys, unknown_cost_notes
from planner.model.blocks import Block, blocks_text
from planner.model.notes import Note, warning
from planner.model.plan import Alternative, Placement, Plan


def describe(problem: FloorProblem, layout: Layout) -> Plan:
    cost = layout_cost(problem.floor, layout)
    chosen = _without_idle_moves(problem, layout)
    placements = _placements(problem, chosen)
    alternatives = tuple(
        Alternative(value, _placements(problem, other))
        for value, other in problem.pool.alternatives(layout.key, cost)
        if other.key != chosen.key
    )
    today = _today(problem)
    return Plan(
        metrics=cost_metrics(problem.plant, placements, cost, _today_cost(problem, today)),
        note_data=(*problem.notes, *_today_notes(problem, today)),
        placements=placements,
        alternatives=alternatives,
    )


def _placements(problem: FloorProblem, layout: Layout) -> tuple[Placement, ...]:
    placements = []
    for piece, row in enumerate(problem.plant.facilities):
        form, block = problem.forms[layout.form[piece]], problem.block(layout.block[piece])
        x, y = centre_of(block, problem.plant.settings.block_size)
        today = problem.pieces[piece].today
        placements.append(
            Placement(
                row.facility,
                cell=row.cell,
                x=x,
                y=y,
                turn=form.turn,
                blocks=blocks_text(form.outline.at(block)),
                moved=None if today is None else (block, form.turn) != (today, 0),
            )
        )
    return tuple(placements)


def _covered(problem: FloorProblem, form: int, block: int) -> set[Block]:
    return set(problem.forms[form].outline.at(problem.block(block)))


def _without_idle_moves(problem: FloorProblem, layout: Layout) -> Layout:
    """Sends back each piece whose place of today is free, and costs just the same."""
    floor, cost = problem.floor, layout_cost(problem.floor, layout)
    covers = [_covered(problem, *pose) for pose in zip(*layout, strict=True)]
    taken = set().union(*covers)
    for piece, (form, block) in enumerate(floor.pieces[["home_form", "home_block"]].tolist()):
        if form >= 0 and (home := _covered(problem, form, block)) & taken <= covers[piece]:
            trial = layout.copy()
            trial.form[piece], trial.block[piece] = form, block
            if math.isclose(layout_cost(floor, trial), cost, rel_tol=1e-12):
                layout = trial
                taken -= covers[piece]
                taken |= home
    return layout


def _today(problem: FloorProblem) -> list[Block | None]:
    """Today's reference blocks. A fixed facility needs no x and y, if any facility has them."""
    blocks = [piece.today for piece in problem.pieces]
    sites = Counter(site.facility for site in problem.plant.sites)
    if any(blocks):
        for number, row in enumerate(problem.plant.facilities):
            if blocks[number] is None and sites[row.facility] == 1:
                blocks[number] = problem.pieces[number].forms[0].corner
    return blocks


def _today_cost(problem: FloorProblem, today: list[Block | None]) -> float | None:
    blocks = [block for block in today if block is not None]
    if len(blocks) < len(today):
        return None
    plant = problem.plant
    named = {row.facility: block for row, block in zip(plant.facilities, blocks, strict=True)}
    site_costs: dict[str, float] = {}
    for site in sorted(plant.sites, key=lambda site: site.cost):
        if point_of(site) == named[site.facility]:
            site_costs.setdefault(site.facility, site.cost)
    placing = sum(row.place_cost for row in plant.facilities) + sum(site_costs.values())
    ruler = Ruler(plant, plant.settings.distance)
    flows = math.fsum(
        problem.weights[one, other] * ruler(blocks[one], blocks[other])
        for one, other in np.argwhere(np.triu(problem.weights))
    )
    return placing + flows / plant.settings.block_size


def _today_notes(problem: FloorProblem, today: list[Block | None]) -> Iterator[Note]:
    names = [row.facility for row in problem.plant.facilities]
    placeless = [name for name, block in zip(names, today, strict=True) if block is None]
    yield from unknown_cost_notes(problem.plant, placeless)
    barred = []
    owners: dict[Block, str] = {}
    clashing: dict[str, None] = {}
    for name, piece, row in zip(names, problem.pieces, problem.floor.pieces, strict=True):
        if row["home_form"] >= 0:
            for block in _covered(problem, row["home_form"], row["home_block"]):
                if owners.setdefault(block, name) != name:
                    clashing |= dict.fromkeys((owners[block], name))
        elif piece.today is not None:
            barred.append(name)
    if barred:
        yield warning("today.barred", *facility_keys(barred))
    if clashing:
        yield warning("today.overlap", *facility_keys(sorted(clashing)))
