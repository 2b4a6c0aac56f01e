"""The options and limits that the layout problems have in common."""

from collections.abc import Mapping

from planner.engine.kind import Option
from planner.model.errors import InputError

FLOWS_FROM = Option("A stored schedule, whose trips replace the plant's flows.")


def enumerate_option(*methods: str) -> Option:
    """The option `enumerate`, for the methods that search a tree."""
    return Option("Visit and count every layout that fits.", ("true", "false"), methods)


def enumerating(options: Mapping[str, str]) -> bool:
    return options.get("enumerate") == "true"


def require_at_most(count: int, limit: int, what: str, taker: str, way_out: str = "") -> None:
    """Refuses a plant that is too large for a problem or a method."""
    if count > limit:
        cause = f"{taker} takes at most {limit:,} {what}, and this plant has {count:,}. {way_out}"
        raise InputError(cause.strip())
