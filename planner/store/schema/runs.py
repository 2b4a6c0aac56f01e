"""Runs, what they pin, and which of them are published."""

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
    revision_key,
)
from planner.store.schema.scenarios import change_columns


def request_columns() -> list[sa.Column[Any]]:
    """A Request, as a run or a job holds it."""
    return [
        required("problem", sa.Text),
        required("method", sa.Text),
        optional("objective_name", sa.Text),
        required("options", Json),
        optional("time_limit", sa.Double),
        optional("iterations", sa.Integer),
        optional("threads", sa.Integer),
        required("seed", sa.Integer),
    ]


runs = sa.Table(
    "runs",
    METADATA,
    identity(),
    # What the run pins.
    required("plant_id", sa.Integer),
    required("revision", sa.Integer),
    reference("scenario_id", "scenarios", index=True),
    *request_columns(),
    required("version", sa.Text),
    required("now_time", sa.Double),
    optional("freeze_time", sa.Double),
    required("time_unit", sa.Text),
    required("timezone", sa.Text),
    optional("time_zero", Utc),
    reference("sweep_id", "sweeps", nullable=True, index=True),
    optional("sweep_values", Json),
    # Its way through the queue.
    required("state", sa.Text, index=True),
    required("priority", sa.Integer),
    optional("idempotency_key", sa.Text, unique=True),
    optional("claim", sa.Text),
    optional("worker", sa.Text),
    optional("lease_until", Utc),
    optional("machine", sa.Text),
    optional("cores", sa.Integer),
    required("attempts", sa.Integer, default=0),
    required("cancel_requested", sa.Boolean, default=False),
    required("created_at", Utc),
    optional("way_made_at", Utc),
    optional("started_at", Utc),
    optional("finished_at", Utc),
    # How it ended.
    optional("status", sa.Text),
    optional("objective", sa.Double),
    optional("bound", sa.Double),
    optional("seconds", sa.Double),
    optional("cause", sa.Text),
    optional("exit_status", sa.Integer),
    revision_key("revision"),
    # A run's number is never given out again, even once the run is pruned.
    sqlite_autoincrement=True,
)

run_changes = sa.Table("run_changes", METADATA, owner("run_id", "runs"), *change_columns())

#: The runs that a run builds on, each in one role.
run_links = sa.Table(
    "run_links",
    METADATA,
    owner("run_id", "runs"),
    required("role", sa.Text, primary_key=True),
    reference("source_run_id", "runs", index=True),
)

#: The best plan of a run that has not ended, for its next attempt to start from.
saved_plans = sa.Table(
    "saved_plans",
    METADATA,
    owner("run_id", "runs"),
    required("plan", Json),
    required("saved_at", Utc),
)

#: The newest row for a scenario and problem is the plan that the shop works to.
publications = sa.Table(
    "publications",
    METADATA,
    identity(),
    reference("run_id", "runs", index=True),
    reference("scenario_id", "scenarios"),
    required("problem", sa.Text),
    required("published_at", Utc),
    sa.Index(None, "scenario_id", "problem", "id"),
)
