from datetime import datetime

from planner.model import tables as t
from planner.report.load import Load, load_tables
from planner.schedule.explain.usage import Usage
from tests.schedule.explain.plans import plant_of, result_of, task


def tables(start):
    plant = plant_of(
        {"A": ["M"]},
        settings=t.Settings(start=start, timezone="Europe/Prague", time_unit="h"),
        downtime=(t.Downtime(resource="M", start=0, end=2),),
    )
    return load_tables(Usage(plant, result_of(plant, [task("A", 1, "M", 6, 200)])))


def test_work_is_split_at_the_plants_midnights_and_a_clock_change_shortens_its_day():
    weeks, days = tables(datetime(2027, 3, 27, 12))
    assert weeks.headings == ["Mon 22 Mar", "Mon 29 Mar"]
    assert weeks.rows["machine", "M"] == [Load(29, 33), Load(165, 165)]
    assert days.rows["machine", "M"][:3] == [Load(6, 10), Load(23, 23), Load(24, 24)]


def test_weeks_count_from_time_zero_in_a_plant_with_no_start():
    weeks, _ = tables(None)
    assert weeks.headings == ["Week 1", "Week 2"]
    assert weeks.rows["machine", "M"] == [Load(162, 166), Load(32, 32)]
