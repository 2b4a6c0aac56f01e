"""Charts, pictures and documents, made from a plant and a result."""

from planner.report.exporting import export, render, suffixes

__all__ = ["export", "render", "suffixes"]
