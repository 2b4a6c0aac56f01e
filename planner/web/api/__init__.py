"""The REST API. Its documents are those that the command line prints with `--json`."""

from typing import Any

from fastapi import Depends, FastAPI, Request
from fastapi.security import HTTPBearer

from planner.model.errors import Fault, InputError, not_one_of
from planner.web.api import jobs, plants, runs, scenarios, status, sweeps
from planner.web.api.schemas import Error

ROUTERS = [group.routes for group in (plants, scenarios, runs, sweeps, jobs, status)]

_ERRORS: dict[int | str, dict[str, Any]] = {
    "4XX": {"model": Error, "description": "The request was refused, and nothing was stored."},
    503: {"model": Error, "description": "The database cannot be used."},
}
# It only tells OpenAPI of the token. The guard is what asks for it.
_BEARER = HTTPBearer(scheme_name="token", auto_error=False)
_LISTS = ("files", "run")
_NOT_REPEATABLE = ("start_sweep", "fire_job", "load_demo", "change_scenario")


def include(app: FastAPI) -> None:
    checks = [Depends(_BEARER), Depends(_refuse_what_would_be_ignored)]
    for router in ROUTERS:
        app.include_router(router, dependencies=checks, responses=_ERRORS)
    app.include_router(status.open_routes)


async def _refuse_what_would_be_ignored(request: Request) -> None:
    route = request.scope["route"]
    operation = request.app.openapi()["paths"][route.path][request.method.lower()]
    known = [each["name"] for each in operation.get("parameters", ()) if each["in"] == "query"]
    faults = []
    for name in request.query_params:
        if name not in known:
            faults.append(Fault(not_one_of(name, "a parameter of this route", known)))
    is_form = "multipart/form-data" in operation.get("requestBody", {}).get("content", ())
    for given in (request.query_params, *([await request.form()] if is_form else [])):
        repeated = (name for name in given if name not in _LISTS and given.getlist(name)[1:])
        faults += [Fault("It is given more than once.", column=name) for name in repeated]
    if "requestBody" not in operation and (await request.body()).strip() not in (b"", b"{}"):
        faults.append(Fault("This route takes no body."))
    # Whatever else is repeated changes nothing more, or is refused.
    if "idempotency-key" in request.headers and route.name in _NOT_REPEATABLE:
        faults.append(Fault("Only POST /api/runs takes an Idempotency-Key."))
    if faults:
        raise InputError(*faults)
