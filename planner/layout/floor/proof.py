"""The tree search that proves small layouts, for `floor` and for `cells`.

Each node keeps, for every piece that is not placed, the poses that are still free and what each
would cost against the placed pieces. The cheapest ones bound the node, a pose that could not beat
the best layout is struck off, and the piece with the fewest poses left goes next.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from planner.engine.budget import Budget
from planner.engine.jit import Floats, Ints, inner, lean
from planner.layout.floor.arrays import (
    Floor,
    Layout,
    Piece,
    add_cover,
    empty_layout,
    is_clear,
    standing_cost,
)
from planner.layout.floor.bounds import least_distances
from planner.layout.floor.ground import EUCLIDEAN, Records, distance
from planner.layout.metrics import tree_metrics

#: Poses times pieces, which is what the tree has to keep.
MOST_KEPT = 4_000_000

POSE = np.dtype([("form", np.int32), ("block", np.int32), ("cost", np.float64)])
SPAN = np.dtype([("first", np.int64), ("end", np.int64), ("cheapest", np.float64)])
NODE = np.dtype([("piece", np.int64), ("bound", np.float64)])
COUNTS = np.dtype([(name, np.int64) for name in ("depth", "nodes", "pruned", "steps")])

#: Looking at this many poses is one iteration.
_STEP = 100
#: The iterations that handing a layout to Python is worth.
_REPORT = 100
_SLICE = 20_000
_FOUND, _PAUSED, _DONE = range(3)


class Zones(NamedTuple):
    """Two pieces stand in one zone if, and only if, they are in one team."""

    of_block: Ints
    team: Ints


class _Tree(NamedTuple):
    weights: Floats
    #: The least that each pair's flows can cost.
    least: Floats
    zones: Zones
    #: One row for each depth. A piece that is placed has no span.
    poses: Records
    spans: Records
    nodes: Records
    layout: Layout
    cover: Ints
    counts: Records


def tree_size(pieces: Sequence[Piece]) -> float:
    """The ways to give each piece a pose, as a power of ten. Infinity is too many to keep."""
    if (len(pieces) + 1) * sum(piece.poses for piece in pieces) > MOST_KEPT:
        return math.inf
    return sum(math.log10(piece.poses) for piece in pieces)


class Proof:
    """A search that can be paused. Once it is `done`, it has met every layout below the cutoff."""

    def __init__(
        self, floor: Floor, pieces: Sequence[Piece], weights: Floats, zones: Zones | None = None
    ) -> None:
        self.done = False
        self._floor = floor
        count, blocks = len(pieces), len(floor.ground.spots)
        forms = [form.blocks(floor.ground.columns) for piece in pieces for form in piece.forms]
        ends = np.cumsum([piece.poses for piece in pieces])
        self._tree = tree = _Tree(
            weights,
            weights * least_distances(pieces, floor.ground.metric == EUCLIDEAN),
            zones or Zones(np.zeros(blocks, np.int64), np.zeros(count, np.int64)),
            poses=np.zeros((count + 1, ends[-1]), POSE),
            spans=np.zeros((count + 1, count), SPAN),
            nodes=np.zeros(count + 1, NODE),
            layout=empty_layout(count),
            cover=np.zeros(blocks, np.int64),
            counts=np.zeros(1, COUNTS),
        )
        tree.poses["form"][0] = np.repeat(np.arange(len(forms)), [len(form) for form in forms])
        tree.poses["block"][0] = np.concatenate(forms)
        tree.spans["first"][0, 1:], tree.spans["end"][0] = ends[:-1], ends
        _open_root(floor, tree)

    @property
    def metrics(self) -> dict[str, float]:
        counts = self._tree.counts[0]
        return tree_metrics(counts["nodes"], counts["pruned"])

    def advance(
        self, budget: Budget, cutoff: Callable[[], float], found: Callable[[Layout], None]
    ) -> None:
        """Searches for one slice of the budget. The cutoff may fall from call to call."""
        counts = self._tree.counts[0]
        counts["steps"] += _STEP * budget.take(_SLICE)
        while counts["steps"] > 0 and not self.done and not budget.stopped:
            # A tie is no improvement, whatever the rounding.
            outcome = _descend(self._floor, self._tree, cutoff() * (1 - 1e-12))
            self.done = outcome == _DONE
            if outcome == _FOUND:
                counts["steps"] -= _REPORT * _STEP
                found(self._tree.layout)


@lean
def _open_root(floor: Floor, tree: _Tree) -> None:
    for piece in range(len(floor.pieces)):
        span = tree.spans[0, piece]
        span["cheapest"] = math.inf
        for pose in tree.poses[0, span["first"] : span["end"]]:
            pose["cost"] = standing_cost(floor, piece, pose["form"], pose["block"])
            span["cheapest"] = min(span["cheapest"], pose["cost"])
        tree.nodes[0]["bound"] += span["cheapest"]
        for other in range(piece):
            tree.nodes[0]["bound"] += tree.least[piece, other]
    tree.nodes[0]["piece"] = _most_pressed(tree, 0, math.inf)


@lean
def _descend(floor: Floor, tree: _Tree, cutoff: float) -> int:
    counts, layout = tree.counts[0], tree.layout
    while counts["steps"] > 0:
        depth = counts["depth"]
        node = tree.nodes[depth]
        piece, span = node["piece"], tree.spans[depth, node["piece"]]
        counts["steps"] -= 10 + span["end"] - span["first"]
        form, block, cost = _take_cheapest(tree, depth, piece)
        if node["bound"] - span["cheapest"] + cost >= cutoff:
            if depth == 0:
                return _DONE
            counts["depth"] -= 1
            piece = tree.nodes[depth - 1]["piece"]
            add_cover(floor, tree.cover, layout.form[piece], layout.block[piece], -1)
            continue
        counts["nodes"] += 1
        layout.form[piece], layout.block[piece] = form, block
        if depth + 1 == len(floor.pieces):
            return _FOUND
        add_cover(floor, tree.cover, form, block, 1)
        if _open_child(floor, tree, depth, cost, cutoff):
            counts["depth"] += 1
        else:
            counts["pruned"] += 1
            add_cover(floor, tree.cover, form, block, -1)
    return _PAUSED


@inner
def _take_cheapest(tree: _Tree, depth: int, piece: int) -> tuple[int, int, float]:
    """Removes a piece's cheapest pose from a node. With none left, the cost is infinite."""
    span, poses = tree.spans[depth, piece], tree.poses[depth]
    if span["first"] == span["end"]:
        return -1, -1, math.inf
    chosen = span["first"]
    for index in range(span["first"], span["end"]):
        if poses[index]["cost"] < poses[chosen]["cost"]:
            chosen = index
    taken = int(poses[chosen]["form"]), int(poses[chosen]["block"]), poses[chosen]["cost"]
    span["end"] -= 1
    poses[chosen] = poses[span["end"]]
    return taken


