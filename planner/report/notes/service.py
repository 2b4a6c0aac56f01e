"""The sentences on how a run went, on an adopted layout, and on the service's health."""

SENTENCES = {
    "run.no_plan_found": (
        "No plan was found in the time given. That does not mean that none exists."
    ),
    "run.resumed": "The run was interrupted, and went on from its best plan so far.",
    "run.fewer_threads": "Of {asked} threads, its worker gave {given}.",
    "now.latest_report": "The plan begins at {now:instant}, the time of the latest report.",
    "now.before_reports": (
        "The plan begins at {now:instant}, but progress is reported up to {latest:instant}. "
        "Unless that date is wrong, it plans work for a time that has passed, and orders may be "
        "later than it shows."
    ),
    "adopted.hidden": (
        "The times in {table} ({count:,} rows) come before distances, so they hide the new "
        'distances of layout run {layout}. Give the movers a speed, and add the change "{change}".'
    ),
    "adopted.no_speed": (
        "No vehicle, operator or conveyor has a speed, so layout run {layout} changes no schedule."
    ),
    "adopted.unplaced.at_xy": (
        "There is no place in layout run {layout} for {names:5}; x and y say where they stand."
    ),
    "adopted.unplaced.nowhere": (
        "There is no place in layout run {layout} for {names:5}; nothing says where they stand."
    ),
    "firing.order_vanished": (
        "Order {order} has left the source before its end was reported, so it is no longer planned."
    ),
    "health.broker": "{cause}",
    "health.no_worker.idle": "No worker is running.",
    "health.no_worker.queued": "No worker is running, with {runs:counted run} queued.",
    "health.lost_runs": (
        "The process of {runs:counted run} has stopped answering. "
        "Any worker or scheduler queues such a run again."
    ),
    "health.no_scheduler.stalled": "{firings:counted firing} did not start.",
    "health.no_scheduler.unfired": "Nothing is running to fire {names}.",
    "health.no_scheduler.overdue": "The job {job} has been due since {due}.",
    "health.no_process": "Nothing is running to fire {names}.",
    "health.long_firing": "The job {job} has been due since {due}. Its last firing has not ended.",
    "health.failed_firing": "The last firing of {job} failed. {cause}",
}
