import re

import pytest

from planner.cli import app as cli
from planner.examples import example
from planner.model import limits
from planner.web import api, pages
from planner.web.access import COOKIE, Access
from tests.web.shop import QUICK, TOKENS, as_files, tables

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])
NAMES = {
    "plant": "shop",
    "scenario": "rush",
    "job": "nightly",
    "table": "orders",
    "file": "app.css",
}


def bearer(role):
    return {"Authorization": f"Bearer {TOKENS[role]}"}


def every_route():
    """Each method and address, with names that the database has."""
    yield "GET", "/api/openapi.json"
    for router in (*api.ROUTERS, api.status.open_routes, *pages.ROUTERS):
        for route in router.routes:
            address = re.sub(r"{(\w+)}", lambda found: NAMES.get(found[1], "1"), route.path)
            yield from ((method, address) for method in route.methods)


def test_every_route_is_closed_without_a_token_and_the_read_token_cannot_write(app, shop):
    app.state.access = Access(TOKENS)
    routes = [each for each in every_route() if each[1] not in ("/healthz", "/sign-in")]
    assert len(routes) > sum(map(len, app.openapi()["paths"].values()))
    before = shop.get("/api/runs", headers=bearer("writer")).json()
    for method, address in routes:
        for headers in (
            {},
            {"Authorization": "Bearer wrong"},
            {"Cookie": f"{COOKIE}=9999999999.0"},
        ):
            answer = shop.request(method, address, headers=headers)
            is_sent_on = answer.headers.get("location", "").startswith("/sign-in?")
            assert answer.status_code == 401 or is_sent_on, (method, address)
        status = shop.request(method, address, headers=bearer("reader")).status_code
        allowed = (200, 422) if method == "GET" else (303,) if address == "/sign-out" else (403,)
        assert status in allowed, (method, address)
    assert shop.get("/api/runs", headers=bearer("reader")).json() == before
    assert [shop.get(address).status_code for address in ("/healthz", "/sign-in")] == [200, 200]
    assert shop.post("/api/runs/6/cancel", headers=bearer("writer")).json()["state"] == "cancelled"


def test_a_session_hides_its_token_and_ends_with_it_or_in_time(app, client):
    app.state.access = access = Access(TOKENS)
    assert client.post("/sign-in", data={"token": "wrong"}).status_code == 403
    for onward, goes in (("/runs?plant=a", "/runs?plant=a"), ("//a.invalid", "/"), ("/\\a", "/")):
        signed = client.post("/sign-in", params={"next": onward}, data={"token": TOKENS["writer"]})
        assert signed.headers["location"] == goes
    assert "HttpOnly" in signed.headers["set-cookie"]
    assert TOKENS["writer"] not in signed.headers["set-cookie"]
    assert client.get("/api/runs").status_code == 200
    assert access.role_of_session(access.session("reader")) == "reader"
    assert access.role_of_session(access.session("writer", "1000")) is None
    app.state.access = Access({"writer": "a-token-that-replaces-it"})
    assert client.get("/api/runs").status_code == 401


def test_with_no_token_a_foreign_host_is_refused(client):
    statuses = {"localhost:80": 200, "[::1]:80": 200, "a.invalid": 403, "127.0.0.1.invalid": 403}
    assert {h: client.get("/", headers={"Host": h}).status_code for h in statuses} == statuses


def test_a_cross_site_write_is_refused(client, origin, workspace):
    def upload(headers):
        return client.post("/upload", files=as_files(tables()), headers=headers).status_code

    for value in ("http://a.invalid", "http://127.0.0.1:1", "null"):
        assert upload({"Origin": value}) == 403
    assert [upload({"Sec-Fetch-Site": site}) for site in ("cross-site", "same-site")] == [403, 403]
    assert workspace.plants() == []
    assert upload({"Origin": origin}) == 200


def test_a_body_has_a_limit_whether_or_not_it_says_its_length(client, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    large = client.post("/api/plants", files={"files": ("a.zip", bytes(1_100_000))})
    assert (large.status_code, "1,000 bytes" in large.json()["error"]) == (413, True)
    chunks, headers = (b" " * 100_000 for _ in range(11)), {"Content-Type": "application/json"}
    assert client.post("/api/runs", content=chunks, headers=headers).status_code == 413


def test_no_request_reads_outside_the_sources_folder(app, client, workspace, tmp_path):
    def add(source):
        job = {"name": "night", "plant": "shop", "cron": "0 6 * * *", "source": str(source)}
        return client.post("/api/jobs", json=job | QUICK)

    sources, outside = tmp_path / "sources", tmp_path / "outside"
    for folder in (sources / "shop", sources / "leaky", outside):
        folder.mkdir(parents=True)
        for name, text in tables().items():
            (folder / name).write_text(text)
    (sources / "link").symlink_to(outside)
    (sources / "leaky" / "parts.csv").symlink_to(outside / "orders.csv")
    assert "PLANNER_SOURCES" in add("shop").json()["error"]
    app.state.access = Access(sources=sources.resolve())
    for source in (outside, "../outside", "shop/../../outside", "link", "leaky"):
        assert "is not inside" in add(source).json()["error"]
    assert client.post("/api/runs", json={"plant": str(example("line"))}).status_code == 404
    assert workspace.plants() == []
    workspace.add_job("elsewhere", plant="shop", cron="0 6 * * *", source=outside)
    for verb in ("fire", "resume"):
        assert "is not inside" in client.post(f"/api/jobs/elsewhere/{verb}").json()["error"]
    assert add("shop").status_code == 201


@pytest.mark.parametrize(
    ("host", "environment", "cause"),
    [
        ("0.0.0.0", {}, "Serving on 0.0.0.0 needs PLANNER_TOKEN"),
        ("", {"PLANNER_TOKEN": ""}, "needs PLANNER_TOKEN"),
        ("localhost", {"PLANNER_TOKEN": "hunter2"}, "16 or more"),
        ("localhost", {"PLANNER_READ_TOKEN": "hunter2" * 3}, "needs PLANNER_TOKEN"),
        (
            "localhost",
            dict.fromkeys(("PLANNER_TOKEN", "PLANNER_READ_TOKEN"), "hunter2" * 3),
            "differ",
        ),
        ("localhost", {"PLANNER_SOURCES": "nowhere"}, "must name a folder"),
    ],
)
def test_an_unsafe_server_does_not_start(
    backend, fleet, monkeypatch, capsys, host, environment, cause
):
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    assert cli.run(["serve", "--host", host, "--port", "0"]) == 2
    said = capsys.readouterr().err
    assert cause in said
    assert "hunter2" not in said
