"""A planner's day in Chromium, whose own time zone is not the plant's."""

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from planner.examples import example
from planner.service.runs.handover import see_through
from planner.web.access import Access
from tests.web.shop import ODD, TOKENS, fill, start_server

sqlite_only = pytest.mark.parametrize("backend", ["sqlite"])
# It only keeps a broken test from hanging. A cold cache has to compile.
PATIENCE = 600_000


@pytest.fixture
def tab(browser):
    """A page on which a console message, or a request to a second origin, fails the test."""
    with browser.new_context(timezone_id="Asia/Tokyo") as context:
        opened, origins = context.new_page(), set()
        opened.troubles = []
        opened.on("pageerror", lambda error: opened.troubles.append(error))
        opened.on("console", lambda message: opened.troubles.append(message.text))
        opened.on("request", lambda request: origins.add(request.url.split("/")[2]))
        opened.on("dialog", lambda dialog: dialog.accept())
        yield opened
        assert (opened.troubles, len(origins)) == ([], 1)


def press(tab, name, role="button"):
    tab.get_by_role(role, name=name, exact=True).first.click()


def download(tab, name, file):
    with tab.expect_download() as started:
        tab.get_by_role("link", name=name).first.click()
    started.value.save_as(file)
    return file


def upload(tab, workbook, file):
    workbook.save(file)
    tab.locator("[type=file]").set_input_files(file)
    press(tab, "Upload")


def solve(tab, method, iterations):
    form = tab.get_by_role("form", name="Make a plan")
    form.get_by_text("More choices").click()
    form.get_by_label("Method").select_option(method)
    form.get_by_label("Iterations").fill(str(iterations))
    form.get_by_label("Threads").fill("1")
    press(tab, "Solve")


def test_from_an_empty_database_to_a_published_plan(tab, fleet, tmp_path):
    server, origin = start_server(fleet, PLANNER_TOKEN=TOKENS["writer"])
    tab.goto(origin)
    tab.get_by_label("Token").fill(TOKENS["writer"])
    tab.keyboard.press("Enter")

    workbook = load_workbook(download(tab, "Get the template", tmp_path / "works.xlsx"))
    press(tab, "Upload a workbook", "link")
    workbook["orders"]["B3"] = "Flang"
    upload(tab, workbook, tmp_path / "works.xlsx")
    cells = tab.get_by_role("alert").get_by_role("cell")
    expect(cells).to_contain_text(["orders", "3", "part", 'Did you mean "Flange"?'])
    workbook["orders"]["B3"] = "Flange"
    upload(tab, workbook, tmp_path / "works.xlsx")
    press(tab, "Make a plan", "link")

    solve(tab, "rules", 1)
    expect(tab.locator("canvas")).to_be_visible(timeout=PATIENCE)
    expect(tab.locator(".gantt-range")).to_contain_text("Mon 4 Jan 06:00 to")
    press(tab, "WO-103")
    expect(tab.locator(".gantt-why")).to_contain_text("WO-103, 25")

    press(tab, "works", "link")
    press(tab, "New scenario", "link")
    tab.get_by_label("quantity of WO-103").fill("250")
    press(tab, "Remove WO-104")
    tab.get_by_label("Scenario name").fill("Big order")
    press(tab, "Save as a new scenario")
    expect(tab.locator(".changes code")).to_have_text(
        ["set orders.WO-103.quantity=250", "remove orders.WO-104"]
    )
    solve(tab, "rules", 1)
    tab.get_by_role("link", name="Compare with run 1").click(timeout=PATIENCE)
    expect(tab.locator("main")).to_contain_text("quantity 25 -> 250")
    report = download(tab, "Download the report", tmp_path / "comparison.html")
    assert "Run 2 against run 1" in report.read_text("utf-8")

    press(tab, "Run 2", "link")
    press(tab, "Publish")
    expect(tab.get_by_role("heading", level=1)).to_contain_text("Published")
    tab.get_by_text("Download", exact=True).click()
    plan = load_workbook(download(tab, "Workbook", tmp_path / "plan.xlsx"))
    assert plan["orders"].max_row == 1 + 3
    press(tab, "Plants", "link")
    expect(tab.get_by_role("region", name="works", exact=True)).to_contain_text("WO-103 by")

    press(tab, "Upload a workbook", "link")
    tab.locator("[type=file]").set_input_files(list(example("demo").glob("*.csv")))
    press(tab, "Upload")
    press(tab, "Make a plan", "link")
    solve(tab, "search", 2**31 - 1)
    tab.wait_for_selector("[data-line=objective][d^=M]", state="attached", timeout=PATIENCE)
    expect(tab.locator("[data-figure=objective]")).to_contain_text(",")
    press(tab, "Cancel the run")
    expect(tab.locator("main")).to_contain_text("the best plan that it had", timeout=PATIENCE)

    press(tab, "Sign out")
    expect(tab.get_by_label("Token")).to_be_visible()
    server.terminate()
    assert server.wait(60) == 0
    assert TOKENS["writer"] not in server.log
    assert "Traceback" not in server.log


