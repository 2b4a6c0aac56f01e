"""What is decided for a whole column."""

from datetime import datetime

import pytest

from planner.formats import read_plant
from tests.formats.shop import CLEAN, SHOP, edited, faults, mentions, read


def orders(column, *cells, separator=";"):
    rows = [("order", "part", column), *((f"A{n}", "Shaft", f'"{c}"') for n, c in enumerate(cells))]
    return "\n".join(separator.join(row) for row in rows)


def values(column, *cells, reading=None, **how):
    plant = read(orders=orders(column, *cells, **how), reading=reading).plant
    return [getattr(order, column) for order in plant.orders]


@pytest.mark.parametrize(
    ("column", "cells", "expected"),
    [
        ("weight", ["1,250", "0,5"], [1.25, 0.5]),
        ("weight", ["1,250", "0.5"], [1250, 0.5]),
        ("weight", ["1.250", "0,5"], [1250, 0.5]),
        ("weight", ["1.250", "1.000.000"], [1250, 1e6]),
        ("quantity", ["1,200"], [1200]),
        ("quantity", ["1.000", "50"], [1000, 50]),
        ("quantity", ["5,000", "1.200,000"], [5, 1200]),
    ],
)
def test_one_cell_decides_the_decimal_mark_for_its_column(column, cells, expected):
    assert values(column, *cells) == expected


@pytest.mark.parametrize("separator", [",", "\t"])
def test_a_clean_file_has_a_decimal_point(separator):
    assert values("weight", "1.250", separator=separator) == [1.25]


def test_a_file_that_was_saved_alike_decides_next():
    routings = SHOP["routings"].replace(",", ";").replace(".", ",")
    plant, notes = read(routings=routings, orders=orders("weight", "1.250"))
    assert plant.orders[0].weight == 1250
    assert mentions(notes, "row 2, weight", "decimal_mark comma")


@pytest.mark.parametrize(
    ("column", "cell"), [("weight", "1,250"), ("weight", "1.250"), ("quantity", "5,000")]
)
def test_a_number_that_stays_ambiguous_is_refused(column, cell):
    messages = faults(orders=orders(column, cell))
    assert mentions(messages, f"orders.csv, row 2, {column}", "could be", " or ", "decimal_mark")


def test_the_settings_decide():
    assert values("weight", "1,250", reading={"decimal_mark": ","}) == [1.25]
    assert values("release", "27/02/03", reading={"date_order": "ymd"}) == [datetime(2027, 2, 3)]
    plant = SHOP["plant"] + "Date order,Month first\n"
    assert read(plant=plant, **edited("orders", "2027-02-03", "02/03/2027")).plant == CLEAN


def test_a_later_row_decides_the_order_of_an_earlier_date():
    assert values("release", "03/02/2027", "15/02/2027")[0] == datetime(2027, 2, 3)
    assert values("release", "03/02/2027", "02/15/2027")[0] == datetime(2027, 3, 2)


def test_the_start_follows_the_dates_of_the_orders():
    due = SHOP["orders"].replace("2027-01-15", "15/1/2027").replace("2027-02-03", "3/2/2027")
    plant, notes = read(orders=due, **edited("plant", "2027-01-04", "4/1/2027"))
    assert plant == CLEAN
    assert mentions(notes, "plant.csv, row 4", "day-first")


def test_a_date_that_stays_ambiguous_is_refused():
    messages = faults(orders=orders("due", "03/02/2027", "04/04/2027"))
    assert len(messages) == 1
    assert mentions(messages, "row 2, due", "3 February 2027", "2 March 2027", "date_order")


def test_dates_are_never_decided_row_by_row():
    messages = faults(orders=orders("due", "15/02/2027", "02/16/2027"))
    assert mentions(messages, "row 3, due", '"15/02/2027" is day-first', "is month-first")
    messages = faults(orders=orders("due", "02/16/2027"), reading={"date_order": "day-first"})
    assert mentions(messages, "not a day-first date")


def test_a_heading_may_state_the_order():
    plant = read(orders="order,part,Release (MM/DD/YYYY)\nA,Shaft,03/02/2027\n").plant
    assert plant.orders[0].release == datetime(2027, 3, 2)


def test_short_years_that_fit_the_start_only_when_first_are_refused():
    messages = faults(orders=orders("due", "27/01/15", "27/02/03"))
    assert mentions(messages, "27 January 2015", "15 January 2027", "date_order")
    assert values("release", "27/01/27", "15/01/27")[1] == datetime(2027, 1, 15)


def test_the_hour_that_comes_twice():
    twice = "2027-10-31 02:30"
    assert mentions(faults(orders=orders("release", twice)), "row 2, release", "repeated_hour")
    (first,), (second,) = (
        values("release", twice, reading={"repeated_hour": which}) for which in ("first", "second")
    )
    assert CLEAN.clock.elapsed(second) - CLEAN.clock.elapsed(first) == 60


def test_a_clock_change_never_stops_a_progress_report():
    progress = "order,step,started,finished\nGone,10,2027-03-28 02:30,2027-10-31 02:30\n"
    (row,) = read(progress=progress).plant.progress
    assert row.started == datetime(2027, 3, 28, 3, 30)
    assert row.finished.isoformat() == "2027-10-31T02:30:00+02:00"


@pytest.mark.parametrize(
    ("cell", "value", "words"),
    [
        ("9999-12-31", None, "year 9999"),
        ("46400", 46400, "format them as dates"),
        ("2027-01-15 00:00:00", datetime(2027, 1, 15), "as the day begins"),
    ],
)
def test_a_due_date_that_may_surprise_has_a_note(cell, value, words):
    plant, notes = read(orders=orders("due", cell))
    assert plant.orders[0].due == value
    assert mentions(notes, "row 2, due", words)


def test_a_date_cell_at_midnight_beside_one_with_a_time_has_a_note():
    dues = (datetime(2027, 1, 5, 12), datetime(2027, 1, 6))
    notes = read_plant(
        {
            "plant": {"start": "2027-01-04"},
            "routings": [{"part": "P", "step": 1, "facility": "M", "run_time": 1}],
            "orders": [{"order": str(due.day), "part": "P", "due": due} for due in dues],
        }
    ).notes
    assert ["row 3, due: Due at 00:00" in note for note in notes] == [True]
