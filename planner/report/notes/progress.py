"""The sentences on the shop floor's reports, and on the freeze window.

One about a step follows "Order A, step 2: ", so it begins in lower case.
"""

SENTENCES = {
    "progress.no_order": (
        "Order {order} has progress but is not in orders, so nothing is planned for it."
    ),
    "progress.not_needed": (
        "Order {order} has progress, but no step needs it any more, so nothing is planned for it. "
        "To finish it all the same, add it to orders."
    ),
    "progress.taken": (
        "Nothing is planned for {names}, as the steps that need their pieces have begun."
    ),
    "progress.no_step": "its route has no such step, so the report is left out.",
    "progress.passed": "step {later} has begun, so {done} count as done here.",
    "progress.ahead": "only {done} have left step {earlier}, so no more count as done here.",
    "progress.too_many": "{done} done of {ordered} ordered, so it counts as finished.",
    "progress.too_few": "it finished with {done} done; later steps plan {ordered}.",
    "progress.no_start": "it finished with no start before that, and counts as finished.",
    "progress.after_now": "its report is dated after the plan begins, and is taken as fact.",
    "progress.not_begun": "its report has no start and no pieces, so it counts as not begun.",
    "progress.other_group": "the group {group} is not in its routing, so it is left out.",
    "progress.other_facility": "{facility} is not in its routing; the times of {usual} are used.",
    "progress.unknown_facility": '"{facility}" is not in facilities, so that name is left out.',
    "progress.off_plan": (
        "it is reported on {facility} and not on {planned} as planned, which is taken as fact."
    ),
    "progress.assumed": "no facility is known, so {facility} is assumed.",
    "progress.interrupted": (
        "other begun work comes first, so it counts as interrupted, and goes on later on "
        "{facility}."
    ),
    "progress.set_up_early": "its lot is not there yet, so other work may go first on {facility}.",
    "progress.machine_down": (
        "{facility} is down, so the rest waits for it or goes to another machine."
    ),
    "freeze.thawed.unable": "no longer frozen, as {facility} can no longer do it.",
    "freeze.thawed.behind": "no longer frozen, as step {earlier} is behind or has moved.",
    "freeze.thawed.closed": "no longer frozen, as {facility} is closed at its planned start.",
    "freeze.thawed.not_ready": "no longer frozen, as its lot is not ready in time.",
    "freeze.thawed.material": "no longer frozen, as its material may not be there in time.",
    "freeze.late": (
        "frozen on {facility}, but starts {delay:g} {unit} late, as the work that leads up to it "
        "is behind."
    ),
    "freeze.deadlock": (
        "Nothing is frozen: from where the lots are now, the frozen work would deadlock."
    ),
}
