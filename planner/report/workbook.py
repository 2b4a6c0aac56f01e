"""A result as an Excel workbook: a summary, then a sheet for each of its tables."""

from collections.abc import Iterator, Sequence
from io import BytesIO
from typing import Any

from xlsxwriter import Workbook

from planner.model.errors import InputError
from planner.model.plan import Result
from planner.model.plant import Plant
from planner.report.sheets import INSTANTS, Sheet, sheets
from planner.report.summary import headline
from planner.report.wording import Wording, label

MOST_ROWS = 1_048_575
_NAME_COLUMNS = {"order", "part", "facility", "from", "vehicle", "operator", "resource"}
_NAME_COLUMNS |= {"component", "supply"}


def workbook(plant: Plant, result: Result, title: str) -> bytes:
    """Instants are date cells on the plant's wall clock, or numbers if the plant has no start."""
    if max(len(result.tasks), len(result.operations)) > MOST_ROWS:
        raise InputError(f"A sheet holds at most {MOST_ROWS:,} rows. Export this plan as CSV.")
    file = BytesIO()
    with Workbook(file, {"in_memory": True, "remove_timezone": True}) as book:
        writer = _Writer(book, Wording(plant))
        writer.summary(title, list(_summary(plant, result)))
        for name, sheet in sheets(plant, result).items():
            writer.table(name, sheet)
    return file.getvalue()


def _summary(plant: Plant, result: Result) -> Iterator[Sequence[Any]]:
    for fact in headline(plant, result):
        yield fact.label, fact.value, fact.detail
    yield ()
    yield from (("Plant", plant.name), ("Problem", result.problem), ("Method", result.method))
    yield "Objective", result.objective, result.objective_name
    yield from (("Bound", result.bound), ("Seconds", round(result.seconds, 2)))
    if result.problem == "schedule":
        yield "Time unit", plant.settings.time_unit
        if plant.settings.start is not None:
            yield "Time zone", plant.settings.timezone
    yield ()
    yield from ((label(name), value) for name, value in result.metrics.items())
    yield ()
    yield from (("Note", note) for note in result.notes)


class _Writer:
    def __init__(self, book: Workbook, words: Wording) -> None:
        self._book = book
        self._words = words
        seconds = ":ss" if words.unit == "s" else ""
        self._date = book.add_format({"num_format": f"ddd yyyy-mm-dd hh:mm{seconds}"})
        # The prefix keeps "=A1" text even when somebody edits the cell.
        self._text = book.add_format({"quote_prefix": True})
        self._heading = book.add_format({"bold": True, "bg_color": "#E8EDF3", "bottom": 1})

    def summary(self, title: str, rows: list[Sequence[Any]]) -> None:
        page = self._book.add_worksheet("summary")
        page.set_column(0, 1, 26, self._book.add_format({"align": "left"}))
        page.set_column(2, 2, 80)
        large = self._book.add_format({"bold": True, "font_size": 14, "quote_prefix": True})
        page.write_string(0, 0, title, large)
        for number, row in enumerate(rows, 2):
            for column, value in enumerate(row):
                self._cell(page, number, column, value)

    def table(self, name: str, sheet: Sheet) -> None:
        page = self._book.add_worksheet(name)
        dated = [self._words.dated and column in INSTANTS for column in sheet.columns]
        for index, column in enumerate(sheet.columns):
            wide = dated[index] or column in _NAME_COLUMNS
            page.set_column(index, index, 22 if wide else len(column) + 6)
            page.write_string(0, index, column, self._heading)
        number = 0
        for number, row in enumerate(sheet.rows, 1):
            for index, value in enumerate(row):
                if dated[index] and value is not None and (moment := self._words.moment(value)):
                    page.write_datetime(number, index, moment, self._date)
                else:
                    self._cell(page, number, index, value)
        page.freeze_panes(1, 1)
        page.autofilter(0, 0, number, len(sheet.columns) - 1)
        page.repeat_rows(0)

    def _cell(self, page: Any, row: int, column: int, value: Any) -> None:
        if isinstance(value, str):
            page.write_string(row, column, value, self._text)
        elif value is not None:
            page.write(row, column, value)
