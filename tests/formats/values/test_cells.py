from datetime import UTC, datetime, timedelta, timezone

import pytest

from planner.formats import cell_text, read_cell, read_duration, read_instant
from planner.model.columns import Column, Holds
from planner.model.tables import TABLES, Settings
from tests.formats.shop import mentions, refusal

# ruff: noqa: RUF001
BERLIN = Settings(timezone="Europe/Berlin", start=datetime(2027, 1, 4))
AFTERNOON = datetime(2027, 1, 15, 14, 30)
SPELLINGS = [
    (Holds.NAME, "Lathe 2", [" Lathe  2 ", "Lathe\u00a02", "\u200bLathe\t2"]),
    (Holds.NAME, "Säge", ["Sa\u0308ge"]),
    (Holds.NAME, "007", ["007", '="007"']),
    (Holds.NAME, "10", [10, 10.0]),
    (Holds.NAME, "=A1", ["=A1", "'=A1"]),
    (Holds.NAME, "NA", ["NA"]),
    (Holds.NAME, None, [None, "", " ", "-", "–", "n/a", "N/A", "NULL", float("nan")]),
    (Holds.AMOUNT, None, ["-", "n/a", "NA", "nan", "null"]),
    (
        Holds.AMOUNT,
        1234.5,
        [
            "1234.5",
            "1234,5",
            "1,234.5",
            "1.234,5",
            "1 234,5",
            "1'234.50",
            "1\u202f234,5",
            "1.2345e3",
            "１２３４.５",
            "$1,234.50",
            "1234,50 €",
        ],
    ),
    (Holds.AMOUNT, 0.25, [".25", "0,250", "25%", "25 %", "+0.25"]),
    (Holds.NUMBER, -3, ["-3", "−3", "-3.0"]),
    (Holds.COUNT, 1234567, ["1,234,567", "1.234.567", "12,34,567", 1234567.0]),
    (Holds.COUNT, 1200, ["1.200E+03", "1200 pcs"]),
    (Holds.COUNT, 3, ["3.0", "3,00", 0.1 * 30 + 4e-16]),
    (
        Holds.DURATION,
        150,
        [
            "150",
            "150 min",
            "2.5 h",
            "2,5h",
            "2:30",
            "02:30:00",
            "9000 s",
            "2h30",
            "2 h 30 min",
            "2.5 Hours",
            "PT2H30M",
            "0 days 02:30:00",
        ],
    ),
    (Holds.DURATION, 20, ["0.333333333 h"]),
    (Holds.DURATION, 2160, ["36:00", "1.5 d", "1 day, 12:00:00", timedelta(hours=36)]),
    (Holds.INSTANT, -90, ["-90", "-1.5 h", -90]),
    (
        Holds.INSTANT,
        AFTERNOON,
        [
            "2027-01-15T14:30:00",
            "2027/1/15 14:30",
            "15/01/2027 14:30",
            "1/15/27 2:30 PM",
            "15.01.2027 14.30",
            "15. 1. 2027 14:30",
            "15-Jan-27 2:30pm",
            "Friday, January 15th, 2027 at 2:30 p.m.",
            "15 janvier 2027 14h30",
            "15JAN2027 14:30",
            "2027年1月15日 14:30",
            "20270115T143000",
            "2027-01-15T13:30:00Z",
            "2027-01-15 08:30-0500",
            "2027-01-15 14:30:00.0000000",
            datetime(2027, 1, 15, 13, 30, tzinfo=UTC),
        ],
    ),
    (
        Holds.INSTANT,
        datetime(2027, 3, 4),
        [
            "2027-03-04",
            "04.03.2027",
            "4. März 2027",
            "20270304",
            20270304,
            "2027-03-03 24:00",
            "Mar 4 2027 12:00 AM",
        ],
    ),
    (Holds.INSTANT, datetime(2027, 5, 5, 12), ["5/5/2027 12 pm"]),
    (
        Holds.INSTANT,
        datetime(2027, 10, 31, 2, 30, tzinfo=timezone(timedelta(hours=1))),
        ["2027-10-31 01:30Z"],
    ),
    (Holds.DEADLINE, datetime(2027, 1, 16), ["2027-01-15", "15 Jan 2027", "2027-01-16 00:00"]),
    (
        Holds.DEADLINE,
        None,
        ["9999-12-31", "31/12/9999 24:00", "99991231", datetime.max, "0000-00-00"],
    ),
    (
        Holds.TIME_OF_DAY,
        14 * 3600,
        ["14:00", "14", 14, "1400", "2 pm", "2:00:00 PM", "14.00", "14h", 14 / 24],
    ),
    (Holds.TIME_OF_DAY, 0, ["0:00", "12 am", "midnight"]),
    (Holds.TIME_OF_DAY, 86_400, ["24:00", timedelta(days=1)]),
    (
        Holds.DAYS,
        (0, 1, 2, 3, 4),
        [
            "Mon-Fri",
            "monday – friday",
            "Mo-Fr",
            "Mon to Fri",
            "weekdays",
            "Mon,Tues; Wed/Thurs & Fri.",
        ],
    ),
    (Holds.DAYS, (0, 5, 6), ["Sat-Mon", "Sat Sun and Mon"]),
    (Holds.TIMEZONE, "America/New_York", ["america/new york"]),
    (Holds.RANK, -1, ["Last"]),
    (Holds.RANK, 1, ["first", 1.0]),
    (Holds.BLOCK, "C4", ["c4", "$C$4"]),
    (Holds.BLOCKS, "A1:J8 K2", ["a1 : j8, k2", "$A$1:$J$8;K2"]),
    (Holds.SHAPE, "XX./XOX", ["xx. / xox", "XX.\r\nXOX\n"]),
    (Holds.TURNS, (180, 0), ["180, 0", "180° 0°", [180, 0]]),
    (Holds.TURNS, (0,), [0.0, "none"]),
]
REFUSALS = [
    (Holds.NAME, "a\x00b", "control character"),
    (Holds.NAME, "a" * 201, "limit of 200"),
    (Holds.NAME, "#REF!", "error #REF!"),
    (Holds.AMOUNT, "#N/A", "error #N/A"),
    (Holds.AMOUNT, "1,250", "could be 1250 or 1.25. Write 1.2500 or 1250."),
    *((Holds.AMOUNT, text, "not a number") for text in ("inf", "1_000", "1,2,3", "0x10", "12 3")),
    *((Holds.AMOUNT, cell, "past the limit") for cell in ("1e999", "1e13", float("inf"))),
    (Holds.AMOUNT, "-1", "negative"),
    (Holds.POSITIVE, "0", "above 0"),
    (Holds.COUNT, "2.5", "whole number"),
    (Holds.WHOLE, "3000000000", "past the limit"),
    (Holds.DURATION, "-5 min", "negative"),
    (Holds.DURATION, "1e11", "30 years"),
    *(
        (Holds.DURATION, text, "not a duration")
        for text in ("2:75", "5 parsecs", "h", "P", "1-2 h")
    ),
    (Holds.INSTANT, "01/02/2027", "1 February 2027 (day-first) or 2 January 2027 (month-first)"),
    *(
        (Holds.INSTANT, text, "not a date")
        for text in ("2027-02-30", "soon", "1 Ju 2027", "13/13/2027")
    ),
    (Holds.INSTANT, "14:30", "has no date"),
    (Holds.INSTANT, "2027-01-15 25:00", "not a time of day"),
    (Holds.INSTANT, "2027-01-15 10:00+99", "not an offset"),
    (Holds.INSTANT, "2027-03-28 02:30", "Write 01:30 or 03:30"),
    (Holds.INSTANT, "2027-10-31 02:30", "2027-10-31 02:30+02:00 or 2027-10-31 02:30+01:00"),
    (Holds.INSTANT, "1900-01-01", "30 years from the plant's start"),
    (Holds.INSTANT, "9999-12-31", "year 9999"),
    (Holds.DATE_TIME, "480", "not a date"),
    *((Holds.TIME_OF_DAY, text, "not a time of day") for text in ("24:01", "13 pm", "6:60")),
    (Holds.TIME_OF_DAY, 6.3, "hours or a clock time"),
    *((Holds.DAYS, text, "not days") for text in ("T", "Mon-", "1-5", "Mon Xyz", ",")),
    (Holds.TIMEZONE, "Prague", 'Did you mean "Europe/Prague"'),
    (Holds.TIMEZONE, "../../etc/passwd", "not a time zone"),
    (Holds.TIMEZONE, "UTC+1", "Write it like Europe/Prague"),
    (Holds.RANK, "middle", "not a position"),
    *((Holds.BLOCKS, text, "not a block") for text in ("A0", '="",', "$")),
    (Holds.SHAPE, "XOO", "not a shape"),
    (Holds.TURNS, "45", "not a list of turns"),
]