@inner
def _open_child(floor: Floor, tree: _Tree, depth: int, cost: float, cutoff: float) -> bool:
    """Works out the node below, where this node's piece is placed. False if it can be pruned."""
    node, child = tree.nodes[depth], tree.nodes[depth + 1]
    placed = node["piece"]
    bound = node["bound"] - tree.spans[depth, placed]["cheapest"] + cost
    end = 0
    for piece in range(len(floor.pieces)):
        span, below = tree.spans[depth, piece], tree.spans[depth + 1, piece]
        if piece == placed or span["first"] < 0:
            below["first"] = -1
            continue
        bound -= span["cheapest"] + tree.least[placed, piece]
        below["first"] = end
        _filter(floor, tree, depth, piece, cutoff - bound)
        bound, end = bound + below["cheapest"], below["end"]
        if bound >= cutoff:
            return False
    child["bound"] = bound
    child["piece"] = _most_pressed(tree, depth + 1, cutoff - bound)
    return True


@inner
def _filter(floor: Floor, tree: _Tree, depth: int, piece: int, most: float) -> None:
    """Hands down the poses that the newly placed piece leaves free, and cheaper than `most`."""
    span, below, zones = tree.spans[depth, piece], tree.spans[depth + 1, piece], tree.zones
    placed = tree.nodes[depth]["piece"]
    there, weight = tree.layout.block[placed], tree.weights[placed, piece]
    together = zones.team[piece] == zones.team[placed]
    end, cheapest = below["first"], math.inf
    tree.counts[0]["steps"] -= 5 + span["end"] - span["first"]
    for pose in tree.poses[depth, span["first"] : span["end"]]:
        form, block = int(pose["form"]), int(pose["block"])
        cost = pose["cost"] + weight * distance(floor.ground, block, there)
        if (
            cost < most
            and together == (zones.of_block[block] == zones.of_block[there])
            and is_clear(floor, tree.cover, form, block)
        ):
            kept = tree.poses[depth + 1, end]
            kept["form"], kept["block"], kept["cost"] = form, block, cost
            end, cheapest = end + 1, min(cheapest, cost)
    below["end"], below["cheapest"] = end, cheapest


@inner
def _most_pressed(tree: _Tree, depth: int, slack: float) -> int:
    """The open piece with the fewest promising poses for the weight of its flows to open pieces."""
    chosen, least = -1, math.inf
    spans = tree.spans[depth]
    for piece, span in enumerate(spans):
        if span["first"] < 0:
            continue
        promising, weight = 0, 1e-9
        for pose in tree.poses[depth, span["first"] : span["end"]]:
            promising += pose["cost"] - span["cheapest"] < slack
        for other in range(len(spans)):
            weight += tree.weights[piece, other] if spans[other]["first"] >= 0 else 0.0
        if (promising - 1) / weight < least:
            chosen, least = piece, (promising - 1) / weight
    return chosen
