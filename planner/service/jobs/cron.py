"""When a job is due. Times go in and come out in UTC, and the expression is on the wall clock."""

from collections.abc import Iterator
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from planner.model.errors import InputError

_NICKNAMES = {
    "@hourly": "0 * * * *",
    "@daily": "0 0 * * *",
    "@weekly": "0 0 * * 0",
    "@monthly": "0 0 1 * *",
}
_FORM = 'Give minute, hour, day, month and weekday: "0 6 * * MON-FRI" is 06:00 on weekdays.'


def next_due(cron: str, zone: ZoneInfo, after: datetime) -> datetime:
    for due in _due_times(cron, zone, after):
        return due
    raise InputError(f'The cron expression "{cron}" is never due. {_FORM}')


def latest_due(cron: str, zone: ZoneInfo, missed: datetime, now: datetime) -> datetime:
    """The last due time from `missed` up to `now`. One firing stands for all of them."""
    for due in _due_times(cron, zone, missed):
        if due > now:
            break
        missed = due
    return missed


def _due_times(cron: str, zone: ZoneInfo, after: datetime) -> Iterator[datetime]:
    from cronsim import CronSim, CronSimError

    expression = _NICKNAMES.get(cron.lower(), cron)
    try:
        if len(expression.split()) != len(("minute", "hour", "day", "month", "weekday")):
            raise CronSimError("It needs five fields")
        times = CronSim(expression, after.astimezone(zone))
    except (CronSimError, ValueError) as error:
        raise InputError(f'"{cron}" is not a cron expression. {error}. {_FORM}') from None
    # From inside the hour that the autumn repeats, cronsim may give a time that is past.
    return (due for local in times if (due := local.astimezone(UTC)) > after)
