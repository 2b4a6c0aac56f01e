"""Fills the pages' templates, and holds their stylesheet and scripts."""

from base64 import b64encode
from datetime import datetime, tzinfo
from functools import cache, partial
from hashlib import sha256
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

from jinja2 import Environment
from markupsafe import Markup
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response

from planner.model.clock import MILLISECONDS
from planner.report import pages
from planner.report.answers.figures import wording_in
from planner.report.answers.firing import changes
from planner.service.records import BASE, Run
from planner.service.runs.managing import outcome_of
from planner.service.version import __version__

_FOLDER = Path(__file__).parent


@cache
def assets() -> dict[str, str]:
    """The text of each file under /static, by its name."""
    own = {file.name: file.read_text("utf-8") for file in (_FOLDER / "static").iterdir()}
    style = pages.asset("report.css") + own["app.css"]
    return own | {"app.css": style, "gantt.js": pages.asset("gantt.js")}


@cache
def content_policy() -> str:
    """The one inline style is the stylesheet itself, for those who have not signed in."""
    style = b64encode(sha256(assets()["app.css"].encode()).digest()).decode()
    return (
        f"default-src 'none'; script-src 'self'; style-src 'self' 'sha256-{style}'; "
        "img-src 'self' data:; connect-src 'self'; form-action 'self'; base-uri 'none'; "
        "frame-ancestors 'none'"
    )


def address(*segments: object, **query: object) -> str:
    """A path of names, whatever characters they have, with the parameters that are not blank."""
    given = urlencode({k: v for k, v in query.items() if v not in (None, "")}, doseq=True)
    return "".join(f"/{quote(str(each), safe='')}" for each in segments) + f"?{given}" * bool(given)


def link(kind: str, name: str, run: int | None = None) -> str:
    """Where a digest's mention of a run, or of an order in this run, leads."""
    return address("runs", run, "explanation", order=name) if kind == "order" else f"/runs/{name}"


def page(request: Request, template: str, **context: Any) -> Response:
    role = getattr(request.state, "role", None)

    def here(**changes: object) -> str:
        return address(**dict(request.query_params) | changes) or "?"

    text = fragment(
        template,
        signed_in=role is not None,
        can_write=role == "writer",
        has_tokens=bool(request.app.state.access.tokens),
        section=request.scope["path"].split("/")[1:2],
        here=here,
        **context,
    )
    return HTMLResponse(text)


def fragment(template: str, **context: Any) -> Markup:
    return Markup(_environment().get_template(template).render(context))


@cache
def _environment() -> Environment:
    found = pages.environment(_FOLDER / "templates")
    found.globals.update(
        address=address,
        link=link,
        order_link=lambda run: partial(link, run=run),
        changes=changes,
        static=_static_address,
        stylesheet=Markup(assets()["app.css"]),
        version=__version__,
        BASE=BASE,
    )
    found.filters.update(local=_local, objective=_objective, outcome=outcome_of)
    return found


@cache
def _static_address(name: str) -> str:
    """It changes with the text, so a browser may keep the file for good."""
    return address("static", name, v=sha256(assets()[name].encode()).hexdigest()[:12])


def _local(moment: datetime, zone: tzinfo) -> str:
    there = moment.astimezone(zone)
    return f"{there:%a} {there.day} {there:%b %Y %H:%M}"


def _objective(run: Run) -> str:
    if run.objective is None:
        return ""
    unit = next(name for name, size in MILLISECONDS.items() if size == run.clock.unit)
    return wording_in(unit).metric(run.request.objective or "", run.objective)
