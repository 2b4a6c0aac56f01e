"""A schedule's "now", as far as the shop floor's reports tell it."""

from collections.abc import Iterator

from planner.model.notes import Note, info, row_key, warning
from planner.model.plant import Plant


def default_now(plant: Plant) -> float:
    """The latest reported time, or else time zero: what is reported has already happened."""
    return max(_reported(plant), default=(0.0,))[0]


def now_notes(plant: Plant, now: float) -> Iterator[Note]:
    """Says so if a plan begins at the latest report, and warns if it begins before."""
    latest, order, step = max(_reported(plant), default=(0.0, "", 0))
    if latest > now:
        yield warning(
            "now.before_reports",
            row_key("progress", order=order, step=step),
            now=now,
            latest=latest,
        )
    elif latest == now > 0:
        yield info("now.latest_report", row_key("progress", order=order, step=step), now=now)


def _reported(plant: Plant) -> Iterator[tuple[float, str, int]]:
    for row in plant.progress:
        for instant in (row.started, row.finished):
            if instant is not None:
                yield max(0.0, plant.clock.elapsed(instant)), row.order, row.step
