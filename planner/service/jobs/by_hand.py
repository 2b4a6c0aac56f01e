"""Fires a job and waits for the outcome, as `job run` does for a person or for system cron."""

import logging
import time

from planner.service.jobs.firing import StillFiringError, fire_now, get_firing, restart_stalled
from planner.service.jobs.managing import list_firings
from planner.service.jobs.settling import settle_firings
from planner.service.runs.execution import Watch
from planner.service.runs.handover import Follow, wait_for
from planner.store.database import Database
from planner.store.firings import Firing

_LOG = logging.getLogger("planner")
_POLL_SECONDS = 0.2


def run_job(
    database: Database,
    name: str,
    now: str | None = None,
    watch: Watch | None = None,
    follow: Follow | None = None,
) -> Firing:
    """An open firing is seen to its end first, so that one whose process died blocks nothing."""
    while True:
        try:
            return _to_its_end(database, fire_now(database, name, now), watch, follow)
        except StillFiringError:
            _LOG.warning("Waiting for the last firing of %s to end.", name)
            _to_its_end(database, list_firings(database, name, limit=1)[0], watch, follow)


def _to_its_end(
    database: Database, firing: Firing, watch: Watch | None, follow: Follow | None
) -> Firing:
    while firing.state == "running":
        for outcome in firing.outcomes:
            wait_for(database, outcome.run.id, watch, follow)
        if not firing.outcomes:
            time.sleep(_POLL_SECONDS)
            restart_stalled(database)
        settle_firings(database)
        firing = get_firing(database, firing.id)
    return firing
