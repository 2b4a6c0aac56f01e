"""A run's best plan so far, as it is kept between two attempts."""

from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

from planner.model.plan import Result
from planner.model.request import Basis
from planner.store import claims
from planner.store.database import Database

if TYPE_CHECKING:
    from pydantic import TypeAdapter


def as_json(result: Result) -> object:
    # What pydantic does not know is a NumPy number.
    return _adapter().dump_python(
        result, mode="json", warnings=False, fallback=lambda number: number.item()
    )


def saved_result(database: Database, run_id: int) -> Result | None:
    with database.reading() as connection:
        kept = claims.kept_plan(connection, run_id)
    return None if kept is None else _adapter().validate_python(kept)


def better_of(saved: Result, found: Result, basis: Basis) -> Result:
    """The result of an attempt that started from `saved`. Not every method uses its start."""
    if found.objective is None or (saved.objective or 0.0) < found.objective:
        found = saved
    # The reasons why frozen work moved were given when it moved, in the earlier attempt.
    earlier = () if basis.freeze_until is None else saved.notes
    remark = "The run was interrupted, and went on from its best plan so far."
    return replace(found, notes=tuple(dict.fromkeys((*earlier, *found.notes, remark))))


@cache
def _adapter() -> "TypeAdapter[Result]":
    from pydantic import TypeAdapter

    return TypeAdapter(Result)
