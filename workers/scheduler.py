"""Celery beat's scheduler for planner's jobs."""

from typing import Any

from celery import beat

from planner.service.workers.background import Background, Duties
from planner.workers.celery_app import start_background  # type: ignore[import-not-found]

_WAKE_SECONDS = 1.0


class Scheduler(beat.Scheduler):  # type: ignore[misc]
    """Fires jobs in beat's own process. A tick sent as a message would queue behind long runs."""

    _background: Background | None = None

    def setup_schedule(self) -> None:
        self._background = start_background(Duties(slots=0, fires_jobs=True))

    def tick(self, *_: Any, **__: Any) -> float:
        return _WAKE_SECONDS

    def close(self) -> None:
        if self._background is not None:
            self._background.close()
