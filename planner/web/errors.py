"""Turns whatever goes wrong into the command line's JSON, or into a page."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from fastapi import FastAPI
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from planner.model.errors import Fault, InputError, NotFoundError, PlannerError
from planner.report.notes.advice import advised
from planner.service.jobs.firing import StillFiringError
from planner.service.records import DatabaseError
from planner.service.runs.submitting import KeyTakenError
from planner.web.rendering import page

_STATUSES = (
    (NotFoundError, 404),
    (StillFiringError | KeyTakenError, 409),
    (InputError, 422),
    (DatabaseError, 503),
)
_TITLES = {401: "Not signed in", 403: "Not allowed", 404: "Not found", 503: "No database"}
_CAUSES = {
    "extra_forbidden": "There is no such field.",
    "missing": "It is required.",
    "json_invalid": "It is not valid JSON.",
    "model_attributes_type": "It must be a JSON object, sent as application/json.",
    "string_pattern_mismatch": "It cannot hold the character NUL.",
}


def is_api(request: Request) -> bool:
    return str(request.scope["path"]).split("/")[1:2] in (["api"], ["healthz"])


def refusal(request: Request, status: int, message: str, faults: Sequence[Fault] = ()) -> Response:
    if is_api(request):
        body = json.dumps({"error": message, "faults": list(map(asdict, faults))})
        response = Response(body, media_type="application/json")
    else:
        title = _TITLES.get(status, "That did not work")
        response = page(request, "error.html", title=title, message=message)
    response.status_code = status
    if status == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response


def handle_errors(app: FastAPI) -> None:
    for kind in (PlannerError, RequestValidationError, HTTPException, Exception):
        app.add_exception_handler(kind, _answer)


def _answer(request: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        error = InputError(*map(_fault, error.errors()))
    if isinstance(error, HTTPException):
        missing = "There is nothing at this address." if error.status_code == 404 else None
        response = refusal(request, error.status_code, missing or error.detail)
        response.headers.update(error.headers or {})
        return response
    if not isinstance(error, PlannerError):
        return refusal(request, 500, "This is a bug in planner. The server's log shows where.")
    status = next((status for kind, status in _STATUSES if isinstance(error, kind)), 500)
    message = str(error) if is_api(request) else advised(str(error), error.advice, "browser")
    return refusal(request, status, message, getattr(error, "faults", ()))


def _fault(found: dict[str, Any]) -> Fault:
    """The value is left out, as it may be a secret."""
    place, *field = found["loc"]
    name = ".".join(map(str, field)) if field and found["type"] != "json_invalid" else place
    return Fault(_CAUSES.get(found["type"], f"{found['msg']}."), column=name)
