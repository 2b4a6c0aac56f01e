"""A first layout: what can stay where it is stays, and the rest takes the first space that fits."""

from collections.abc import Mapping

from planner.layout.floor.arrays import Layout, empty_layout
from planner.layout.floor.geometry import Grid, first_block, occupy, room_for, window, within
from planner.layout.floor.measure import reference_blocks
from planner.layout.floor.problem import FloorProblem
from planner.model.blocks import Block, parse_blocks

Poses = Mapping[int, tuple[int, Block]]


def classic_order(problem: FloorProblem) -> list[int]:
    """Fewest sites first, then the tightest regions, then the largest facilities."""
    plant = problem.plant
    sited = {site.facility for site in plant.sites}

    def rank(piece: int) -> tuple[int, float]:
        row, area = plant.facilities[piece], problem.pieces[piece].area
        if row.facility in sited:
            return 0, len(problem.pieces[piece].forms)
        if row.region is not None:
            return 1, int(within(problem.usable, row.region).sum()) / area
        return 2, -area

    return sorted(range(len(problem.pieces)), key=rank)


def known_poses(problem: FloorProblem) -> list[Poses]:
    """The poses of the start plan and of today, as far as there are any and they are allowed."""
    homes = problem.floor.pieces[["home_form", "home_block"]].tolist()
    today = {
        piece: (form, problem.block(block))
        for piece, (form, block) in enumerate(homes)
        if form >= 0
    }
    return [poses for poses in (today, _start_poses(problem)) if poses]


def _start_poses(problem: FloorProblem) -> Poses:
    placements = problem.start.placements if problem.start else ()
    references = reference_blocks(problem.plant, placements)
    covered = {row.facility: parse_blocks(row.blocks or "") for row in placements}
    poses = {}
    for piece, row in enumerate(problem.plant.facilities):
        if (block := references.get(row.facility)) is not None:
            allowed = [n for n in problem.form_numbers(piece) if problem.forms[n].allows(block)]
            same = [
                n
                for n in allowed
                if set(problem.forms[n].outline.at(block)) == covered[row.facility]
            ]
            if allowed:
                poses[piece] = (same or allowed)[0], block
    return poses


def first_fit(problem: FloorProblem, wanted: Poses) -> tuple[Layout, bool]:
    """A layout, and whether it is valid. A piece that finds no space stands on top of others."""
    layout, free = empty_layout(len(problem.pieces)), problem.usable.copy()

    def place(piece: int, form: int, block: Block) -> None:
        layout.form[piece], layout.block[piece] = form, block[1] * free.shape[1] + block[0]
        occupy(free, problem.forms[form].outline, block)

    order, valid = classic_order(problem), True
    for piece in filter(wanted.__contains__, order):
        form, block = wanted[piece]
        if all(free[y, x] for x, y in problem.forms[form].outline.at(block)):
            place(piece, form, block)
    for piece in order:
        if layout.form[piece] < 0:
            pose = _first_pose(problem, piece, free)
            if pose is None:
                valid = False
                pose = _first_pose(problem, piece, problem.usable)
                assert pose is not None, "Building has found room for every piece."
            place(piece, *pose)
    return layout, valid


def _first_pose(problem: FloorProblem, piece: int, free: Grid) -> tuple[int, Block] | None:
    """The cheapest site, or the pose nearest to the top and then to the left."""
    found = []
    for number in problem.form_numbers(piece):
        form = problem.forms[number]
        if block := first_block(room_for(form.outline, free)[window(form.window)] & form.room):
            x, y = block[0] + form.corner[0], block[1] + form.corner[1]
            box = form.outline.box
            found.append((form.cost, y + box.top, x + box.left, number, (x, y)))
    return min(found)[3:] if found else None
