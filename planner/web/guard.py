"""Stands before every route, so that a new route is closed without anybody thinking of it."""

import re
from urllib.parse import unquote, urlencode

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from planner.model import limits
from planner.web.access import COOKIE, Access, Role, is_loopback
from planner.web.errors import is_api, refusal
from planner.web.rendering import content_policy

_OPEN = ("/healthz", "/sign-in")
_UPLOADS = ("/upload", "/api/plants")
_BODY_BYTES = 1_000_000
_HOST = re.compile(r"(?:\[(.*)\]|([^:]*))(?::[0-9]*)?")
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
                headers["Content-Security-Policy"] = content_policy()
            await send(message)

        scope["path"] = _path_of_names(scope["raw_path"])
        request, access = Request(scope), scope["app"].state.access
        request.state.role = role = _role(access, request)
        answer = _refusal(access, request, role) or self._app
        await answer(scope, _limited(receive, _most_bytes(request)), send_with_headers)


def _role(access: Access, request: Request) -> Role | None:
    if not access.tokens:
        return "writer"
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return access.role_of_token(token.strip())
    return access.role_of_session(request.cookies.get(COOKIE, ""))


def _refusal(access: Access, request: Request, role: Role | None) -> Response | None:
    path, query = request.scope["path"], request.scope["query_string"].decode("latin-1")
    writes = request.method not in ("GET", "HEAD")
    # With no token, only the name keeps out a foreign page whose DNS points here.
    if not access.tokens and not _is_local(request.headers.get("host", "")):
        return refusal(request, 403, "Without PLANNER_TOKEN, only localhost is served.")
    if writes and _is_cross_site(request):
        return refusal(request, 403, "A page of another site cannot change anything here.")
    if role is None and path not in _OPEN:
        if writes or is_api(request):
            return refusal(request, 401, "Sign in, or send Authorization: Bearer TOKEN.")
        back = request.scope["raw_path"].decode("latin-1") + f"?{query}" * bool(query)
        return RedirectResponse(f"/sign-in?{urlencode({'next': back})}", 303)
    if writes and role == "reader" and path not in ("/sign-in", "/sign-out"):
        return refusal(request, 403, "The read-only token cannot change anything.")
    if "\0" in path + unquote(query):
        return refusal(request, 422, "An address cannot hold the character NUL.")
    length = request.headers.get("content-length", "")
    if length.isdecimal() and int(length) > _most_bytes(request):
        return refusal(request, 413, _too_large(_most_bytes(request)))
    return None


def _path_of_names(raw: bytes) -> str:
    """Decodes all but `/` and `%`, so that a name with a slash in it stays one segment."""
    segments = map(unquote, raw.decode(errors="replace").split("/"))
    return "/".join(each.replace("%", "%25").replace("/", "%2F") for each in segments)


def _is_local(host: str) -> bool:
    found = _HOST.fullmatch(host)
    return found is not None and is_loopback(found[1] or found[2] or "")


def _is_cross_site(request: Request) -> bool:
    """A program sends neither header. A browser sends the first only on HTTPS and loopback."""
    if (site := request.headers.get("sec-fetch-site")) is not None:
        return site not in ("same-origin", "none")
    origin = request.headers.get("origin")
    return origin is not None and origin.partition("://")[2] != request.headers.get("host")


def _most_bytes(request: Request) -> int:
    return _BODY_BYTES + limits.FILE_BYTES * (request.scope["path"] in _UPLOADS)


def _too_large(most: int) -> str:
    limit = most - _BODY_BYTES or most
    return f"The request is larger than the limit of {limit:,} bytes."


def _limited(receive: Receive, most: int) -> Receive:
    """Counts a body that did not declare its length."""
    received = 0

    async def counting() -> Message:
        nonlocal received
        message = await receive()
        received += len(message.get("body", b""))
        if received > most:
            raise HTTPException(413, _too_large(most))
        return message

    return counting
