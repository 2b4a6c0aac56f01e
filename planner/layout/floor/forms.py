"""The ways in which each facility may stand, or the reasons why it cannot stand anywhere."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from planner.layout.floor.arrays import Form, Piece
from planner.layout.floor.geometry import (
    Grid,
    Outline,
    box_around,
    occupy,
    outline_around,
    outline_of,
    point_of,
    room_for,
    within,
)
from planner.layout.floor.measure import blocks_today
from planner.layout.notes import facility_keys
from planner.layout.options import require_at_most
from planner.model.blocks import Block, block_name, parse_blocks, parse_ranges
from planner.model.errors import Fault, InfeasibleError, InputError
from planner.model.notes import Fact, Note, error, row_key, warning
from planner.model.plant import Plant
from planner.model.tables import Facility, Site

MOST_POSES = 100_000_000
_ONE_BLOCK = np.ones((1, 1), dtype=bool)


class Fitter:
    """Fits facilities onto the empty floor, and then around the ones that are fixed."""

    def __init__(self, plant: Plant, usable: Grid) -> None:
        self.notes: list[Note] = []
        self._plant = plant
        self._usable = usable
        self._free = usable.copy()
        self._fixed: dict[Block, str] = {}
        self._rooms: dict[tuple[Outline, str | None], tuple[Block, Grid] | None] = {}
        self._flags = 0
        self._sites: dict[str, list[Site]] = {}
        for site in plant.sites:
            self._sites.setdefault(site.facility, []).append(site)

    def pieces(self) -> list[Piece]:
        """Raises InfeasibleError with every reason that is plain without a search."""
        rows = self._plant.facilities
        forms: dict[str, tuple[Form, ...]] = {}
        reasons: list[Note] = []
        for row in sorted(rows, key=lambda row: len(self._sites.get(row.facility, ())) != 1):
            try:
                fit = self._on_sites if row.facility in self._sites else self._anywhere
                forms[row.facility] = fit(row)
            except InfeasibleError as proof:
                reasons += proof.args
        if reasons:
            raise InfeasibleError(*reasons)
        today = blocks_today(self._plant)
        pieces = [Piece(forms[r.facility], today.get(r.facility), r.move_cost) for r in rows]
        if reasons := list(self._crowded(pieces)):
            raise InfeasibleError(*reasons)
        return pieces

    def _on_sites(self, row: Facility) -> tuple[Form, ...]:
        sites = sorted(self._sites[row.facility], key=lambda site: site.cost)
        region = within(self._usable, row.region)
        obstacles = {site: self._obstacle(site, region) for site in sites}
        refusals = tuple(f"{site.blocks} {why}" for site, why in obstacles.items() if why)
        key = row_key("sites", facility=row.facility)
        forms: dict[tuple[Block, Outline], Form] = {}
        for form in (self._site_form(row, site) for site in sites if not obstacles[site]):
            forms.setdefault((form.corner, form.outline), form)
        if not forms:
            raise InfeasibleError(error("infeasible.no_site", key, refusals=refusals))
        if refusals:
            self.notes.append(warning("sites.refused", key, refusals=refusals))
        if len(sites) == 1:
            [(reference, outline)] = forms
            occupy(self._free, outline, reference)
            self._fixed |= dict.fromkeys(outline.at(reference), row.facility)
        return tuple(forms.values())

    def _obstacle(self, site: Site, region: Grid) -> str | None:
        box, (rows, columns) = box_around(parse_ranges(site.blocks)), region.shape
        if box.right >= columns or box.bottom >= rows:
            return "leaves the floor"
        for x, y in sorted(parse_blocks(site.blocks)):
            if not self._usable[y, x]:
                return f"covers {block_name((x, y))}, which is blocked, an aisle or off the floor"
            if not region[y, x]:
                return f"covers {block_name((x, y))}, which is outside its region"
            if (x, y) in self._fixed:
                return f"covers {block_name((x, y))}, where {self._fixed[x, y]} is fixed"
        return None

    def _site_form(self, row: Facility, site: Site) -> Form:
        blocks, point = parse_blocks(site.blocks), point_of(site)
        if point[0] >= self._usable.shape[1] or point[1] >= self._usable.shape[0]:
            cause = (
                f"{site.point}, the point of {row.facility}, is off the floor. Name a block on it."
            )
            raise InputError(Fault(cause, "sites", column="point"))
        return Form(outline_around(blocks, point), 0, row.place_cost + site.cost, point, _ONE_BLOCK)

    def _anywhere(self, row: Facility) -> tuple[Form, ...]:
        unturned = outline_of(row, self._plant.settings.block_size)
        forms: dict[tuple[Block, ...], Form] = {}
        for turn in row.turns:
            outline = unturned.turned(turn)
            if found := self._room(outline, row.region):
                form = Form(outline, turn, row.place_cost, *found)
                # Turns that cover the same blocks are one form, which is unturned if it may be.
                first = forms.setdefault(outline.blocks, form)
                forms[outline.blocks] = replace(first, turn=0) if turn == 0 else first
        if not forms:
            raise InfeasibleError(self._why_nowhere(row, unturned))
        return tuple(forms.values())

    def _room(self, outline: Outline, region: str | None) -> tuple[Block, Grid] | None:
        """The top left corner of the outline's room, and the room from there on."""
        if (outline, region) not in self._rooms:
            room = room_for(outline, within(self._free, region))
            ys, xs = np.flatnonzero(room.any(axis=1)), np.flatnonzero(room.any(axis=0))
            self._rooms[outline, region] = None
            if len(xs):
                room = room[ys[0] : ys[-1] + 1, xs[0] : xs[-1] + 1]
                self._rooms[outline, region] = (int(xs[0]), int(ys[0])), room
                self._flags += room.size
                what = "ways to stand, over all its different shapes"
                require_at_most(self._flags, MOST_POSES, what, "floor", "Use a larger block_size.")
        return self._rooms[outline, region]

    def _why_nowhere(self, row: Facility, outline: Outline) -> Note:
        box, key = outline.box, row_key("facilities", facility=row.facility)
        need: dict[str, Fact] = {
            "width": box.right - box.left + 1,
            "depth": box.bottom - box.top + 1,
            "where": "on the floor" if row.region is None else f"in its region {row.region}",
        }
        allowed = within(self._usable, row.region)
        if any(room_for(outline.turned(turn), allowed).any() for turn in row.turns):
            fixed = tuple(dict.fromkeys(self._fixed.values()))
            return error("infeasible.no_space.fixed", key, **need, fixed=fixed)
        if any(room_for(outline.turned(turn), allowed).any() for turn in (0, 90, 180, 270)):
            return error("infeasible.no_space.turns", key, **need, turns=tuple(map(str, row.turns)))
        return error("infeasible.no_space.floor", key, **need)

    def _crowded(self, pieces: list[Piece]) -> Iterator[Note]:
        """The floor and the regions that are smaller than what must stand in them."""
        rows = self._plant.facilities
        needed, there = sum(piece.area for piece in pieces), int(self._usable.sum())
        if needed > there:
            yield error("infeasible.small_floor", needed=needed, free=there)
        for region in dict.fromkeys(row.region for row in rows if row.region is not None):
            inside = {
                row.facility: piece.area
                for row, piece in zip(rows, pieces, strict=True)
                if row.region == region and len(self._sites.get(row.facility, ())) != 1
            }
            needed, there = sum(inside.values()), int(within(self._free, region).sum())
            if needed > there:
                yield error(
                    "infeasible.small_region",
                    *facility_keys(inside),
                    region=region,
                    needed=needed,
                    free=there,
                )
