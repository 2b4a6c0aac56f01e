"""Recurring runs, and the log of their firings."""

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
)
from planner.store.schema.runs import request_columns

jobs = sa.Table(
    "jobs",
    METADATA,
    identity(),
    required("name", sa.Text),
    reference("plant_id", "plants"),
    required("cron", sa.Text),
    optional("source", sa.Text),
    optional("source_format", sa.Text),
    required("reading", Json),
    required("freeze_seconds", sa.Double),
    *request_columns(),
    # Null while the job is paused.
    optional("next_due_at", Utc),
    required("created_at", Utc),
    # True, or null once the job is removed: its firings stay, and its name is free again.
    optional("listed", sa.Boolean),
    sa.UniqueConstraint("name", "listed"),
)

job_scenarios = sa.Table(
    "job_scenarios",
    METADATA,
    owner("job_id", "jobs"),
    reference("scenario_id", "scenarios", primary_key=True),
)

firings = sa.Table(
    "firings",
    METADATA,
    identity(),
    reference("job_id", "jobs"),
    required("due_at", Utc),
    optional("asked_now", sa.Text),
    required("state", sa.Text, index=True),
    optional("cause", sa.Text),
    required("attempts", sa.Integer),
    # Set until the firing has its runs, which have leases of their own.
    optional("lease_until", Utc),
    required("started_at", Utc),
    optional("finished_at", Utc),
    # Each due time fires once, whatever the number of schedulers.
    sa.UniqueConstraint("job_id", "due_at"),
)

#: A firing's run for each scenario, and what changed against the published plan.
firing_runs = sa.Table(
    "firing_runs",
    METADATA,
    owner("firing_id", "firings"),
    owner("run_id", "runs"),
    # Null unless the firing published the run.
    optional("report", Json),
    optional("new_orders", sa.Integer),
    optional("finished_orders", sa.Integer),
    optional("newly_late_orders", sa.Integer),
    optional("moves", sa.Integer),
)
