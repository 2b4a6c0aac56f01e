"""Schedules and layouts for machine shops."""
