"""Homework's due date and extensions. They are the folder's ordinary policy, with its extra time."""

import math
from dataclasses import replace
from datetime import datetime, timedelta

from quizgen.errors import QuizgenError
from quizgen.store.policy import Policy


def extensions(policy: Policy) -> dict[str, datetime]:
    """Each extended student's own due date."""
    return {who: due for who, minutes in policy.extra.items() if minutes and (due := policy.deadline(who))}


def with_dates(policy: Policy, opens: datetime | None, due: datetime | None, zone: str) -> Policy:
    """An extension keeps its date, and lapses if the new due date is as late."""
    if due is None:
        raise QuizgenError("Give a due date and time.")
    if opens and due <= opens:
        raise QuizgenError("It would be due before it opens. Change one of the dates.")
    extra = {who: _minutes(due, own) for who, own in extensions(policy).items() if own > due}
    return replace(policy, opens=opens, closes=due, zone=zone, extra=extra)


def with_extension(policy: Policy, who: str, until: datetime | None) -> Policy:
    """With no date, the extension is taken away."""
    if policy.closes is None:
        raise QuizgenError("Set the due date first.")
    extra = {each: minutes for each, minutes in policy.extra.items() if each != who}
    if until and until <= policy.closes:
        raise QuizgenError(f"An extension must end after the due date, {policy.shown(policy.closes)}.")
    return replace(policy, extra=extra | ({who: _minutes(policy.closes, until)} if until else {}))


def time_left(left: timedelta) -> str:
    """Rounded down, so that nobody is promised time that they do not have.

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


def _minutes(due: datetime, until: datetime) -> int:
    return math.ceil((until - due).total_seconds() / 60)
