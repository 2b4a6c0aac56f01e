"""What the template workbook says, and the small shop that it comes filled in with."""

from typing import Any

ADVICE = (
    "Each sheet is one table. The sheets with a blue tab hold a small example shop, which can be "
    "planned as it is. Type over it, and delete the rows that you do not need.",
    "1. In routings, list the steps of each part: where each is done, and how long it takes. "
    "Times are in minutes, or carry a unit: 90 s, 1.5 h, 2:30.",
    "2. In orders, list what is to be made, how many, and by when.",
    "3. In facilities, list the machines. Those of one group can stand in for each other. "
    "If you empty this sheet, the names in routings are the machines, and are always open.",
    "4. In shifts, give the working hours. In plant, set your time zone and the start of the plan.",
    "5. Save the workbook and upload it, or run: planner check plant.xlsx, and then: "
    "planner solve plant.xlsx",
    "The other sheets may stay empty. For assemblies, fill in components and stock. For a layout, "
    "give the machines a width and a depth, and solve with --problem line, loop, assign, "
    "cells or floor.",
    "A dark heading, or a * below, marks a column that must be filled in. Any other cell may be "
    "blank. Select a cell to see what belongs in it.",
)


def _rows(headings: str, *rows: tuple[Any, ...]) -> list[dict[str, Any]]:
    return [dict(zip(headings.split(), row, strict=True)) for row in rows]


EXAMPLE: dict[str, Any] = {
    "plant": {"timezone": "Europe/London", "start": "2027-01-04 06:00", "time_unit": "min"},
    "routings": _rows(
        "part step facility setup_time run_time wait_time",
        ("Shaft", 10, "Saw", 10, 1.5, None),
        ("Shaft", 20, "Turning", 45, 8, None),
        ("Shaft", 30, "Mill", 30, 4, None),
        ("Flange", 10, "Saw", 10, 2, None),
        ("Flange", 20, "Lathe 1", 40, 6, None),
        ("Flange", 20, "Lathe 2", 25, 7.5, None),
        ("Flange", 30, "Drill", 15, 3, None),
        ("Bracket", 10, "Mill", 60, 12, 30),
        ("Bracket", 20, "Drill", 15, 2.5, None),
    ),
    "orders": _rows(
        "order part quantity release due weight",
        ("WO-101", "Shaft", 40, None, "2027-01-05", 1),
        ("WO-102", "Flange", 60, None, "2027-01-06", 1),
        ("WO-103", "Bracket", 25, None, "2027-01-05", 3),
        ("WO-104", "Shaft", 20, "2027-01-05 06:00", "2027-01-07", 1),
    ),
    "facilities": _rows(
        "facility group calendar width depth",
        ("Saw", None, "Days", 2, 1),
        ("Lathe 1", "Turning", "Two shifts", 3, 2),
        ("Lathe 2", "Turning", "Days", 3, 2),
        ("Mill", None, "Two shifts", 3, 3),
        ("Drill", None, "Days", 1, 1),
    ),
    "shifts": _rows(
        "calendar days start end",
        ("Days", "Mon-Fri", "06:00", "14:00"),
        ("Two shifts", "Mon-Fri", "06:00", "22:00"),
    ),
}

#: A cell for each column that the example shop leaves out, by column or by table and column.
SAMPLE_CELLS = {
    "name": "North works",
    "raw_store": "Stores",
    "finished_store": "Dispatch",
    "block_size": "0.5",
    "encoding": "cp1250",
    "facility": "Mill",
    "part": "Shaft",
    "order": "WO-101",
    "component": "Bar 40",
    "stock.part": "Bar 40",
    "for_order": "WO-101",
    "family": "Round",
    "route": "Standard",
    "vehicle": "Forklift 1",
    "operator": "Setter 1",
    "resource": "Mill",
    "home": "Saw",
    "calendar": "Days",
    "forecast": "High",
    "probability": "0.25",
    "location": "Bay 1",
    "cell": "Shafts",
    "from": "Saw",
    "to": "Mill",
    "setups.from": "Shaft",
    "setups.to": "Bracket",
    "distances.from": "Bay 1",
    "distances.to": "Bay 2",
    "downtime.end": "2027-01-15 18:00",
    "finished": "2027-01-15 18:00",
    "table": "routings",
    "heading": "Arbeitsplatz",
    "means": "facility",
}
