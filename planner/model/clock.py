"""Converts between a plant's wall clock and the time that has elapsed since its start."""

from datetime import UTC, datetime, timedelta
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo

from planner.model.columns import Instant

if TYPE_CHECKING:
    from planner.model.tables import Settings

MILLISECONDS = {"s": 1_000, "min": 60_000, "h": 3_600_000}
WEEK = 7 * 86_400_000


class Clock:
    """Elapsed time is real time: a day with a clock change has 23 or 25 hours."""

    def __init__(self, settings: "Settings") -> None:
        self.zone = ZoneInfo(settings.timezone)
        self.unit = MILLISECONDS[settings.time_unit]
        #: Time zero in UTC, or None for a plant with no dates.
        self.zero = None if settings.start is None else self._utc(settings.start)

    def milliseconds(self, time: Instant) -> int:
        """A duration, or an instant counted from time zero, in whole milliseconds."""
        if not isinstance(time, datetime):
            return round(time * self.unit)
        if self.zero is None:
            raise ValueError("A plant with no start has no dates.")
        return round((self._utc(time) - self.zero) / timedelta(milliseconds=1))

    def elapsed(self, instant: Instant) -> float:
        """An instant in the plant's unit, counted from time zero."""
        return self.milliseconds(instant) / self.unit

    def moment(self, elapsed: float) -> datetime | None:
        """The date and time in the plant's zone, or None if the plant has no start."""
        if self.zero is None:
            return None
        return (self.zero + timedelta(milliseconds=round(elapsed * self.unit))).astimezone(
            self.zone
        )

    def _utc(self, moment: datetime) -> datetime:
        return (moment if moment.tzinfo else moment.replace(tzinfo=self.zone)).astimezone(UTC)
