"""The processes that work in the background."""

import sqlalchemy as sa

from planner.store.schema.base import METADATA, Utc, required

workers = sa.Table(
    "workers",
    METADATA,
    required("name", sa.Text, primary_key=True),
    required("machine", sa.Text),
    required("slots", sa.Integer),
    required("fires_jobs", sa.Boolean),
    required("lease_until", Utc),
)
