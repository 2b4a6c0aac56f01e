"""One SQL table for each kind of row in a plan."""

from dataclasses import fields
from typing import Any, get_args, get_origin, get_type_hints

import sqlalchemy as sa

from planner.model import plan
from planner.store.schema.base import (
    METADATA,
    WALL_CLOCK,
    Json,
    optional,
    owner,
    required,
    row_number,
    sql_name,
)

INSTANTS = ("arrive", "start", "end", "leave", "release", "due", "ready")
_TYPES: dict[Any, Any] = {int: sa.BigInteger, float: sa.Double, bool: sa.Boolean, tuple: Json}


def _table(name: str, *columns: sa.Column[Any]) -> sa.Table:
    # Clustered by run, so that reading one run costs the same however many others there are.
    key = (owner("run_id", "runs"), row_number())
    return sa.Table(name, METADATA, *key, *columns, sqlite_with_rowid=False)


class PlanTable:
    """A row class in SQL. Its instants are stored as `_time` numbers and as `_at` timestamps."""

    def __init__(self, name: str, row_type: type, *extra: sa.Column[Any]) -> None:
        hints = get_type_hints(row_type)
        self.row_type = row_type
        self.cells = {
            field.name: _cell(field.name, hints[field.name]) for field in fields(row_type)
        }
        self.instants = [name for name in self.cells if name in INSTANTS]
        stamps = [optional(f"{name}_at", WALL_CLOCK) for name in self.instants]
        self.sql = _table(name, *extra, *self.cells.values(), *stamps)


def _cell(attribute: str, hint: Any) -> sa.Column[Any]:
    nullable = type(None) in get_args(hint)
    held = get_args(hint)[0] if nullable else get_origin(hint) or hint
    name = f"{attribute}_time" if attribute in INSTANTS else sql_name(attribute)
    return sa.Column(name, _TYPES.get(held, sa.Text), nullable=nullable)


#: By the attribute of a Result that holds the rows.
PLAN_ROWS = {
    "operations": PlanTable("operations", plan.Operation),
    "tasks": PlanTable("tasks", plan.Task),
    "orders": PlanTable("completions", plan.Completion),
    "resources": PlanTable("resource_loads", plan.ResourceLoad),
    "pegging": PlanTable("pegs", plan.Peg),
    "shortages": PlanTable("shortages", plan.Shortage),
    "regrets": PlanTable("regrets", plan.Regret),
    "families": PlanTable("family_members", plan.FamilyMember),
    "curve": PlanTable("curve_points", plan.CurvePoint),
}

#: The rows that alternatives have too. Alternative 0 is the chosen layout.
LAYOUT_ROWS = {
    "placements": PlanTable("placements", plan.Placement, required("alternative", sa.Integer)),
    "routes": PlanTable("chosen_routes", plan.Route, required("alternative", sa.Integer)),
}

alternatives = _table("alternatives", required("objective", sa.Double))
metrics = _table("metrics", required("metric", sa.Text), required("value", sa.Double))
#: A note of the first release has only its sentence.
notes = _table(
    "notes",
    required("note", sa.Text),
    optional("kind", sa.Text),
    optional("severity", sa.Text),
    optional("row_keys", Json),
    optional("facts", Json),
)
