"""Shaped facilities on an irregular floor."""
