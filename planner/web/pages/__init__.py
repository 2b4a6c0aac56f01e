"""The pages, which the server renders."""

from fastapi import FastAPI

from planner.web.pages import entrance, jobs, plants, runs, scenarios, tables
from planner.web.pages.solving import offers

ROUTERS = [group.routes for group in (entrance, plants, tables, scenarios, runs, jobs)]


def include(app: FastAPI) -> None:
    # The solvers are imported now, and not by two requests at once.
    offers()
    for router in ROUTERS:
        app.include_router(router, include_in_schema=False)
