"""The sentences on what a schedule leaves unused, on how it was found, and on why there is none."""

SENTENCES = {
    "unused.conveyor": (
        "The plant has vehicles, which make every trip, so the conveyor is not used."
    ),
    "unused.handling_times": (
        "The plant has no vehicles, so the parts' pick-up and drop-off times do not apply."
    ),
    "unused.travel_times": "The plant has no {mover}, so their travel times do not apply.",
    "unused.operators": "No work is planned for {names}: skills has no row for them.",
    "unused.store_buffers": "{facility} is a store, so its buffers do not limit what waits there.",
    "unused.bills": "There is no routing for {names}, so their components are not planned.",
    "unused.for_order": "The for_order of {names} is not in orders, so they supply no order.",
    "left_out.short": (
        "Left out, as {quantity:,.10g} of {component} cannot be had: {names}. Add it to stock, or "
        "give it a lead_time or a routing."
    ),
    "left_out.too_long": (
        "Left out, as even an empty shop would take more than {years} years: {names}. Check "
        "quantities, times and shifts."
    ),
    "left_out.waiting": "Left out, as a component's order is left out: {names}.",
    "rules.stuck": "The rule got stuck, so CP-SAT looked for any valid plan.",
    "infeasible.dead_end": "Order {order}, {where}: {cause}",
    "infeasible.dead_end.shared": "Order {order}, {where}: {cause} This also stops {others:5}.",
    "infeasible.more_orders": "{count:,} more orders cannot be planned.",
    "infeasible.no_schedule": (
        "No plan keeps all the rules, though each step can be done on its own. Look for buffers "
        "that are too small for a lot's batches, vehicles with no way back, and set-ups that "
        "nobody can do."
    ),
}