@sqlite_only
def test_the_demo_is_one_click(tab, client, workspace, origin):
    tab.goto(origin)
    press(tab, "Load the demo")
    expect(tab.get_by_role("heading", level=1)).to_have_text("Run 1: schedule Queued")
    assert [run.request.problem for run in workspace.runs(plant="demo")] == ["floor", "schedule"]


@sqlite_only
def test_a_large_runs_chart_comes_before_its_causes(tab, shop, origin, monkeypatch):
    monkeypatch.setattr("planner.web.pages.runs._LARGE_HEAD", 0)
    held = []
    tab.route("**/details", lambda route: held.append(route))
    tab.goto(f"{origin}/runs/1")
    tab.locator(".gantt-scroller").press("n")
    expect(tab.locator(".gantt-verdict")).to_contain_text("late")
    held[0].continue_()
    expect(tab.locator(".gantt-causes")).to_contain_text("Work")
    expect(tab.get_by_role("region", name="Orders")).to_be_visible()


@sqlite_only
def test_edits_by_keyboard_follow_from_table_to_table(tab, client, workspace, origin):
    fill(workspace, machine=ODD)
    tab.goto(f"{origin}/plants/shop/tables?scenario=rush")
    tab.get_by_label("quantity of A").focus()
    for key in ("7", "Enter", "9", "Escape"):
        tab.keyboard.press(key)
    tab.get_by_text("Add a row").click()
    for name, text in {"order": "C", "part": "Pin", "quantity": "1"}.items():
        tab.locator(f"[data-new-row] [name={name}]").fill(text)
    tab.keyboard.press("Enter")
    tab.get_by_role("link", name="routings").click()
    tab.get_by_label("run_time of Pin//1").fill("soon")
    press(tab, "Add to rush")
    expect(tab.get_by_role("alert")).to_contain_text('"soon" is not')
    assert "422" in tab.troubles.pop()
    tab.get_by_label("run_time of Pin//1").fill("1 h")
    press(tab, "Add to rush")
    tab.get_by_role("button", name="Take back").first.click()
    expect(tab.locator(".changes li")).to_have_count(3)
    plant = workspace.plant("shop", scenario="rush")
    assert [row.quantity for row in plant.orders] == [7, 2, 1]
    assert [row.run_time for row in plant.routings] == [60, 20]


@sqlite_only
def test_sweeps_jobs_comparing_and_adopting_a_layout(tab, shop, workspace, origin):
    tab.goto(f"{origin}/plants/shop")
    form = tab.get_by_role("form", name="Sweep")
    form.get_by_label("What to vary").fill("orders.A.quantity=1,2")
    form.get_by_text("More choices").click()
    form.get_by_label("Method").select_option("rules")
    form.get_by_label("Iterations").fill("1")
    press(tab, "Start the sweep")
    expect(tab.get_by_text("Some runs have not ended.")).to_be_visible()
    see_through(workspace.database, 7)
    expect(tab.get_by_text("with orders.A.quantity=1")).to_be_visible(timeout=PATIENCE)
    press(tab, "Cancel the sweep")
    expect(tab.get_by_text("Run 8: It was cancelled.")).to_be_visible()

    press(tab, "Runs", "link")
    for run in (7, 2):
        tab.get_by_label(f"Compare run {run}").check()
    press(tab, "Compare")
    expect(tab.get_by_role("heading", level=1)).to_have_text("Run 7 against run 2")

    tab.goto(f"{origin}/runs/3")
    press(tab, "Adopt in a scenario")
    expect(tab.locator(".changes code")).to_have_text("layout 3")

    press(tab, "Jobs", "link")
    tab.get_by_label("Name").fill("week/end")
    press(tab, "Add the job")
    press(tab, "Pause")
    expect(tab.get_by_role("heading", level=1)).to_have_text("week/end Paused")
    press(tab, "Remove")
    expect(tab.get_by_role("rowheader")).to_have_text(["nightly"])


@sqlite_only
def test_a_shop_floor_screen_sees_the_plan_and_no_controls(tab, app, shop, origin):
    app.state.access = Access(TOKENS)
    tab.set_viewport_size({"width": 768, "height": 1024})
    tab.goto(f"{origin}/runs/1")
    tab.get_by_label("Token").fill(TOKENS["reader"])
    press(tab, "Sign in")
    expect(tab.locator("canvas")).to_be_visible()
    for page in ("", "runs/1", "runs/3", "plants/shop", "plants/shop/tables", "jobs/nightly"):
        tab.goto(f"{origin}/{page}")
        assert tab.locator("[data-api], [contenteditable]").count() == 0
        assert tab.evaluate("document.documentElement.scrollWidth") == 768
