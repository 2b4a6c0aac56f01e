"""Days of the week and times of day, as shifts are written."""

import re
from datetime import timedelta

from planner.formats.values.words import plain, quoted, text_of

DAY_SECONDS = 86_400
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
#: A time of day in plain text, such as 6:30, 06.30, 6h30, 6:30:15.5 or 6 pm.
TIME = r"\d\d?(?:(?:[:.h]\d\d(?::\d\d(?:[.,]\d{1,9})?)?)(?: ?[ap]\.?m\.?)?| ?[ap]\.?m\.?)"

_SETS_OF_DAYS = {
    **dict.fromkeys(("daily", "all", "every day", "everyday"), "mon-sun"),
    **dict.fromkeys(("weekdays", "weekday"), "mon-fri"),
    **dict.fromkeys(("weekends", "weekend"), "sat-sun"),
}
_NAMED_TIMES = {"noon": "12:00", "midnight": "0:00"}


def read_days(cell: object) -> tuple[int, ...]:
    text = plain(text_of(cell))
    text = re.sub(r" ?(?:-|\.\.+) ?| (?:to|through|thru) ", "-", _SETS_OF_DAYS.get(text, text))
    days: set[int] = set()
    for word in re.findall(r"[^ ,;/&+]+", text.replace(" and ", " ")):
        ends = [_weekday(end.rstrip(".")) for end in word.split("-", 1)]
        if ends[0] is None or ends[-1] is None:
            days.clear()
            break
        days.update((ends[0] + later) % 7 for later in range((ends[-1] - ends[0]) % 7 + 1))
    if not days:
        raise ValueError(f"{quoted(cell)} is not days of the week. Write Mon-Fri, or Sat Sun.")
    return tuple(sorted(days))


def read_time_of_day(cell: object) -> int:
    """Seconds after midnight. A whole number is an hour, and a fraction is a share of the day."""
    if isinstance(cell, timedelta) and timedelta() <= cell <= timedelta(days=1):
        return round(cell.total_seconds())
    if isinstance(cell, float) and 0 < cell < 1:
        return round(cell * DAY_SECONDS)
    text = plain(text_of(cell))
    if re.fullmatch(r"\d{3,4}", text):
        text = f"{text[:-2]}:{text[-2:]}"
    elif re.fullmatch(r"\d\d?h?", text):
        text = f"{text.removesuffix('h')}:00"
    elif isinstance(cell, float):
        raise ValueError(f"{quoted(cell)} could be hours or a clock time. Write it like 06:30.")
    return round(seconds_of(_NAMED_TIMES.get(text, text)))


def seconds_of(text: str) -> float:
    """The seconds after midnight of a time in plain text, up to 24:00."""
    if re.fullmatch(TIME, text, re.A):
        figures = re.findall(r"^\d+|(?<=:)\d\d[.,]\d+|\d\d", text)
        hour, minute, second = (float(f.replace(",", ".")) for f in [*figures, "0", "0"][:3])
        twelve_hour = "m" in text
        if minute < 60 and second < 60 and not (twelve_hour and hour > 12):
            hour = hour % 12 + 12 * ("p" in text) if twelve_hour else hour
            if (seconds := 3600 * hour + 60 * minute + second) <= DAY_SECONDS:
                return seconds
    raise ValueError(f"{quoted(text)} is not a time of day. Write it like 06:30, 24:00 or 2 pm.")


def _weekday(word: str) -> int | None:
    matches = [day for day, name in enumerate(WEEKDAYS) if f"{name}s".startswith(word)]
    return matches[0] if len(matches) == 1 and len(word) > 1 else None
