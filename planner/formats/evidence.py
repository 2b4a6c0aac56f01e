"""Decides for a whole column what its cells leave open, from the other cells of the source."""

import re
from collections.abc import Callable, Collection, Mapping
from datetime import datetime, time
from functools import cache, cached_property

from planner.formats.sheets import Broken, Field, Findings
from planner.formats.values.dates import looks_like_date, nearer_year_first, orders_shown
from planner.formats.values.numbers import marks_shown
from planner.formats.values.words import plain, quoted, text_of
from planner.model.columns import Holds

DATED = (Holds.INSTANT, Holds.DEADLINE, Holds.DATE_TIME)

_WHOLE = (Holds.WHOLE, Holds.COUNT)
_NUMERIC = (*_WHOLE, Holds.NUMBER, Holds.AMOUNT, Holds.POSITIVE, Holds.DURATION)
#: 1,250 or 1.250
_DOUBTFUL_NUMBER = re.compile(r"(?<![\d.,:])[1-9]\d{0,2}[.,]\d{3}(?![\d.,])")
#: The beginning of 01/02/2027, which has neither its year nor a month's name first.
_DOUBTFUL_DATE = re.compile(r"(?:[a-z]+\.?,? )?\d\d?[-/. ] ?\d")
_NUMERAL = re.compile(r"[0-9]{1,30}(\.[0-9]{1,30})?")


class Evidence:
    def __init__(self, fields: Collection[Field], findings: Findings) -> None:
        self._fields = fields
        self._findings = findings
        self._marks = cache(_marks_in)
        self._orders = cache(_orders_in)

    def decimal_mark(self, field: Field) -> str | None:
        """The mark that the column's doubtful numbers have, if anything shows it."""
        if field.column.holds not in (*_NUMERIC, *DATED):
            return None
        doubtful = list(filter(_DOUBTFUL_NUMBER.search, field.texts))
        if not doubtful:
            return None
        separator, whole = field.listing.sheet.separator, field.column.holds in _WHOLE
        marks = self._marks(field)
        if not marks and whole and any(text.strip().isdigit() for text in field.texts):
            # Were 1,000 a number with three decimals, the 50 beside it would have them too.
            marks = {"point" if "," in text else "comma" for text in doubtful}
        marks = marks or self._shown_nearby(field, self._marks)
        has_comma = any("," in text for text in doubtful)
        # Semicolons suggest decimal commas, and nobody writes a count as 1.000 to mean one.
        if not marks and not has_comma and separator != ";" and (separator == "," or not whole):
            marks = {"point"}
        if len(marks) != 1:
            return None
        (mark,) = marks
        if has_comma or (mark, separator) != ("point", ","):
            remark = f"{quoted(doubtful[0])} is read with the decimal_mark {mark}."
            self._findings.note_at(field, doubtful[0], remark)
        return mark

    def date_order(self, field: Field, start: datetime | None) -> str | None:
        """The order of day and month in the column, if anything shows it."""
        own = self._orders(field)
        if len(own) > 1:
            examples = " and ".join(f"{quoted(cell)} is {order}" for order, cell in own.items())
            cause = f"The column mixes two kinds of date: {examples}. Write them all one way."
            self._findings.add(field.fault_at([*own.values()][1], cause))
            return None
        doubtful = list(
            filter(_is_doubtful_date, field.texts if field.column.holds in DATED else ())
        )
        if not doubtful:
            return None
        orders = (
            set(own) or _order_stated(field, doubtful[0]) or self._shown_nearby(field, self._orders)
        )
        if len(orders) != 1:
            return None
        (order,) = orders
        if start and (rival := nearer_year_first(doubtful, order, start.date())):
            self._findings.add(field.fault_at(doubtful[0], rival))
        self._findings.note_at(
            field, doubtful[0], f"Dates such as {quoted(doubtful[0])} are read {order}."
        )
        return order

    def meant(self, field: Field) -> Mapping[object, object]:
        """What the cells stand for that a spreadsheet or a DataFrame could not hold as typed."""
        if field.column.holds is Holds.NAME:
            return self._spelled_names(field)
        if field.column.holds is not Holds.DEADLINE:
            return {}
        moments = [cell for cell in field.distinct if isinstance(cell, datetime)]
        if not moments or any(m.tzinfo or m.time() != time() for m in moments):
            return {}
        remark = "Every time here is midnight, so each is read as a date, and is due by its end."
        self._findings.note_at(field, moments[0], remark)
        return {moment: moment.date() for moment in moments}

    def _shown_nearby(self, field: Field, shown: Callable[[Field], Collection[str]]) -> set[str]:
        """What the other columns of the sheet show, or else the sheets that were saved like it."""
        sheet = field.listing.sheet
        alike = [
            other
            for other in self._fields
            if other.listing.sheet.separator == sheet.separator
            and (field.column.later or not other.column.later)
        ]
        for circle in ([other for other in alike if other.listing.sheet is sheet], alike):
            if found := {way for other in circle for way in shown(other)}:
                return found
        return set()

    def _spelled_names(self, field: Field) -> dict[object, object]:
        """The name 007 for the number 7, if that is how the other columns spell it."""
        meant: dict[object, object] = {}
        for number in (cell for cell in field.distinct if isinstance(cell, int | float)):
            names = sorted(
                {
                    name
                    for other, name in self._numerals.get(number, ())
                    if other is not field
                    and _sorts(other) & _sorts(field)
                    and (field.column.later or not other.column.later)
                }
            )
            if len(names) > 1:
                choices = " or ".join(map(quoted, names[:3]))
                meant[number] = Broken(f"{text_of(number)} could be {choices}. Type it as text.")
            elif names and names[0] != text_of(number):
                if not meant:
                    remark = f"The number {text_of(number)} is read as the name {quoted(names[0])}."
                    self._findings.note_at(field, number, f"{remark} So are others like it.")
                meant[number] = names[0]
        return meant

    @cached_property
    def _numerals(self) -> dict[float, list[tuple[Field, str]]]:
        """The names that were typed as text but look like numbers, by their value."""
        numerals: dict[float, list[tuple[Field, str]]] = {}
        for field in self._fields:
            if field.column.holds is Holds.NAME:
                for name in filter(_NUMERAL.fullmatch, map(text_of, field.texts)):
                    numerals.setdefault(float(name), []).append((field, name))
        return numerals


def _is_doubtful_date(text: str) -> bool:
    return (
        not text[:4].isdigit()
        and bool(_DOUBTFUL_DATE.match(plain(text_of(text))))
        and looks_like_date(text)
    )


def _order_stated(field: Field, example: str) -> set[str]:
    """The order that a heading such as `Due (dd/mm/yyyy)` gives, or else the spelling."""
    if stated := re.search(r"[(\[ ](dd[-./]mm|mm[-./]dd|yy[-./]mm)", field.cells.heading.lower()):
        return {{"d": "day-first", "m": "month-first", "y": "year-first"}[stated[1][0]]}
    # No country writes the month first with dots.
    return {"day-first"} if re.search(r"\d\. ?\d\d?\. ?\d", example) else set()


def _marks_in(field: Field) -> set[str]:
    holds = field.column.holds
    return marks_shown(field.texts, holds in _WHOLE) if holds in _NUMERIC else set()


def _orders_in(field: Field) -> dict[str, object]:
    return orders_shown(field.texts) if field.column.holds in DATED else {}


def _sorts(field: Field) -> set[str]:
    return set(field.column.refers or (field.column.name.removeprefix("for_"),))
