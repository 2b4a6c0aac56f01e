"""Recurring runs, and their firings."""
