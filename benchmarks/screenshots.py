"""Makes the README's two pictures from the demo plant.

python -m benchmarks.screenshots
"""

from pathlib import Path

from playwright.sync_api import Page

from benchmarks.browsing import browsing
from planner.examples import example

IMAGES = Path(__file__).parents[1] / "docs" / "images"
WIDTH = 1400


def save(page: Page, last: str, name: str) -> None:
    """The page from its top to the foot of one element."""
    page.evaluate("document.activeElement.blur(); scrollTo(0, 0)")
    box = page.locator(last).bounding_box()
    clip = {"x": 0, "y": 0, "width": WIDTH, "height": box["y"] + box["height"] + 15}
    page.screenshot(path=IMAGES / name, clip=clip, full_page=True)
    print(f"{name}: {(IMAGES / name).stat().st_size:,} bytes")


def main() -> None:
    with browsing(WIDTH, 900) as (workspace, page):
        schedule = workspace.solve(example("demo"), time_limit=10)
        layout = workspace.solve("demo", problem="floor", time_limit=10)
        page.goto(f"/runs/{schedule.id}")
        # The first days, at a zoom that leaves room for the orders' names.
        page.locator(".gantt-scroller").focus()
        for key in ("+", "+", *["ArrowLeft"] * 4):
            page.keyboard.press(key, delay=100)
        save(page, ".gantt", "schedule.png")
        page.goto(f"/runs/{layout.id}")
        save(page, ".picture", "layout.png")


if __name__ == "__main__":
    main()