@pytest.mark.parametrize(
    ("holds", "value", "cells"), SPELLINGS, ids=lambda x: getattr(x, "name", "")
)
def test_every_spelling_gives_the_value(holds, value, cells):
    column = Column(holds, "")
    for cell in [*cells, cell_text(column, value)]:
        assert read_cell(column, cell, BERLIN) == value, cell


@pytest.mark.parametrize(("holds", "cell", "words"), REFUSALS, ids=lambda x: ascii(x)[:20])
def test_a_bad_cell_is_refused_with_its_cause(holds, cell, words):
    assert mentions(refusal(read_cell, Column(holds, ""), cell, BERLIN), words)


def test_a_blank_is_the_default_or_a_fault():
    columns = TABLES["orders"].columns
    assert read_cell(columns["quantity"], "", BERLIN) == 1
    assert read_cell(TABLES["facilities"].columns["buffer"], "Unlimited", BERLIN) is None
    assert refusal(read_cell, columns["part"], "-", BERLIN) == ["part: A value is required."]


def test_choices_come_in_their_declared_order():
    attended = TABLES["facilities"].columns["attended"]
    assert read_cell(attended, "Unload, Set-up", BERLIN) == ("setup", "unload")
    assert read_cell(attended, "None", BERLIN) == ()
    assert mentions(refusal(read_cell, attended, "laod", BERLIN), 'Did you mean "load"')


def test_durations_and_instants_are_in_the_plants_unit():
    hours = Settings(time_unit="h")
    assert read_duration("90 min", hours) == read_instant("1:30", hours) == 1.5
    assert mentions(refusal(read_instant, "2027-01-15", hours), "no start")


def test_eight_digits_are_seconds_where_they_could_be():
    assert read_instant("20270115", Settings(time_unit="s", start=AFTERNOON)) == 20_270_115


def test_a_day_whose_midnight_is_skipped_still_has_a_date():
    santiago = Settings(timezone="America/Santiago", start=AFTERNOON)
    assert read_instant("2027-09-05", santiago) == datetime(2027, 9, 5)
