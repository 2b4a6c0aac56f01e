"""Prints the manual's page of input tables."""

from planner.formats.reference import reference_page

print(reference_page(), end="")
