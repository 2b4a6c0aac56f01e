"""Whether the service is well."""

from fastapi import APIRouter, Response

from planner.service.admin.documents import Liveness, Status, health_document
from planner.service.records import DatabaseError
from planner.web.api.answers import answer
from planner.web.parameters import Work

routes = APIRouter(prefix="/api", tags=["status"])
open_routes = APIRouter(tags=["status"])


@routes.get("/status", response_model=Status)
def get_status(work: Work) -> Response:
    """The database, broker, workers, queue and jobs."""
    return answer(health_document(work.status()))


@open_routes.get("/healthz", response_model=Liveness, responses={503: {"model": Liveness}})
def get_liveness(work: Work) -> Response:
    """Whether the server can reach its database. It needs no token, and so says no more."""
    try:
        work.plants()
    except DatabaseError:
        return answer({"ok": False}, 503)
    return answer({"ok": True})
