"""A run's draft: its best plan so far, as it is kept between two attempts."""

from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

from planner.model.notes import as_text
from planner.model.plan import Result
from planner.service.solving import Solve
from planner.store import claims
from planner.store.database import Database

if TYPE_CHECKING:
    from pydantic import TypeAdapter


def as_json(result: Result) -> object:
    # What pydantic does not know is a NumPy number.
    return _adapter().dump_python(
        result, mode="json", warnings=False, fallback=lambda number: number.item()
    )


def draft_of(database: Database, run_id: int) -> Result | None:
    with database.reading() as connection:
        kept = claims.kept_plan(connection, run_id)
    if kept is None:
        return None
    draft = _adapter().validate_python(kept)
    return replace(draft, note_data=draft.note_data or tuple(map(as_text, draft.notes)))


def better_of(draft: Result, found: Result, solve: Solve) -> Result:
    """Not every method gets back to the draft, which is checked again and takes the new bound."""
    assert draft.objective is not None
    if found.objective is not None and found.objective <= draft.objective:
        return found
    bound = found.bound if found.bound is not None and found.bound <= draft.objective else None
    draft = replace(
        draft, bound=bound, status="optimal" if bound == draft.objective else "feasible"
    )
    return found if solve.faults(draft) else draft


@cache
def _adapter() -> "TypeAdapter[Result]":
    from pydantic import TypeAdapter

    return TypeAdapter(Result)
