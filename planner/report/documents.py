"""The self-contained HTML documents of a run."""

from planner.model.plan import Result
from planner.model.plant import Plant
from planner.model.request import Basis
from planner.report.pages import page
from planner.report.view import RunView
from planner.report.wording import Wording
from planner.report.work_lists import work_lists


def run_report(plant: Plant, result: Result, title: str, basis: Basis | None = None) -> str:
    return page("report/run.html", title=title, view=RunView(plant, result, basis))


def work_lists_page(plant: Plant, result: Result, title: str) -> str:
    """What each machine, vehicle and operator is to do. Each prints on its own sheets."""
    lists = work_lists(plant, result)
    return page(
        "report/work-lists.html", title=title, plant=plant, words=Wording(plant), lists=lists
    )
