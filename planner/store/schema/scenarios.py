"""Scenarios and their changes, and sweeps."""

from typing import Any

import sqlalchemy as sa

from planner.store.schema.base import (
    METADATA,
    Json,
    Utc,
    identity,
    optional,
    owner,
    reference,
    required,
    row_number,
)


def change_columns() -> list[sa.Column[Any]]:
    """One change, as a scenario holds it and as a run pins it."""
    return [
        row_number(),
        required("action", sa.Text),
        optional("table_name", sa.Text),
        required("row_key", Json),
        required("cells", Json),
        reference("layout_run_id", "runs", nullable=True),
    ]


scenarios = sa.Table(
    "scenarios",
    METADATA,
    identity(),
    reference("plant_id", "plants"),
    required("name", sa.Text),
    reference("parent_id", "scenarios", nullable=True),
    required("created_at", Utc),
    optional("archived_at", Utc),
    sa.UniqueConstraint("plant_id", "name"),
)

scenario_changes = sa.Table(
    "scenario_changes", METADATA, owner("scenario_id", "scenarios"), *change_columns()
)

sweeps = sa.Table(
    "sweeps",
    METADATA,
    identity(),
    reference("scenario_id", "scenarios"),
    required("varied", Json),
    required("created_at", Utc),
    sqlite_autoincrement=True,
)
