"""Signing in and out, the home page, and the files that every page loads."""

import re
from typing import Annotated

from fastapi import APIRouter, Form, HTTPException, Query, Request, Response
from fastapi.responses import RedirectResponse

from planner.report.notes import told
from planner.service.analysis.overview import overview
from planner.web.access import COOKIE, SESSION_SECONDS
from planner.web.parameters import Rights, Work
from planner.web.rendering import assets, page

routes = APIRouter()

Next = Annotated[str, Query(alias="next")]
_OWN_PAGE = re.compile(r"/(?!/)[!-\[\]-~]*")


@routes.get("/")
def home(request: Request, work: Work) -> Response:
    plants = [overview(work.database, plant) for plant in work.plants()]
    if not plants:
        return page(request, "welcome.html", title="Welcome")
    # A firing that has failed gets a banner of its own.
    problems = [note for note in work.status().note_data if not note.is_a("health.failed_firing")]
    warnings = told(problems, "browser")
    return page(request, "home.html", title="Plants", plants=plants, warnings=warnings)


@routes.get("/sign-in")
def sign_in_page(request: Request, access: Rights) -> Response:
    if not access.tokens:
        return RedirectResponse("/", 303)
    return page(request, "sign-in.html", title="Sign in", refused=False)


@routes.post("/sign-in")
def sign_in(
    request: Request, access: Rights, token: Annotated[str, Form()] = "", onward: Next = "/"
) -> Response:
    if (role := access.role_of_token(token.strip())) is None:
        refused = page(request, "sign-in.html", title="Sign in", refused=True)
        refused.status_code = 403
        return refused
    response = RedirectResponse(onward if _OWN_PAGE.fullmatch(onward) else "/", 303)
    is_secure = request.headers.get("origin", str(request.url)).startswith("https:")
    response.set_cookie(
        COOKIE, access.session(role), SESSION_SECONDS[role], secure=is_secure, httponly=True
    )
    return response


@routes.post("/sign-out")
def sign_out() -> Response:
    response = RedirectResponse("/sign-in", 303)
    response.delete_cookie(COOKIE)
    return response


@routes.get("/static/{file}")
def static_file(file: str) -> Response:
    if file not in assets():
        raise HTTPException(404)
    kind = "text/css" if file.endswith(".css") else "text/javascript"
    return Response(assets()[file], 200, {"Cache-Control": "private, max-age=31536000"}, kind)
