"""The vocabulary in which the input tables are declared."""

from dataclasses import MISSING, dataclass, fields, replace
from datetime import datetime
from enum import Enum, auto
from functools import cached_property
from typing import Any, get_type_hints

#: A number counts time units from the plant's start. A date-time is the plant's wall clock, and
#: has an offset only in the hour that a clock change repeats.
Instant = datetime | float


class Holds(Enum):
    """What a column's cells hold once they have been read."""

    NAME = auto()  # str
    CHOICE = auto()  # str, one of the column's choices
    CHOICES = auto()  # tuple of the column's choices, in their order; `none` is the empty tuple
    WHOLE = auto()  # int, 0 or more
    COUNT = auto()  # int, 1 or more
    NUMBER = auto()  # float of either sign
    AMOUNT = auto()  # float, 0 or more
    POSITIVE = auto()  # float, above 0
    DURATION = auto()  # float in the plant's time unit, a whole number of milliseconds
    INSTANT = auto()  # Instant
    DEADLINE = auto()  # Instant, where a bare date was read as the midnight that ends it
    DATE_TIME = auto()  # datetime, as in Instant
    TIME_OF_DAY = auto()  # int, seconds after midnight, up to 86,400
    DAYS = auto()  # rising tuple of weekdays, Monday being 0
    TIMEZONE = auto()  # str, an IANA name
    RANK = auto()  # int from 1, or -1 for `last`
    BLOCK = auto()  # str such as "C4"
    BLOCKS = auto()  # str such as "A1:J8 K2"
    SHAPE = auto()  # str such as "XXX./XXOX"
    TURNS = auto()  # tuple of degrees, in the order given


@dataclass(frozen=True)
class Column:
    """One column. `refers` lists the sorts of name that a cell may hold."""

    holds: Holds
    help: str
    refers: tuple[str, ...] = ()
    choices: tuple[str, ...] = ()
    #: Whether a cell may also hold a name that no table defines.
    lax: bool = False
    #: Whether the first release left it unread, so that a file may mean something else by it.
    later: bool = False
    # The rest is filled in from the field that the column annotates.
    attribute: str = ""
    default: Any = None
    required: bool = False

    @property
    def name(self) -> str:
        return self.attribute.removesuffix("_")


def columns_of(row_type: type) -> dict[str, Column]:
    """The columns that a row class declares, by name."""
    hints = get_type_hints(row_type, include_extras=True)
    columns = (
        replace(
            hints[field.name].__metadata__[0],
            attribute=field.name,
            default=None if field.default is MISSING else field.default,
            required=field.default is MISSING,
        )
        for field in fields(row_type)
    )
    return {column.name: column for column in columns}


@dataclass(frozen=True)
class Table:
    """One input table. `chart` names the value column if it may come as a from-to chart."""

    name: str
    row_type: type
    key: tuple[str, ...]
    repeats: bool = False
    chart: str | None = None
    #: As for a column, and for all of its columns.
    later: bool = False

    @cached_property
    def columns(self) -> dict[str, Column]:
        declared = columns_of(self.row_type).items()
        return {name: replace(each, later=each.later or self.later) for name, each in declared}

    @property
    def help(self) -> str:
        return self.row_type.__doc__ or ""

    def key_of(self, row: object) -> tuple[Any, ...]:
        return tuple(getattr(row, self.columns[name].attribute) for name in self.key)
