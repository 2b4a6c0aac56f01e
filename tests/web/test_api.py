import json
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from urllib.parse import quote

import pytest
from openpyxl import load_workbook

from planner import Workspace
from planner.cli import app as cli
from planner.service.runs.handover import see_through
from tests.web.shop import ODD, QUICK, as_files, example_files, fill, tables

sqlite_only = pytest.mark.parametrize("backend", ["sqlite"])
RUN = {"plant": "shop", **QUICK}


def printed(capsys, *arguments):
    cli.run([*map(str, arguments), "--json"])
    return json.loads(capsys.readouterr().out)


def test_an_erp_uploads_solves_publishes_and_fetches(client, workspace):
    assert client.post("/api/plants", files=as_files(tables())).json()["revision"] == 1
    assert not client.post("/api/plants", files=as_files(tables())).json()["changed"]
    queued = client.post("/api/runs", json=RUN | {"now": "2027-01-11 07:00"})
    assert (queued.status_code, queued.json()["state"]) == (202, "queued")
    assert client.post("/api/runs/1/publish").status_code == 422
    see_through(workspace.database, 1)
    assert client.post(f"{queued.headers['location']}/publish").json()["published"]
    (published,) = client.get("/api/runs?plant=shop&only_published=true").json()["items"]
    plan = client.get(f"/api/runs/{published['run']}").json()
    assert min(row["start_at"] for row in plan["operations"]) == "2027-01-11T07:00:00+01:00"


@sqlite_only
def test_documents_and_errors_are_those_of_the_command_line(
    shop, database_url, capsys, monkeypatch, tmp_path
):
    monkeypatch.setenv("PLANNER_DATABASE_URL", database_url)
    for address, command in {
        "/api/runs/1": "show 1",
        "/api/runs/99": "show 99",
        "/api/runs/1/explanation?order=B": "explain 1 --order B",
        "/api/comparison?run=1&run=2": "compare 1 2",
        "/api/plants/shop/history": "history shop",
        "/api/plants/shop/differences": "diff shop",
        "/api/plants/shop/scenarios/rush": "scenario show rush",
        "/api/sweeps/1": "sweeps 1",
    }.items():
        assert shop.get(address).text == json.dumps(printed(capsys, *command.split()))
    faulty = tables("other", quantity="many")
    (folder := tmp_path / "other").mkdir()
    for name, text in faulty.items():
        (folder / name).write_text(text)
    refused = shop.post("/api/plants", files=as_files(faulty))
    assert (refused.status_code, refused.json()) == (422, printed(capsys, "import", folder))
    assert refused.json()["faults"][0].items() >= {"row": 2, "column": "quantity"}.items()
    assert shop.get("/api/plants/other").status_code == 404


def test_one_key_makes_one_run_and_is_refused_for_another_request(client, workspace):
    client.post("/api/plants", files=as_files(tables()))

    def post(body):
        return client.post("/api/runs", json=body, headers={"Idempotency-Key": "monday"})

    with ThreadPoolExecutor(4) as pool:
        assert len({answer.json()["run"] for answer in pool.map(post, [RUN] * 4)}) == 1
    assert [post(RUN | other).status_code for other in ({"seed": 1}, {"now": 5})] == [409, 409]
    assert len(workspace.runs()) == 1


@sqlite_only
def test_lists_are_paged_and_rows_are_searched(shop):
    pages = [shop.get(f"/api/runs?limit=4&offset={offset}").json() for offset in (0, 4)]
    assert [[run["run"] for run in page["items"]] for page in pages] == [[6, 5, 4, 3], [2, 1]]
    assert [page["next_offset"] for page in pages] == [4, None]
    assert shop.get("/api/plants/shop/revisions?limit=2").json()["next_offset"] is None
    (row,) = shop.get("/api/plants/shop/tables/orders?search=pin+60&revision=1").json()["items"]
    assert (row["key"], row["cells"]["quantity"]) == ("A", "3")


def test_no_input_is_silently_ignored(client, workspace):
    client.post("/api/plants", files=as_files(tables()))
    sweep = RUN | {"vary": ["orders.A.quantity=1,2"]}
    for answer, cause in (
        (client.get("/api/runs?plants=shop"), 'Did you mean "plant"?'),
        (client.get("/api/runs?plant=a&plant=b"), "plant: It is given more than once."),
        (client.post("/api/plants", files=as_files(tables()), data={"plant": ["a", "b"]}), "once"),
        (client.get("/api/plants/a%00"), "NUL"),
        (client.post("/api/runs", json=RUN | {"limit": 5}), "limit: There is no such field."),
        (client.post("/api/runs", json=RUN | {"seed": True}), "seed: "),
        (client.post("/api/runs", json=RUN | {"plant": "a\0"}), "NUL"),
        (client.post("/api/runs", json=RUN | {"options": {"a": 1}}), "not an option"),
        (client.post("/api/runs", data=RUN), "application/json"),
        (client.post("/api/runs/1/cancel", json={"force": True}), "takes no body"),
        (client.post("/api/sweeps", json=sweep, headers={"Idempotency-Key": "k"}), "Idempotency"),
        (client.post("/api/plants", files=as_files(tables()), data={"nam": "x"}), "nam: There is"),
    ):
        assert (answer.status_code, cause in answer.json()["error"]) == (422, True), answer.text
    assert workspace.runs() == []


