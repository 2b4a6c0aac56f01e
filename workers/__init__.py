"""The Celery app. `celery -A planner.workers worker` and `... beat` find it in `app`."""

from planner.workers.celery_app import app  # type: ignore[import-not-found]

__all__ = ["app"]
