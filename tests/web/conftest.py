import socket
import threading
from contextlib import closing

import httpx
import pytest
import uvicorn

from planner.web.access import Access
from planner.web.app import create_app
from tests.report.conftest import browser  # noqa: F401
from tests.web.shop import fill
from tests.workers.fleet import Fleet, until


@pytest.fixture(scope="session")
def app():
    """Each test lends it a workspace. Nothing takes its runs, so they stay queued."""
    return create_app(None, Access())


@pytest.fixture(scope="session")
def origin(app):
    server = uvicorn.Server(uvicorn.Config(app, log_config=None, access_log=False, ws="none"))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        until(lambda: server.started)
        yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        server.should_exit = True
        thread.join()


@pytest.fixture
def client(app, origin, workspace):
    app.state.workspace, app.state.access = workspace, Access()
    with httpx.Client(base_url=origin, timeout=120, trust_env=False, verify=False) as opened:
        yield opened


@pytest.fixture
def shop(client, workspace):
    """A client of a database that holds one of everything."""
    fill(workspace)
    return client


@pytest.fixture
def fleet(tmp_path, monkeypatch):
    for name in ("PLANNER_TOKEN", "PLANNER_READ_TOKEN", "PLANNER_SOURCES"):
        monkeypatch.delenv(name, raising=False)
    with closing(Fleet(tmp_path)) as started:
        yield started
