import io
import subprocess
import sys
from datetime import date, datetime, timedelta
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from planner.formats import read_plant
from tests.formats.shop import CLEAN, SHOP, mentions, refusal


def frames():
    return {name: pd.read_csv(io.StringIO(text)) for name, text in SHOP.items()}


def test_data_frames_with_their_missing_values():
    assert read_plant(frames()) == (CLEAN, ())
    assert read_plant({n: frame.convert_dtypes() for n, frame in frames().items()}) == (CLEAN, ())


def test_timestamps_and_time_deltas():
    tables = frames()
    orders, routings = tables["orders"], tables["routings"]
    orders["release"] = pd.to_datetime(orders["release"]).dt.tz_localize("Europe/Berlin")
    orders["due"] = pd.to_datetime(orders["due"])
    routings["run_time"] = pd.to_timedelta(routings["run_time"], unit="min")
    plant, notes = read_plant(tables)
    assert plant == CLEAN
    assert mentions(notes, "due", "read as a date")


def test_a_named_index_is_a_column_and_row_numbers_are_not():
    tables = frames()
    tables["orders"] = tables["orders"].set_index("order")
    tables["routings"].index = [7, 3, 5]
    assert read_plant(tables) == (CLEAN, ())


def test_a_square_frame_is_a_chart():
    chart = pd.DataFrame([[0, 5], [2, 0]], index=["A", "B"], columns=["A", "B"])
    listed = {"from": ["A", "B"], "to": ["B", "A"], "amount": np.array([5, 2])}
    assert read_plant({"flows": chart}).plant == read_plant({"flows": listed}).plant


def test_python_values_and_usual_headings():
    settings = {"name": "shop", "Time Zone": "Europe/Berlin", "start": datetime(2027, 1, 4, 6)}
    orders = [
        {
            "Work Order": 10,
            "Item": "Shaft",
            "Qty": Decimal(1200),
            "due": date(2027, 1, 15),
            "release": np.datetime64("2027-01-05T14:30"),
        },
        {"Work Order": "A2", "Item": 7, "Qty": np.int8(50), "due": np.datetime64("2027-02-03")},
    ]
    assert read_plant(frames() | {"plant": settings, "orders": orders}).plant == CLEAN
    parts = [{"part": "A", "pickup_time": timedelta(seconds=30)}]
    assert read_plant({"parts": parts}).plant.parts[0].pickup_time == 0.5


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("text", "list of dicts"),
        ([["part"], ["A"]], "list of dicts"),
        ({"part": ["A"], "family": []}, "differ in length"),
        ([{"part": {"a": 1}}], "one value"),
        ([{"part": "A", "pickup_time": True}], "not a duration"),
        ([{"part": "A", "pickup_time": 10**400}], "past the limit"),
        ([{"part": "A", "pickup_time": Decimal("sNaN")}, {"part": "A"}], "Rows 2 and 3"),
    ],
)
def test_what_is_no_table_is_refused(table, words):
    assert mentions(refusal(read_plant, {"parts": table}), "parts", words)


def test_reading_imports_no_heavy_library():
    code = (
        "import sys, planner.formats\n"
        "print({'pandas', 'numpy', 'xlsxwriter', 'xlrd', 'sqlalchemy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
