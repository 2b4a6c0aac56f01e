"""Small random plants for `floor` and `cells`, and brute force that shares no code with them."""

import math
from itertools import permutations, product

import numpy as np

from planner.model import tables as t
from planner.model.blocks import block_name, parse_block, parse_blocks
from planner.model.plant import Plant

SHAPES = ("O", "OX", "XO/X.", "X.O", "XOX", ".X/OX")


def random_floor(seed):
    """A floor of 4 by 3 blocks with every feature. About one in four has no layout."""
    dice = np.random.default_rng(seed)
    count, side = int(dice.integers(1, 5)), float(dice.choice([1, 2.5]))
    distance = str(dice.choice(["rectilinear", "euclidean", "aisle"]))
    floor = [t.FloorArea(blocks="A1:D3", use="floor")]
    if dice.random() < 0.4:
        floor.append(t.FloorArea(blocks=_any_block(dice), use="blocked"))
    if distance == "aisle":
        floor.append(
            t.FloorArea(blocks=str(dice.choice(["A4:E4 E1:E4", "C2", "C1:C2"])), use="aisle")
        )
    today = dice.random() < 0.5
    facilities = tuple(
        t.Facility(
            facility=f"M{n}",
            shape=str(dice.choice(SHAPES)),
            turns=tuple(dice.permutation([0, 90, 180, 270])[: dice.integers(1, 4)].tolist()),
            region=dice.choice([None, None, None, "A1:C3", "B1:D2 D3"]),
            place_cost=float(dice.choice([0, 7])),
            move_cost=float(dice.choice([0, 5, 60])),
            x=dice.uniform(0, 4) * side if today else None,
            y=dice.uniform(0, 3) * side if today else None,
        )
        for n in range(count)
    )
    sites = tuple(
        t.Site(
            facility="M0", blocks=block, point=dice.choice([block, "B2"]), cost=dice.integers(30)
        )
        for block in dict.fromkeys(_any_block(dice) for _ in range(dice.choice([0, 0, 1, 3])))
    )
    return Plant(
        settings=t.Settings(block_size=side, distance=distance),
        facilities=facilities,
        flows=_flows(dice, count),
        floor=tuple(floor),
        sites=sites,
    )


def floor_costs(plant):
    """The cost of every layout that fits, in rising order."""
    uses = {block: row.use for row in plant.floor for block in parse_blocks(row.blocks)}
    free = {block for block, use in uses.items() if use == "floor"}
    distance = _distance(plant, [block for block, use in uses.items() if use == "aisle"])
    layouts = [({}, frozenset(), 0.0)]
    for row in plant.facilities:
        poses = _poses(plant, row, free & parse_blocks(row.region or "A1:Z9"))
        layouts = [
            (at | {row.facility: point}, taken | blocks, cost + own)
            for at, taken, cost in layouts
            for (blocks, point), own in poses.items()
            if not taken & blocks
        ]
    flows = [flow for flow in plant.flows if flow.from_ != flow.to]
    return sorted(
        cost + sum(f.amount * f.cost * distance[at[f.from_], at[f.to]] for f in flows)
        for at, _, cost in layouts
    )


