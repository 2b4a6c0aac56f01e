"""How numbers, instants and durations are written for people."""

from datetime import datetime, time, timedelta

from planner.model.plant import Plant

_DURATION_UNITS = (("d", 86_400), ("h", 3_600), ("min", 60), ("s", 1))
_LABELS = {"setup_time": "Set-up time", "setup": "Set-up", "pickup": "Pick-up"}
_LABELS |= {"dropoff": "Drop-off", "tardiness": "Weighted tardiness", "today_cost": "Cost today"}


def number(value: float) -> str:
    """Thousands are separated, and decimals are kept only as far as they tell something."""
    places = 2 if abs(value) >= 1 else 4
    text = f"{value:,.{places}f}".rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


def label(name: str) -> str:
    """The name of a metric, objective, column or activity, as a heading."""
    return _LABELS.get(name, name.replace("_", " ").replace("-", " ").capitalize())


def count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}" if amount == 1 else f"{amount:,} {noun}s"


class Wording:
    """Times on the plant's wall clock, or as plain numbers if the plant has no start."""

    def __init__(self, plant: Plant) -> None:
        self._clock = plant.clock
        self.unit = plant.settings.time_unit
        self.dated = plant.settings.start is not None
        self._time_format = "%H:%M:%S" if self.unit == "s" else "%H:%M"

    def moment(self, elapsed: float) -> datetime | None:
        """None if the plant has no dates, or the instant is beyond the calendar's years."""
        try:
            return self._clock.moment(elapsed)
        except OverflowError:
            return None

    def instant(self, elapsed: float) -> str:
        moment = self.moment(elapsed)
        if moment is None:
            return number(elapsed)
        return f"{self.day(moment)} {moment:{self._time_format}}"

    def deadline(self, elapsed: float) -> str:
        """As `instant`, but midnight belongs to the day that it ends."""
        moment = self.moment(elapsed)
        if moment is None or moment.time() != time():
            return self.instant(elapsed)
        return f"{self.day(moment - timedelta(days=1))} 24:00"

    def time_of_day(self, elapsed: float) -> str:
        moment = self.moment(elapsed)
        return number(elapsed) if moment is None else f"{moment:{self._time_format}}"

    def day(self, moment: datetime) -> str:
        """The year is left out if it is the year of the plant's start."""
        start = self.moment(0)
        year = "" if start and start.year == moment.year else f" {moment.year}"
        return f"{moment:%a} {moment.day} {moment:%b}{year}"

    def duration(self, length: float) -> str:
        """With dates, its two largest units: `2 d 3 h`. A day is 24 hours."""
        seconds = abs(length) * self._clock.unit / 1000
        if not self.dated or seconds < 1:
            return f"{number(length)} {self.unit}"
        index = next(n for n, (_, size) in enumerate(_DURATION_UNITS) if seconds >= size)
        finest = _DURATION_UNITS[min(index + 1, len(_DURATION_UNITS) - 1)][1]
        rest, parts = round(seconds / finest) * finest, []
        for name, size in _DURATION_UNITS:
            amount, rest = divmod(rest, size)
            if amount:
                parts.append(f"{amount:,} {name}")
        return "-" * (length < 0) + " ".join(parts)

    def effort(self, length: float) -> str:
        """Working time, which is counted in hours because a day of it is not 24."""
        if not self.dated:
            return f"{number(length)} {self.unit}"
        return f"{length * self._clock.unit / 3_600_000:,.1f} h"

    def metric(self, name: str, value: float) -> str:
        """A metric's value with its unit."""
        if name.endswith("utilisation"):
            return f"{value:.1f}%"
        timed = name in ("makespan", "tardiness") or name.endswith(("_time", "-time"))
        return f"{number(value)} {self.unit}" if timed else number(value)
