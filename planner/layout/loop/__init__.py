"""Facilities around a one-way loop, with a choice of routes."""
