"""How soon a large run's page is usable, how it zooms, and how pages answer during a solve.

    python -m benchmarks.run_page [SOURCE]

The page should be usable within 3 s, the first time too. A frame at 60 Hz has 17 ms.
"""

import argparse
import time
from pathlib import Path
from statistics import median

from playwright.sync_api import Page

from benchmarks.browsing import browsing

CASE = Path(__file__).parents[2] / "shared" / "cases" / "fms-large"
REQUESTS = 20
ZOOM = """async () => {
  const canvas = document.querySelector("canvas"), frames = [];
  const turn = { ctrlKey: true, clientX: 700, clientY: 500, cancelable: true };
  let last = await new Promise(requestAnimationFrame);
  for (let step = 0; step < 120; step++) {
    canvas.dispatchEvent(new WheelEvent("wheel", { ...turn, deltaY: step < 60 ? -8 : 8 }));
    const now = await new Promise(requestAnimationFrame);
    frames.push(now - last);
    last = now;
  }
  return frames;
}"""


def seconds_until_usable(page: Page, address: str) -> float:
    """Until the chart has been drawn, and a frame has shown it."""
    page.goto("about:blank")
    began = time.perf_counter()
    page.goto(address, wait_until="commit")
    page.wait_for_selector(".gantt-range:not(:empty)")
    page.evaluate("new Promise(requestAnimationFrame)")
    return time.perf_counter() - began


def zoom(page: Page) -> str:
    """The frames' times, and the page's own CPU time in one, which other processes do not sway."""
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})
    frames = page.evaluate(ZOOM)
    metrics = {
        each["name"]: each["value"] for each in session.send("Performance.getMetrics")["metrics"]
    }
    session.detach()
    return f"{spread(frames)}; CPU {1000 * metrics['TaskDuration'] / len(frames):.0f} ms"


def latencies(page: Page, address: str) -> list[float]:
    found = []
    for _ in range(REQUESTS):
        began = time.perf_counter()
        assert page.request.get(address).ok
        found.append(1000 * (time.perf_counter() - began))
    return found


def spread(times: list[float]) -> str:
    nine_in_ten = sorted(times)[len(times) * 9 // 10]
    return f"median {median(times):.0f} ms, 90% {nine_in_ten:.0f} ms, most {max(times):.0f} ms"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", nargs="?", type=Path, default=CASE)
    source = parser.parse_args().source
    with browsing(1440, 900) as (workspace, page):
        run = workspace.publish(workspace.solve(source, method="rules", iterations=1, threads=1))
        print(f"{run.plant}: {len(workspace.result(run).operations):,} operations")
        for visit in ("first", "second"):
            print(f"usable, {visit} visit: {seconds_until_usable(page, f'/runs/{run.id}'):.2f} s")
            page.wait_for_selector(".metrics")
        for rows in page.locator(".gantt-kinds input").all():
            rows.check()
            print(f"zoom frames, by {rows.get_attribute('value')}: {zoom(page)}")
        page.goto("about:blank")
        solving = workspace.solve(run.plant, time_limit=600, queue=True)
        while workspace.run(solving).objective is None:
            time.sleep(0.2)
        for address in ("/", f"/plants/{run.plant}", f"/plants/{run.plant}/tables", "/runs/1"):
            print(f"{address} while every core solves: {spread(latencies(page, address))}")
        assert workspace.run(solving).state == "running"


if __name__ == "__main__":
    main()
