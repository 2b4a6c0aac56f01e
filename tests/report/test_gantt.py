"""The chart in a real browser, whose own time zone is not the plant's."""

import pytest
from playwright.sync_api import expect

import planner
from planner.report import render
from planner.report.pages import asset, page
from planner.report.view import RunView
from tests.report.runs import FORMULA, MARKUP, small_run
from tests.service.test_material import QUICK, fabricator

AXIS, ROW = 42, 33


@pytest.fixture
def tab(browser):
    """A page on which any error, and any request that a test does not answer, fails the test."""
    with browser.new_context(timezone_id="Asia/Tokyo", has_touch=True) as context:
        opened, troubles = context.new_page(), []
        opened.on("pageerror", lambda error: troubles.append(error))
        opened.on("console", lambda message: troubles.append(message.text))
        opened.route("**", lambda route: (troubles.append(route.request.url), route.abort()))
        yield opened
        assert not troubles


@pytest.fixture
def chart(tab):
    tab.set_content(render(*small_run(), ".html").decode())
    return tab


def spot(tab, hour, row):
    """The point of the canvas at an hour of the small run, while the whole of it is in view."""
    box = tab.locator("canvas").bounding_box()
    names = 75
    x = names + (box["width"] - names) * hour / 10.2
    return box["x"] + x, box["y"] + AXIS + ROW * (row + 0.5)


def test_a_tooltip_has_the_plants_time_on_both_sides_of_a_clock_change(chart):
    chart.mouse.move(*spot(chart, 3.5, 0))
    tip = chart.get_by_role("tooltip")
    expect(tip).to_contain_text("Set-up: Lathe")
    expect(tip).to_contain_text("Sun 28 Mar 01:00 to Sun 28 Mar 03:00")
    chart.mouse.move(*spot(chart, 6.5, 0))
    expect(tip).to_contain_text("Blocked: Lathe")


def test_a_plant_with_no_start_has_plain_numbers(tab):
    tab.set_content(render(*small_run(None), ".html").decode())
    tab.mouse.move(*spot(tab, 9, 1))
    expect(tab.get_by_role("tooltip")).to_contain_text("8 to 10")


def test_a_click_explains_the_order_and_its_name_stays_text(chart):
    chart.mouse.click(*spot(chart, 9, 1))
    why = chart.locator(".gantt-why")
    for text in (MARKUP, "2 h late", f"Queue at Lathe behind {FORMULA}", "Waiting for Cart"):
        expect(why).to_contain_text(text)
    assert chart.locator("img").count() == 0
    chart.keyboard.press("Escape")
    expect(why).to_be_hidden()


def test_an_order_can_be_chosen_by_key_by_touch_and_from_the_table(chart):
    chosen = chart.locator(".gantt-order")
    chart.get_by_role("application").press("n")
    expect(chosen).to_contain_text(FORMULA)
    chart.touchscreen.tap(*spot(chart, 5, 0))
    expect(chosen).to_contain_text(MARKUP)
    chart.get_by_role("button", name=FORMULA).click()
    expect(chosen).to_contain_text(FORMULA)


@pytest.mark.parametrize(
    ("kind", "hour", "text"),
    [("Orders", 3, "Run: Lathe"), ("Vehicles", 7.5, "Lathe → Fräse"), ("Operators", 3.5, "Setter")],
)
def test_rows_can_be_of_any_kind(chart, kind, hour, text):
    chart.get_by_role("radio", name=kind).check()
    chart.evaluate("new Promise(requestAnimationFrame)")
    chart.mouse.move(*spot(chart, hour, 0))
    expect(chart.get_by_role("tooltip")).to_contain_text(text)


def test_search_finds_orders_or_rows_and_the_box_keeps_late_orders(chart):
    count = chart.get_by_role("status")
    for query, found in (("1+1", "1 order"), ("lathe", "1 machine"), ("zzz", "0 orders")):
        chart.get_by_role("searchbox").fill(query)
        expect(count).to_have_text(found)
    chart.get_by_role("searchbox").fill("")
    expect(count).to_have_text("2 orders")
    chart.get_by_label("Late only").check()
    expect(count).to_have_text("1 order")


def test_buttons_keys_wheel_drag_and_pinch_all_move_the_view(chart):
    shown = chart.locator(".gantt-range")
    whole = shown.inner_text()
    x, y = spot(chart, 5, 0)

    def wheel():
        chart.mouse.move(x, y)
        chart.keyboard.down("Control")
        chart.mouse.wheel(0, -100)
        chart.keyboard.up("Control")

    def drag():
        chart.mouse.move(x, y)
        chart.mouse.down()
        chart.mouse.move(x - 100, y)
        chart.mouse.up()

    def pinch():
        session = chart.context.new_cdp_session(chart)
        for kind, gaps in (("Start", (-40, 40)), ("Move", (-120, 120)), ("End", ())):
            fingers = [{"x": x + gap, "y": y} for gap in gaps]
            session.send(
                "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": fingers}
            )

    button = chart.get_by_role("button", name="Zoom in").click
    for move in (button, lambda: chart.get_by_role("application").press("+"), wheel, drag, pinch):
        move()
        expect(shown).not_to_have_text(whole)
        chart.get_by_role("button", name="Fit").click()
        expect(shown).to_have_text(whole)
    expect(chart.locator(".gantt-why")).to_be_hidden()


def test_the_body_works_under_a_strict_content_security_policy(tab):
    body = page("report/run-body.html", view=RunView(*small_run()))
    head = '<meta charset="utf-8"><link rel="stylesheet" href="report.css">'
    files = {
        "": ("text/html", f'<!doctype html>{head}{body}<script src="gantt.js"></script>'),
        "report.css": ("text/css", asset("report.css")),
        "gantt.js": ("text/javascript", asset("gantt.js")),
    }

    def serve(route):
        kind, text = files[route.request.url.rpartition("/")[2]]
        policy = {"Content-Security-Policy": "default-src 'self'"}
        route.fulfill(body=text, content_type=kind, headers=policy)

    # The route answers inside the browser, so nothing is sent anywhere.
    tab.route("http://planner.test/*", serve)
    tab.goto("http://planner.test/")
    tab.get_by_role("application").press("p")
    expect(tab.locator(".gantt-verdict")).to_have_text("2 h late")


def test_dispatch_lists_print_one_to_a_page(tab):
    tab.set_content(render(*small_run(), ".html", content="dispatch").decode())
    assert tab.locator("h2").all_inner_texts() == ["Lathe", "Fräse", "Cart", "Setter"]
    assert tab.pdf().count(b"/Type /Page\n") == 4


@pytest.mark.parametrize("rows", ["Machines", "Orders"])
def test_an_order_is_linked_to_its_components(tab, rows):
    plant = planner.load(fabricator())
    tab.set_content(render(plant, planner.solve(plant, **QUICK), ".html").decode())
    tab.get_by_label(rows, exact=True).first.check()
    tab.evaluate("""() => {
        const { setLineDash, fillText } = CanvasRenderingContext2D.prototype;
        window.drawn = new Set();
        Object.assign(CanvasRenderingContext2D.prototype, {
            setLineDash(dashes) { drawn.add("arrow"); setLineDash.call(this, dashes); },
            fillText(text, ...at) { drawn.add(text); fillText.call(this, text, ...at); },
        });
    }""")
    tab.get_by_role("button", name="W-17", exact=True).click()
    expect(tab.locator(".gantt-why")).to_contain_text("which waits for Tube, due in on 14 January")
    tab.wait_for_function("() => ['arrow', 'Tube', 'Wheel'].every((each) => drawn.has(each))")
