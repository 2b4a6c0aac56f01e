"""Turns a caller's choices into a Request."""

from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from typing import Any, TypedDict

from planner.formats import FORMATS, read_instant
from planner.model.errors import InputError
from planner.model.plant import Plant
from planner.model.request import Request

#: The options whose value is a stored run, and the problem that it must have solved.
RUN_OPTIONS = {"flows_from": "schedule", "cells_from": "cells"}


class Choices(TypedDict, total=False):
    """The keywords of a solve. None leaves a choice at its default."""

    problem: str | None
    method: str | None
    objective: str | None
    options: Mapping[str, object] | None
    time_limit: float | None
    iterations: int | None
    threads: int | None
    seed: int | None


def make_request(choices: Choices, format: str | None = None) -> Request:
    """With no problem chosen, a benchmark format implies its own."""
    given: dict[str, Any] = {key: value for key, value in choices.items() if value is not None}
    given.setdefault("problem", FORMATS.get(format or "", "schedule"))
    given["options"] = {
        key: str(value).lower() if isinstance(value, bool) else str(value)
        for key, value in given.get("options", {}).items()
    }
    return Request(**given)


def asked_now(plant: Plant, now: str, request: Request) -> float:
    """The instant from which a user wants a schedule: a date and time, a number or `now`."""
    if request.problem != "schedule":
        raise InputError(f'A "now" is for schedules, and {request.problem} is a layout.')
    if now.strip().lower() == "now":
        if plant.clock.zero is None:
            raise InputError(f'{plant.name} has no start, so its "now" must be a number.')
        return max(0.0, plant.clock.elapsed(next_whole_minute(datetime.now(UTC))))
    try:
        elapsed = plant.clock.elapsed(read_instant(now, plant.settings))
    except InputError as error:
        raise InputError(f'The "now": {error}') from None
    if elapsed < 0:
        raise InputError(f'The "now" {now} is before the start of {plant.name}.')
    return elapsed


def next_whole_minute(moment: datetime) -> datetime:
    whole = moment.replace(second=0, microsecond=0)
    return whole if whole == moment else whole + timedelta(minutes=1)
