"""Reading and wording the times and durations of an assessment."""

from datetime import UTC, datetime, timedelta, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from quizgen.errors import QuizgenError

_MOST_MINUTES = 60 * 24 * 30
_WINTER_ZONES = {"EST": "America/New_York", "MST": "America/Denver", "GMT": "Europe/London"}
"""Names that people use for their clocks all year, although the zones have no summer time."""


def find_zone(name: str) -> tzinfo:
    if name in ("", "UTC"):
        return UTC
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError) as error:
        raise QuizgenError(
            f"'{name[:60]}' is not a time zone. Give a region and a city, such as Europe/London, or UTC."
        ) from error


def read_time(text: str, zone: str) -> datetime | None:
    """A time such as ``2030-05-14 09:00`` in ``zone``, or with an offset of its own. Empty is no time."""
    text = text.strip()
    if text.lower() in ("", "none"):
        return None
    try:
        time = datetime.fromisoformat(text)
    except ValueError:
        time = None
    # A date alone could mean either end of the day.
    if time is None or ":" not in text or not 2000 <= time.year < 3000:
        raise QuizgenError(f"'{text[:60]}' is not a date and time. Write it as 2030-05-14 09:00.")
    if time.tzinfo is None:
        if not zone:
            raise QuizgenError(f"'{text}' needs a time zone. Give one, such as Europe/London or UTC.")
        time = time.replace(tzinfo=find_zone(zone))
        if time.utcoffset() != time.replace(fold=1).utcoffset():
            raise QuizgenError(f"The clocks change at '{text}' in {zone}. Give the time in UTC.")
        if (region := _WINTER_ZONES.get(zone.upper())) and time.astimezone(find_zone(region)).dst():
            raise QuizgenError(
                f"'{text}' falls in summer time, which the zone {zone} does not follow. Give a region and a "
                f"city, such as {region}, or UTC."
            )
    return time.astimezone(UTC)


def read_minutes(text: str, what: str = "an amount of extra time") -> int:
    text = text.strip() or "0"
    if not (text.isdecimal() and len(text) < 9 and int(text) <= _MOST_MINUTES):
        raise QuizgenError(f"'{text[:60]}' is not {what}. Give whole minutes, from 0 to {_MOST_MINUTES:,}.")
    return int(text)


def span(minutes: int) -> str:
    """A length of time for a page.

    >>> span(1), span(60), span(150)
    ('1 minute', '1 hour', '2 hours 30 minutes')
    """
    parts = zip(divmod(minutes, 60), ("hour", "minute"), strict=True)
    return " ".join(f"{count} {unit}{'s' * (count != 1)}" for count, unit in parts if count)


def time_left(left: timedelta) -> str:
    """Word the time left, rounded down so that nobody is promised time that they do not have.

    >>> [time_left(timedelta(hours=hours)) for hours in (71, 47, 1.9, 0.5, 0.01)]
    ['2 days', '47 hours', '1 hour', '30 minutes', 'under a minute']
    """
    minutes = int(left.total_seconds() // 60)
    if minutes < 1:
        return "under a minute"
    if left.days > 1:
        return f"{left.days} days"
    count, unit = (minutes // 60, "hour") if minutes >= 60 else (minutes, "minute")
    return f"{count} {unit}{'s' * (count > 1)}"
