import html
import re

import pytest

from planner.service.runs.execution import execute_run
from planner.service.runs.queueing import cancel
from tests.web.shop import ODD, QUICK, as_files, fill, tables

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])


def test_every_link_leads_somewhere_and_names_stay_text(client, workspace):
    fill(workspace, name=ODD, machine=ODD, order=ODD, scenario=ODD, job=ODD)
    waiting, seen = ["/"], set()
    while waiting:
        answer = client.get(address := waiting.pop())
        assert answer.status_code == 200, address
        assert "default-src 'none'" in answer.headers["content-security-policy"]
        if "html" not in answer.headers["content-type"]:
            continue
        assert "<img" not in answer.text, address
        for link in re.findall(r'(?:href|src)="([/?][^"#]*)', answer.text):
            link = html.unescape(address.partition("?")[0] * (link[0] == "?") + link)
            # One of each kind is enough, but for the runs, which differ in their state.
            kind = re.sub(r"(?<!type)(?<!content)=[^&]*|/\d+(?=/)", "", link)
            if kind not in seen:
                seen.add(kind)
                waiting.append(link)
    assert {"/runs/3", "/runs/6", "/sweeps/1", "/compare?run&run"} <= seen


def test_home_has_the_late_orders_and_shouts_of_a_failed_firing(shop, workspace, tmp_path):
    assert "Late orders of shop" in shop.get("/").text
    assert "failed" not in shop.get("/").text
    (folder := tmp_path / "export").mkdir()
    for name, text in tables().items():
        (folder / name).write_text(text)
    workspace.add_job("erp", plant="shop", cron="0 6 1 1 *", source=folder, **QUICK)
    folder.rename(tmp_path / "gone")
    workspace.run_job("erp")
    home = shop.get("/").text
    assert re.search(r'role="alert"><h2>The job erp failed', home)
    assert home.count("There is no such file or folder") == 1
    assert "There is no such file or folder" in shop.get("/jobs/erp").text


def test_a_page_says_what_is_wrong(shop, workspace):
    cancel(workspace.database, 6)
    shop.post("/upload", files=as_files(tables() | {"orders.csv": "order,part,quantity\nC,Pin,1"}))
    for address, status, text in (
        ("/runs/6", 200, "It was cancelled."),
        ("/plants/shop/scenarios/rush", 200, "It no longer applies"),
        ("/plants/shp", 404, "Did you mean"),
        ("/compare?run=1&run=3", 422, "a schedule and a layout"),
        ("/compare", 422, "from 2 to 20 runs"),
        ("/runs/one", 422, "valid integer"),
        ("/static/app.py", 404, "There is nothing at this address."),
    ):
        answer = shop.get(address)
        assert (answer.status_code, text in answer.text) == (status, True), address


def test_a_plan_with_no_late_order_is_all_on_time_wherever_it_shows(shop, workspace):
    workspace.add_scenario("shop", "calm", ["set orders.*.due=9000"])
    workspace.add_scenario("shop", "careless", ["set orders.*.weight=0"])
    calm, careless = (workspace.solve("shop", scenario=s, **QUICK) for s in ("calm", "careless"))
    assert calm.status == careless.status == "optimal"
    both = f"run={calm.id}&run={workspace.solve('shop', scenario='calm', **QUICK).id}"
    for address in (f"/runs/{calm.id}", "/runs?scenario=calm", f"/compare?{both}"):
        text = shop.get(address).text.lower()
        assert "all on time" in text and "optimal" not in text, address
    assert "all on time" not in shop.get(f"/runs/{careless.id}").text.lower()


def test_a_run_over_the_api_begins_at_the_latest_report_and_its_page_names_no_flag(shop, workspace):
    progress = {"progress.csv": "order,step,started\nA,1,2027-01-13 06:00\n"}
    shop.post("/upload", files=as_files(tables() | progress))
    run = shop.post("/api/runs", json={"plant": "shop", **QUICK}).json()
    assert run["now"] == 2 * 24 * 60
    execute_run(workspace.database, run["run"])
    assert shop.get(f"/api/runs/{run['run']}").json()["note_data"][0] == {
        "kind": "now.latest_report",
        "severity": "info",
        "rows": [{"table": "progress", "key": {"order": "A", "step": 1}}],
        "facts": {"now": 2880},
    }
    page = shop.get(f"/runs/{run['run']}").text
    assert "Plan from" in page and "--now" not in page
    assert "No worker is running" in (home := shop.get("/").text) and "`planner" not in home
    assert "`planner" not in shop.get("/runs/99").text
