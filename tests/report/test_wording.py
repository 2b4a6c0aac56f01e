import pytest

from planner.report.wording import Wording, number
from tests.report.runs import small_run

DATED, PLAIN = Wording(small_run()[0]), Wording(small_run(None)[0])


@pytest.mark.parametrize(
    ("hours", "text"),
    [(0, "0 h"), (0.01, "36 s"), (1.5, "1 h 30 min"), (23.9999, "1 d"), (51.4, "2 d 3 h")],
)
def test_a_duration_shows_its_two_largest_units(hours, text):
    assert DATED.duration(hours) == text


def test_a_plant_with_no_start_has_plain_numbers():
    assert (PLAIN.instant(1234.5), PLAIN.duration(51.4)) == ("1,234.5", "51.4 h")


def test_a_deadline_at_midnight_belongs_to_the_day_that_it_ends():
    assert (DATED.instant(2), DATED.deadline(2)) == ("Sun 28 Mar 00:00", "Sat 27 Mar 24:00")


def test_another_year_is_named_and_a_year_beyond_the_calendar_is_no_error():
    assert DATED.instant(24 * 365) == "Sun 26 Mar 2028 23:00"
    assert DATED.deadline(1e9) == "1,000,000,000"


@pytest.mark.parametrize(("value", "text"), [(100, "100"), (0.12345, "0.1235"), (-1e-9, "0")])
def test_numbers_drop_idle_zeros(value, text):
    assert number(value) == text