@sqlite_only
def test_a_scenario_is_made_changed_swept_and_archived(shop):
    refused = shop.post("/api/plants/shop/scenarios", json={"name": "x", "changes": ["remove a"]})
    assert refused.status_code == 422
    new = {"name": "a/b", "parent": "rush", "changes": ["remove orders.A"]}
    at = shop.post("/api/plants/shop/scenarios", json=new).headers["location"]
    changed = shop.patch(at, json={"drop": [1], "changes": ["set orders.A.weight=2"]}).json()
    assert changed["changes"] == ["set orders.A.weight=2"]
    sweep = shop.post("/api/sweeps", json=RUN | {"scenario": "a/b", "vary": ["orders.A.due=1,2"]})
    cancelled = shop.post(f"{sweep.headers['location']}/cancel").json()
    assert [run["state"] for run in cancelled["runs"]] == ["cancelled", "cancelled"]
    assert shop.post(f"{at}/archive").json()["archived"]
    assert len(shop.get("/api/plants/shop/scenarios").json()["items"]) == 2
    assert not shop.post(f"{at}/restore").json()["archived"]


def test_a_job_is_added_paused_fired_once_at_a_time_and_removed(client):
    client.post("/api/plants", files=as_files(tables()))
    job = RUN | {"name": "night", "cron": "0 6 * * *", "freeze": "2h"}
    assert client.post("/api/jobs", json=job).json()["freeze_seconds"] == 7200
    assert client.post("/api/jobs/night/pause").json()["paused"]
    fired = client.post("/api/jobs/night/fire")
    assert (fired.status_code, client.post("/api/jobs/night/fire").status_code) == (202, 409)
    assert client.get("/api/firings").json()["items"] == [
        client.get(fired.headers["location"]).json()
    ]
    assert not client.post("/api/jobs/night/resume").json()["paused"]
    assert client.delete("/api/jobs/night").status_code == 204
    assert client.get("/api/jobs").json()["items"] == []


@sqlite_only
def test_downloads_have_safe_names_and_a_workbook_imports_to_the_same_plant(client, workspace):
    fill(workspace, name=ODD)
    plan = client.get("/api/runs/1/export?type=xlsx")
    assert plan.headers["content-disposition"] == (
        'attachment; filename="_-2F-img-src-x-run-1.xlsx"; '
        "filename*=UTF-8''%C5%BD-2F-img-src-x-run-1.xlsx"
    )
    assert "operations" in load_workbook(BytesIO(plan.content)).sheetnames
    for address in ("runs/3/export?type=svg", "comparison/export?run=1&run=2"):
        assert client.get(f"/api/{address}").headers["content-disposition"].startswith("attachment")
    workbook = client.get(f"/api/plants/{quote(ODD, safe='')}/export").content
    again = client.post("/api/plants", files={"files": ("a.xlsx", workbook)}).json()
    assert (again["plant"], again["changed"]) == (ODD, False)


@sqlite_only
def test_an_upload_takes_a_name_and_settings_for_reading(client):
    texts = tables() | {"orders.csv": "order,part,quantity,due\nA,Pin,1,01/02/2027\n"}
    assert client.post("/api/plants", files=as_files(texts)).status_code == 422
    client.post("/api/plants", files=as_files(texts), data={"date_order": "day-first"})
    (row,) = client.get("/api/plants/shop/tables/orders").json()["items"]
    assert row["cells"]["due"] == "2027-02-01"
    client.post("/api/plants", files=example_files("line"), data={"plant": "east"})
    assert [each["plant"] for each in client.get("/api/plants").json()["items"]] == ["east", "shop"]


@sqlite_only
def test_a_database_that_is_down_is_503_and_keeps_its_password(app, client, tmp_path):
    assert client.get("/healthz").json() == {"ok": True}
    with Workspace(f"postgresql://planner:hunter2@/planner?host={tmp_path}") as app.state.workspace:
        answers = [client.get(address) for address in ("/healthz", "/api/runs", "/")]
    assert [(each.status_code, "hunter2" in each.text) for each in answers] == [(503, False)] * 3
    assert answers[0].json() == {"ok": False}
