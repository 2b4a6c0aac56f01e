"""Facilities side by side in one row, with two-way transport."""
