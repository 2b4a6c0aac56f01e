"""The sentences on a layout, and on why there is none."""

_NOWHERE = "{facility} fits nowhere {where}: it needs a space of {width:,} by {depth:,} blocks"

SENTENCES = {
    "unused.column": "The {column} of {names} counts in {read_by:and} only, not in {problem}.",
    "unused.sites": "The sites table counts in floor only, not in {problem}.",
    "unused.move_cost": "The move_cost of {names} is not paid: x and y give no place today.",
    "unused.forecasts": "The flows come from a schedule, so the forecasts play no part.",
    "unused.parts": "These parts have no routing, so they make no flow: {names}.",
    "unused.components": (
        "The flows count only the parts in demand, and not their components. Give those rows too."
    ),
    "unused.order_routes": (
        "A layout routes each part as a whole, so the routes that orders name play no part."
    ),
    "unused.routings": "The flows are given, so no routes are chosen.",
    "unused.distances": (
        "A loop measures along its positions, so the distances table plays no part."
    ),
    "unused.aisles": "Locations have no aisles, so the distances between them are rectilinear.",
    "today.cost_unknown": "Today's cost is unknown, for want of the x and y of {names}.",
    "today.ranked_by_x": (
        "The locations have no x and y, so today's facilities are taken to fill them in "
        "the order of their x."
    ),
    "today.one_location": "{names:and} are nearest to one location today, {location}.",
    "today.barred": (
        "{names} cannot stay at today's x and y: standing there unturned is against "
        "the floor, a fixed facility, or its own sites, region or turns."
    ),
    "today.overlap": "At today's x and y, {names} overlap, so not all can stay.",
    "today.cheaper": "This costs more than today's layout, which need not keep cells in modules.",
    "locations.in_table_order": (
        "The locations have no position, so they are taken in table order, 1 apart."
    ),
    "locations.one_way": (
        "{count:,} of the distances have no row for the way back. That way is measured "
        "from x and y where both locations have them, and is otherwise as long."
    ),
    "cells.alone.unrouted": (
        "Each of these is on no part's first route, and is a cell of its own: {names}."
    ),
    "cells.alone.unnamed": "Each of these is given no cell, and is a cell of its own: {names}.",
    "cells.rectilinear": "Cells are laid out by rectilinear distance, not {distance}.",
    "cells.open_grid": (
        "Cells stand on an open grid, with one block for each machine. To use the real floor "
        "and sizes, solve floor with the option cells_from."
    ),
    "cells.formed.perfect": "The cells were formed for a grouping efficacy of {efficacy:.2%}.",
    "cells.formed.unproved": (
        "The cells were formed for a grouping efficacy of {efficacy:.2%}, which is the best found "
        "and is not proved."
    ),
    "cells.layout_proved": "For these cells, no layout costs less.",
    "regions.region": "The region of {cell} is {blocks}.",
    "regions.overlap": "Some regions overlap, because separate ones did not hold their machines.",
    "regions.own": "The sites or region of {names} count in place of the cell's region.",
    "regions.no_cell": "The run in cells_from has no cell for {names}.",
    "sites.refused": "{facility} cannot use every site: {refusals:clauses}.",
    "cut_short.swaps": "The swaps were cut short, so more of them may still help.",
    "cut_short.count": "The count was cut short: at least {layouts:,} layouts fit.",
    "cut_short.regrets": (
        "The regrets are not exact: the best layout was not proved for {names}. "
        "They are measured against the best found, so the true ones may be larger."
    ),
    "infeasible.too_few_locations": (
        "There are {facilities} facilities ({names}) but only {locations} locations. "
        "Add {excess} more, or remove facilities."
    ),
    "infeasible.shared_pin": "{names:and} are pinned to one place, {place}. Keep one pin.",
    "infeasible.pin_beyond_line": (
        "{facility} is pinned to position {position}, but the line has only {size} facilities."
    ),
    "infeasible.no_site": "{facility} has no site left: {refusals:clauses}.",
    "infeasible.no_space.fixed": _NOWHERE + ", and the fixed facilities ({fixed}) leave none.",
    "infeasible.no_space.turns": (
        _NOWHERE + ", and only a turn other than {turns:or} would find it."
    ),
    "infeasible.no_space.floor": (
        _NOWHERE + ", and no stretch clear of aisles and blocked blocks has it."
    ),
    "infeasible.small_floor": (
        "The facilities cover {needed:,} blocks, and the floor has only {free:,}."
    ),
    "infeasible.small_region": (
        "{names} cover {needed:,} blocks, and their region {region} has only {free:,} free."
    ),
    "infeasible.no_layout": (
        "Each facility fits alone, but no layout holds them all: the search has tried every way. "
        "Allow more turns, sites or floor, or widen a region."
    ),
}
