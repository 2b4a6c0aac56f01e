"""A real server on a new database, and a page in Chromium, for the scripts that look at it."""

import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Page, sync_playwright

from planner import Workspace
from tests.web.shop import start_server
from tests.workers.fleet import Fleet


@contextmanager
def browsing(width: int, height: int) -> Iterator[tuple[Workspace, Page]]:
    with (
        TemporaryDirectory() as folder,
        Workspace(Path(folder) / "planner.db") as workspace,
        closing(Fleet(Path(folder))) as fleet,
        sync_playwright() as playwright,
    ):
        settings = dict.fromkeys(("PLANNER_TOKEN", "PLANNER_READ_TOKEN", "PLANNER_BROKER_URL"), "")
        _, origin = start_server(fleet, PLANNER_DATABASE_URL="planner.db", **settings)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        size = {"width": width, "height": height}
        yield workspace, browser.new_page(base_url=origin, viewport=size)
