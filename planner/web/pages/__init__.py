"""The pages, which the server renders."""

from fastapi import FastAPI

from planner.web.pages import entrance, jobs, plants, runs, scenarios, tables
from planner.web.pages.solving import offers


def include(app: FastAPI) -> None:
    # The solvers are imported now, and not by two requests at once.
    offers()
    for group in (entrance, plants, tables, scenarios, runs, jobs):
        app.include_router(group.routes, include_in_schema=False)
