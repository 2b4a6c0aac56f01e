"""Pictures of layouts. `flows` are the trips of a run that was solved with `flows_from`."""

from planner.model.plan import Result
from planner.model.plant import Plant
from planner.model.tables import Flow
from planner.report.layout.picture import picture_of
from planner.report.layout.to_svg import to_svg

__all__ = ["dxf", "svg"]


def svg(plant: Plant, result: Result, flows: tuple[Flow, ...] | None = None) -> str:
    """One `<svg>` element with no script and no style, to save as a file or to put in a page."""
    return to_svg(picture_of(plant, result, flows))


def dxf(plant: Plant, result: Result, flows: tuple[Flow, ...] | None = None) -> str:
    """A drawing for a CAD program, in the plant's distance units. Save it as UTF-8."""
    # ezdxf is slow to import, and a page does without it.
    from planner.report.layout.to_dxf import to_dxf

    return to_dxf(picture_of(plant, result, flows))
