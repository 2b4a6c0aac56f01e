"""Puts the routes, the guard and the error handlers together."""

from fastapi import FastAPI
from fastapi.middleware.gzip import GZipMiddleware

from planner.service.version import __version__
from planner.service.workspace import Workspace
from planner.web import api, pages
from planner.web.access import Access
from planner.web.errors import handle_errors
from planner.web.guard import Guard


def create_app(workspace: Workspace, access: Access) -> FastAPI:
    # FastAPI's own documentation pages load their scripts from the internet.
    app = FastAPI(
        title="planner",
        summary="Schedules and layouts for machine shops.",
        version=__version__,
        openapi_url="/api/openapi.json",
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.workspace, app.state.access = workspace, access
    api.include(app)
    pages.include(app)
    handle_errors(app)
    app.add_middleware(GZipMiddleware, compresslevel=1)
    app.add_middleware(Guard)
    return app