def _poses(plant, row, free):
    side = plant.settings.block_size
    today = None if row.x is None else (row.x // side, row.y // side)
    found = [
        (parse_blocks(site.blocks), parse_block(site.point), 0, site.cost)
        for site in plant.sites
        if site.facility == row.facility
    ]
    marks = {(x, y): m for y, line in enumerate(row.shape.split("/")) for x, m in enumerate(line)}
    [(ox, oy)] = [block for block, mark in marks.items() if mark == "O"]
    for turn, (px, py) in () if found else product(row.turns, free):
        offsets = [(x - ox, y - oy) for (x, y), mark in marks.items() if mark != "."]
        for _ in range(turn // 90):
            offsets = [(-y, x) for x, y in offsets]
        found.append(({(px + x, py + y) for x, y in offsets}, (px, py), turn, 0))
    poses = {}
    for blocks, point, turn, cost in found:
        cost += row.place_cost + (row.move_cost if today and (point, turn) != (today, 0) else 0)
        if blocks <= free:
            pose = frozenset(blocks), point
            poses[pose] = min(cost, poses.get(pose, math.inf))
    return poses


def _distance(plant, aisle):
    def steps(one, other):
        return abs(one[0] - other[0]) + abs(one[1] - other[1])

    way = {(a, b): steps(a, b) if steps(a, b) < 2 else math.inf for a in aisle for b in aisle}
    for via, a, b in product(aisle, repeat=3):
        way[a, b] = min(way[a, b], way[a, via] + way[via, b])

    def by_aisle(one, other):
        trips = ((steps(one, a) + steps(b, other), length) for (a, b), length in way.items())
        return sum(min(trips))

    measure = {"rectilinear": steps, "euclidean": math.dist, "aisle": by_aisle}
    blocks = list(product(range(4), range(3)))
    return {
        pair: plant.settings.block_size * measure[plant.settings.distance](*pair)
        for pair in product(blocks, repeat=2)
    }


def random_cells(seed):
    """Up to four machines in up to three cells. Today's places, if any, lie in two modules."""
    dice = np.random.default_rng(seed)
    cells = [(0,), (0, 0, 0, 0), (0, 1), (0, 1, 0), (0, 0, 1, 1), (0, 1, 2)][dice.integers(6)]
    today = dice.random() < 0.6 and max(cells) < 2
    return Plant(
        settings=t.Settings(
            cost_within_cell=float(dice.choice([1, 2])),
            cost_between_cells=float(dice.choice([0.5, 5])),
        ),
        facilities=tuple(
            t.Facility(
                facility=f"M{n}",
                cell=f"C{cell}",
                x=dice.uniform(0, 6) if today else None,
                y=dice.uniform(0, 3) if today else None,
                move_cost=float(dice.choice([0, 10, 200])),
            )
            for n, cell in enumerate(cells)
        ),
        flows=_flows(dice, len(cells)),
    )


def least_cells_cost(plant):
    """Tries every layout around the two modules at A1. With no today, the first cell is at A1."""
    rows, settings = plant.facilities, plant.settings
    number = {row.facility: n for n, row in enumerate(rows)}
    cells = sorted({row.cell for row in rows})
    blocks = np.array(
        [
            choice
            for choice in product(range(9), repeat=len(rows))
            if len({(row.cell, n) for row, n in zip(rows, choice, strict=True)}) == len(rows)
        ]
    )
    reach = len(cells) - 1
    modules = product(range(-reach, 2 + reach), range(-reach, 1 + reach))
    corners = 3 * np.array(list(permutations(modules, len(cells))))
    if rows[0].x is None:
        corners = corners[(corners[:, 0] == 0).all(axis=1)]
    corners = corners[:, [cells.index(row.cell) for row in rows]]
    x, y = corners[:, None, :, 0] + blocks % 3, corners[:, None, :, 1] + blocks // 3
    x, y = x.astype(np.int8), y.astype(np.int8)
    cost = np.zeros(x.shape[:2])
    for flow in plant.flows:
        a, b = number[flow.from_], number[flow.to]
        within = rows[a].cell == rows[b].cell
        rate = settings.cost_within_cell if within else settings.cost_between_cells
        steps = abs(x[..., a] - x[..., b]) + abs(y[..., a] - y[..., b])
        cost += float(flow.amount * flow.cost * rate) * steps
    for n, row in enumerate(rows):
        if row.x is not None:
            cost += row.move_cost * ((x[..., n] != row.x // 1) | (y[..., n] != row.y // 1))
    return cost.min()


def routed(*visits, **tables):
    """A plant whose parts each visit the machines that one string spells."""
    routings = tuple(
        t.Routing(part=f"P{part}", step=step, facility=machine)
        for part, machines in enumerate(visits)
        for step, machine in enumerate(machines)
    )
    machines = tuple(t.Facility(facility=name) for name in sorted(set("".join(visits))))
    demand = tuple(t.Demand(part=f"P{part}", quantity=1) for part in range(len(visits)))
    return Plant(**{"facilities": machines, "routings": routings, "demand": demand} | tables)


def best_efficacy(visits):
    """Tries every sorting in which each cell has a machine and a part."""
    machines, total = sorted(set("".join(visits))), sum(map(len, visits))
    best = 0.0
    for cells in product(*(range(n + 1) for n in range(len(machines)))):
        cell = dict(zip(machines, cells, strict=True))
        for families in product(set(cells), repeat=len(visits)):
            if set(families) == set(cells):
                pairs = sum(cells.count(family) for family in families)
                inside = sum(cell[m] == f for v, f in zip(visits, families, strict=True) for m in v)
                best = max(best, inside / (total + pairs - inside))
    return best


def _any_block(dice):
    return block_name((int(dice.integers(4)), int(dice.integers(3))))


def _flows(dice, count):
    return tuple(
        t.Flow(from_=f"M{one}", to=f"M{other}", amount=int(dice.integers(20)), cost=0.7)
        for one, other in dice.integers(count, size=(dice.integers(1, count * count + 1), 2))
    )
