"""Runs the web app beside the background duties."""

import gc
import logging
import signal
import socket

import uvicorn

from planner.model.errors import PlannerError
from planner.service.workers.background import Background, Duties
from planner.service.workers.logs import log_to_stderr
from planner.service.workspace import Workspace
from planner.web.access import Access
from planner.web.app import create_app

_LOG = logging.getLogger("planner")
_CLOSING_SECONDS = 5


def serve(host: str, port: int) -> None:
    access = Access.from_environment(host)
    log_to_stderr()
    with _listen(host, port) as listener, Workspace() as workspace:
        # There is no access log, as a careless client may put its token in an address.
        config = uvicorn.Config(
            create_app(workspace, access),
            log_config=None,
            access_log=False,
            server_header=False,
            ws="none",
            timeout_graceful_shutdown=_CLOSING_SECONDS,
        )
        server = uvicorn.Server(config)
        # The libraries stay for good, and passes over them would stall a page now and then.
        gc.freeze()
        # Uvicorn raises the signal again once it has stopped, which must not skip the hand-back.
        for name in (signal.SIGINT, signal.SIGTERM):
            signal.signal(name, lambda *_: setattr(server, "should_exit", True))
        with Background(workspace.database, Duties.of_server()):
            shown = f"[{host}]" if ":" in host else host
            _LOG.info("Open http://%s:%d in a browser", shown, listener.getsockname()[1])
            server.run([listener])


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:
        cause = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
        raise PlannerError(
            f"Cannot listen on {host}, port {port}: {cause}. Choose another --host or --port."
        ) from None
    # Connections inherit this. Without it, each answer waits for a delayed acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
