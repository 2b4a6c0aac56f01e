"""The search on shops of some size. Each limit is a little above what it reaches on any seed."""

import numpy as np
import pytest

from planner import load, solve
from tests.schedule.solvers.shops import random_routes, tables_of


def workshop(orders):
    """Work centres with family set-ups, two calendars, releases and tight due dates."""
    generator = np.random.default_rng(1)
    centres = {"Saw": 1, "Lathe": 2, "Mill": 2, "Check": 1}
    return {
        "plant": [{"setting": "start", "value": "2027-01-04 00:00"}],
        "shifts": [
            {"calendar": "long", "days": "Mon-Fri", "start": "06:00", "end": "22:00"},
            {"calendar": "day", "days": "Mon-Fri", "start": "08:00", "end": "17:00"},
        ],
        "facilities": [
            {"facility": f"{name} {n}", "group": name, "calendar": "long" if count > 1 else "day"}
            for name, count in centres.items()
            for n in range(count)
        ],
        "parts": [{"part": f"P{n}", "family": f"F{n % 4}"} for n in range(orders)],
        "routings": [
            {
                "part": f"P{n}",
                "step": step,
                "facility": name,
                "setup_time": 15 * count**2,
                "run_time": int(generator.integers(10, 60)) * count**2,
            }
            for n in range(orders)
            for step, (name, count) in enumerate(centres.items())
        ],
        "orders": [
            {
                "order": f"O{n}",
                "part": f"P{n}",
                "release": 150 * n,
                "due": 150 * n + int(generator.integers(600, 2500)),
                "weight": int(generator.integers(1, 4)),
            }
            for n in range(orders)
        ],
    }


@pytest.mark.parametrize(
    ("orders", "threads", "iterations", "limit"),
    [(25, 1, 300_000, 1520), (80, 2, 300_000, 188_000)],
)
def test_with_due_dates_set_ups_and_shifts(orders, threads, iterations, limit):
    plant = load(workshop(orders))
    found = solve(plant, method="search", iterations=iterations, threads=threads)
    assert found.bound <= found.objective <= limit


def test_a_crew_that_is_too_small_is_kept_busy():
    tables = tables_of(random_routes(12, 8))
    for row in tables["facilities"]:
        row["attended"] = "run"
    tables["operators"] = [{"operator": name} for name in "UVWXY"]
    tables["skills"] = [
        {"operator": name, "resource": row["facility"]}
        for name in "UVWXY"
        for row in tables["facilities"]
    ]
    found = solve(load(tables), method="search", iterations=200_000, threads=1)
    assert found.objective <= 1.015 * sum(row["run_time"] for row in tables["routings"]) / 5
