"""Tells Celery's workers that a run is waiting. The queue itself is in the database."""

import logging
import os
from collections.abc import Iterable
from functools import cache
from typing import Any
from urllib.parse import urlsplit

from planner.model.errors import InputError, PlannerError

QUEUE = "planner"
TASK = "planner.execute"

_LOG = logging.getLogger("planner")
_TIMEOUT_SECONDS = 3
_FORM = "PLANNER_BROKER_URL must be a Redis URL, such as redis://localhost:6379/0."


class BrokerError(PlannerError):
    """The broker did not answer."""


def broker_url() -> str | None:
    url = os.environ.get("PLANNER_BROKER_URL", "").strip()
    try:
        parts = urlsplit(url)
        # Reading the port checks it.
        is_redis = parts.scheme in ("redis", "rediss", "redis+socket") and parts.port != 0
    except ValueError:
        is_redis = False
    if url and not is_redis:
        raise InputError(_FORM)
    return url or None


def public_name(url: str) -> str:
    """The URL without its password."""
    parts = urlsplit(url)
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"


def announce(run_ids: Iterable[int]) -> None:
    """Sends each run's id, if there is a broker. Without the message, a run only starts later."""
    if (url := broker_url()) is None:
        return
    try:
        _reach(url, run_ids)
    except BrokerError as error:
        _LOG.warning("%s The work is stored, and a worker will find it in the database.", error)


def ping(url: str) -> None:
    _reach(url, ())


def _reach(url: str, run_ids: Iterable[int]) -> None:
    from kombu.exceptions import KombuError
    from redis import RedisError

    sender = _sender(url)
    try:
        with sender.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            for run_id in run_ids:
                sender.send_task(TASK, (run_id,), queue=QUEUE, connection=connection, retry=False)
    except (KombuError, RedisError, OSError) as error:
        cause = str(error).rstrip(".")
        raise BrokerError(f"The broker {public_name(url)} cannot be reached: {cause}.") from error


@cache
def _sender(url: str) -> Any:
    from celery import Celery

    sender = Celery("planner", broker=url, set_as_current=False, fixups=[])
    # Without these, sending to a Redis that has frozen never returns.
    sender.conf.broker_transport_options = {
        "socket_timeout": _TIMEOUT_SECONDS,
        "socket_connect_timeout": _TIMEOUT_SECONDS,
        "max_retries": 0,
    }
    return sender
