"""The SQL tables, one topic a module. Only the migrations create them."""

from planner.store.schema import jobs, plans, plants, runs, scenarios, workers
from planner.store.schema.base import METADATA

__all__ = ["METADATA", "jobs", "plans", "plants", "runs", "scenarios", "workers"]
