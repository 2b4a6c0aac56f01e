"""Turns a caller's choices into a Request."""

from collections.abc import Mapping
from typing import Any, TypedDict

from planner.formats import FORMATS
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
