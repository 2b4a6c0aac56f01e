"""Changes as lines of text. A flag, a file and a form all spell them this way.

Names need no quoting. The text is cut only where a column's name and `=` follow.
"""

import re

from planner.model.errors import Fault, InputError, not_one_of
from planner.model.tables import SETTINGS, TABLES
from planner.store.scenarios import Change

#: Stands like a column in these tables, and says how many of the rows there are to be.
COUNT = "count"
COUNTED = ("facilities", "vehicles", "operators")

_FORMS = {
    "set": "TABLE.KEY.COLUMN=VALUE, such as orders.A17.due=2027-01-15",
    "add": "TABLE.KEY, COLUMN=VALUE, ..., such as orders.A18, part=Shaft, quantity=5",
    "remove": "TABLE.KEY, such as orders.A17",
    "layout": "the number of a layout run",
}


def read_changes(text: str, file: str | None = None) -> tuple[Change, ...]:
    """One change for each line, leaving out blank lines and those that begin with `#`."""
    changes, faults = [], []
    for number, line in enumerate(map(str.strip, text.splitlines()), 1):
        try:
            if line and not line.startswith("#"):
                changes.append(read_change(line))
        except InputError as error:
            faults.append(Fault(str(error), file, number))
    if faults:
        raise InputError(*faults)
    return tuple(changes)


def read_change(line: str) -> Change:
    """A line such as `remove orders.A17`. The word `set` may be left out."""
    if re.search(r"[\x00-\x08\x0a-\x1f\ud800-\udfff]", line):
        raise InputError("A change must be one line of text, with no control characters.")
    action, rest = [*line.split(maxsplit=1), "", ""][:2]
    if "." in action and "=" in line:
        action, rest = "set", line
    action, rest = action.removeprefix("--").lower(), rest.strip()
    if action not in _FORMS:
        raise InputError(not_one_of(action, "a kind of change", _FORMS))
    change = {"set": _set, "add": _add, "remove": _remove, "layout": _layout}[action](rest)
    if change is None:
        raise InputError(f'{action} takes {_FORMS[action]}, and not "{rest}".')
    return change


def change_text(change: Change) -> str:
    """The line that reads back as the same change."""
    if change.action == "layout":
        return f"layout {change.layout_run}"
    target = f"{change.table}.{'/'.join(change.key)}" if change.key else str(change.table)
    cells = [f"{column}={value}" for column, value in change.cells.items()]
    return f"{change.action} {('.' if change.action == 'set' else ', ').join([target, *cells])}"


def _set(text: str) -> Change | None:
    name, _, rest = text.partition(".")
    if "=" not in rest:
        return None
    table = _table(name, "plant")
    columns = [*SETTINGS] if table == "plant" else [*TABLES[table].columns]
    columns += [COUNT] * (table in COUNTED)
    found = re.fullmatch(rf"(?:(.*?)\.)??({'|'.join(columns)})\s*=(.*)", rest, re.IGNORECASE)
    if found is None:
        column = rest.partition("=")[0].rpartition(".")[2]
        raise InputError(not_one_of(column, f"a column of {table}", columns))
    key, column = found[1], found[2].lower()
    if key is None and column == COUNT:
        key = "*"
    if (key is None) != (table == "plant"):
        return None
    return Change("set", table, _key(key), {column: found[3].strip()})


def _add(text: str) -> Change | None:
    target, *cells = re.split(r"[,:;]\s*([A-Za-z_]+)\s*=", text)
    name, dot, key = target.partition(".")
    if not dot and not cells:
        return None
    table = _table(name)
    names = [column.lower() for column in cells[::2]]
    for column in names:
        if column not in TABLES[table].columns:
            raise InputError(not_one_of(column, f"a column of {table}", TABLES[table].columns))
        if names.count(column) > 1:
            raise InputError(f"The column {column} is given twice in: {text}")
    values = dict(zip(names, map(str.strip, cells[1::2]), strict=True))
    return Change("add", table, _key(key if dot else None), values)


def _remove(text: str) -> Change | None:
    name, _, key = text.partition(".")
    return Change("remove", _table(name), _key(key)) if key else None


def _layout(text: str) -> Change | None:
    return Change("layout", layout_run=int(text)) if re.fullmatch("[0-9]{1,18}", text) else None


def _table(name: str, *others: str) -> str:
    table = name.strip().lower()
    if table not in (*others, *TABLES):
        raise InputError(not_one_of(name, "a table that this can change", (*others, *TABLES)))
    return table


def _key(text: str | None) -> tuple[str, ...]:
    return () if text is None else tuple(text.strip().split("/"))
