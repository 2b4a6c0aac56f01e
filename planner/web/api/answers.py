"""The API's responses: documents, pages of them, and files."""

import json
import re
from collections.abc import Callable
from typing import Any, TypeVar
from urllib.parse import quote

from fastapi import Response

from planner.service.documents import document
from planner.web.parameters import Page

T = TypeVar("T")

_MEDIA_TYPES = {
    "html": "text/html",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv",
    "json": "application/json",
    "svg": "image/svg+xml",
    "dxf": "image/vnd.dxf",
}
_LONGEST_NAME = 120


def answer(content: Any, status: int = 200, location: str | None = None) -> Response:
    """It is not passed through the response model, which would write 143 as 143.0."""
    headers = {"Location": location} if location else None
    return Response(json.dumps(content), status, headers, "application/json")


def listed(page: Page[T], write: Callable[[T], Any] = document, status: int = 200) -> Response:
    return answer({"items": list(map(write, page.items)), "next_offset": page.next_offset}, status)


def download(data: bytes, name: str, kind: str) -> Response:
    """A file to save. Of a user's text, only letters and digits reach its name."""
    file = "-".join(re.findall(r"\w+", name))[:_LONGEST_NAME] + f".{kind}"
    plain = re.sub(r"[^ -~]", "_", file)
    disposition = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(file)}"
    return Response(data, 200, {"Content-Disposition": disposition}, _MEDIA_TYPES[kind])


def file_of(*kinds: str) -> dict[str, Any]:
    """The keywords of a route that answers with a file of one of these kinds."""
    content: dict[str, Any] = {_MEDIA_TYPES[kind]: {} for kind in kinds}
    return {"response_class": Response, "responses": {200: {"content": content}}}
