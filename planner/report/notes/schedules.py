"""The sentences on what a schedule leaves unused, and on how it was found."""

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
}
