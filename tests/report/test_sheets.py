import csv

from planner.report import render
from tests.report.runs import MARKUP, small_run


def rows(start_given=True, table=None):
    plant, result = small_run() if start_given else small_run(None)
    text = render(plant, result, ".csv", content=table).decode("utf-8-sig")
    return list(csv.DictReader(text.splitlines()))


def test_instants_come_as_numbers_and_with_their_offset_across_a_clock_change():
    row = rows()[1]
    assert (row["order"], row["start"], row["end"]) == (MARKUP, "4", "7")
    assert row["arrive_at"] == "2027-03-27T22:00:00+01:00"
    assert row["start_at"] == "2027-03-28T03:00:00+02:00"


def test_a_plant_with_no_start_has_no_date_columns():
    assert list(rows(start_given=False)[0])[-4:] == ["arrive", "start", "end", "leave"]


def test_a_name_that_looks_like_a_formula_stays_text():
    assert rows()[0]["order"] == "'=1+1"


def test_another_table_can_be_chosen():
    assert [row["from"] for row in rows(table="tasks")] == ["", "", "", "Lathe", ""]
    assert [row["due_at"] for row in rows(table="orders")] == ["", "2027-03-28T07:00:00+02:00"]
