"""Cells on an open grid, and machines in the cells."""
