"""The settings that say how to read a file, where the file itself does not tell."""

from dataclasses import dataclass
from typing import Annotated

from planner.model.columns import Column, Holds, columns_of


@dataclass(frozen=True, kw_only=True)
class Conventions:
    """How the files are written. Blank is what they show, or an error if that is unclear."""

    encoding: Annotated[
        str | None,
        Column(Holds.NAME, "The code page of text files that are not Unicode, such as cp1250."),
    ] = None
    decimal_mark: Annotated[
        str | None,
        Column(Holds.CHOICE, "Decides what 1,250 and 1.250 are.", choices=("point", "comma")),
    ] = None
    date_order: Annotated[
        str | None,
        Column(
            Holds.CHOICE,
            "Decides what 01/02/27 is.",
            choices=("day-first", "month-first", "year-first"),
        ),
    ] = None
    repeated_hour: Annotated[
        str | None,
        Column(
            Holds.CHOICE,
            "Decides a time in the hour that comes twice when the clocks go back.",
            choices=("first", "second"),
        ),
    ] = None


class AmbiguityError(ValueError):
    """A cell with two readings. `settle` names the setting, and `retype` is the other way out."""

    def __init__(self, readings: str, *, settle: str, retype: str) -> None:
        super().__init__(f"{readings} Set {settle} in the plant table, or write {retype}.")
        self.without_setting = f"{readings} Write {retype}."


CONVENTIONS = columns_of(Conventions)
