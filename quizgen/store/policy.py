"""Loading and saving an assessment's policy, which ``marks.db`` holds. Each change is an event."""

import json
from collections.abc import Mapping
from dataclasses import fields, replace
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from quizgen.assessment.policy import Policy
from quizgen.store import register
from quizgen.store.events import plain, record
from quizgen.store.marks_db import MarksDb
from quizgen.store.online_tables import TABLES

EXCEPTIONS = {"extra": "extra_time", "extensions": "extensions", "extra_attempts": "extra_attempts"}
"""The fields that are by candidate, and the table that holds each."""
_FACTS = ("started", "withdrawn", "entitled", "now", "expired")
_RULES = [field.name for field in fields(Policy) if field.name not in (*EXCEPTIONS, *_FACTS)]
_TIMES = ("opens", "closes", "extensions", "started", "expired", "appeals_until")
_MOVE_MARKS = {"closes", "duration", "attempts", "counts", "late_window", "late_penalty", "late_daily"}
"""The rules that move a mark, or that can let a student write again."""
_EVERYTHING = """SELECT
    (SELECT value FROM settings WHERE name = 'timetable'),
    (SELECT value FROM settings WHERE name = 'expired'),
    (SELECT json_group_array(candidate) FROM candidates WHERE withdrawn),
    (SELECT json_group_object(candidate, json_extract(details, '$.extra_time')) FROM candidates
        WHERE json_extract(details, '$.extra_time')),
    (SELECT json_group_object(candidate, time) FROM starts),
    (SELECT json_group_object(candidate, minutes) FROM extra_time),
    (SELECT json_group_object(candidate, until) FROM extensions),
    (SELECT json_group_object(candidate, attempts) FROM extra_attempts)"""


def load_policy(marks_db: MarksDb) -> Policy:
    marks_db.using(register.TABLES)
    rules, expired, withdrawn, entitled, *by_candidate = (
        marks_db.using(TABLES).execute(_EVERYTHING).fetchone()
    )
    values = {name: decoded(name, value) for name, value in json.loads(rules or "{}").items()}
    for name, stored in zip(("started", *EXCEPTIONS), by_candidate, strict=True):
        values[name] = {who: decoded(name, value) for who, value in json.loads(stored).items()}
    values["entitled"] = json.loads(entitled)
    if not values.get("duration"):
        values["started"] = {}
    policy = Policy(**values, withdrawn=frozenset(json.loads(withdrawn)), expired=decoded("expired", expired))
    _note_expiry(marks_db, policy)
    return policy


def decoded(name: str, value: Any) -> Any:
    """Return a field's value from the plain data in which it is stored."""
    if name == "late_penalty":
        return Decimal(value)
    return datetime.fromisoformat(value) if name in _TIMES and value else value


def save_policy(
    marks_db: MarksDb, policy: Policy, *, undoes: int | None = None, quietly: bool = False
) -> None:
    """Store the policy in one transaction, with an event for the class's rules and one for each exception.

    Rules that are stored ``quietly`` are no change by anybody, as when an assessment is first made.
    """
    with marks_db.writing():
        run, before = marks_db.using(TABLES).execute, load_policy(marks_db)
        if changed := [name for name in _RULES if getattr(policy, name) != getattr(before, name)]:
            old, new = ({name: getattr(side, name) for name in changed} for side in (before, policy))
            if not quietly:
                reopens = (before.closed and not policy.closed) or (before.is_over() and not policy.is_over())
                moves = reopens or not _MOVE_MARKS.isdisjoint(changed)
                record(marks_db, "policy", old=old, new=new, undoes=undoes, moves_marks=moves)
            rules = json.dumps({name: getattr(policy, name) for name in _RULES}, default=plain)
            run("INSERT OR REPLACE INTO settings VALUES ('timetable', ?)", (rules,))
        if "closes" in changed:
            # The lecturer's new time stands, even if the clock was once wrong and ran past it.
            run("DELETE FROM settings WHERE name = 'expired'")
        if policy.duration and not before.duration:
            _restart_clocks(marks_db)
        for name, table in EXCEPTIONS.items():
            old, new = getattr(before, name), getattr(policy, name)
            for who in sorted(old.keys() | new.keys()):
                was, value = old.get(who) or None, new.get(who) or None
                if was == value:
                    continue
                record(
                    marks_db,
                    "policy",
                    candidate=who,
                    old={name: was},
                    new={name: value},
                    undoes=undoes,
                    moves_marks=True,
                )
                run(f"DELETE FROM {table} WHERE candidate = ?", (who,))
                if value:
                    stored = value.isoformat() if isinstance(value, datetime) else value
                    run(f"INSERT INTO {table} VALUES (?, ?)", (who, stored))


def with_values(policy: Policy, candidate: str, values: Mapping[str, Any]) -> Policy:
    """Return the policy with the values that one of its events holds."""
    changes = {name: decoded(name, value) for name, value in values.items()}
    if candidate:
        changes = {name: {**getattr(policy, name), candidate: value} for name, value in changes.items()}
        changes = {name: {who: own for who, own in given.items() if own} for name, given in changes.items()}
    return replace(policy, **changes)


def start_clock(marks_db: MarksDb, candidate: str) -> None:
    """Start a candidate's clock. One that is running goes on, so a second device gains no time."""
    row = (candidate, datetime.now(UTC).isoformat())
    marks_db.using(TABLES).execute("INSERT OR IGNORE INTO starts VALUES (?, ?)", row)


def reset_clock(marks_db: MarksDb, candidate: str) -> None:
    """Let a candidate start afresh. They keep their answers."""
    record(marks_db, "clock", candidate=candidate, old=load_policy(marks_db).started.get(candidate))
    marks_db.using(TABLES).execute("DELETE FROM starts WHERE candidate = ?", (candidate,))


def new_options(marks_db: MarksDb, options: Mapping[str, object]) -> set[str]:
    """Note the options that a server starts with, and name those that differ from when they were last given.

    A restart repeats its command line, and must not undo what has been changed on the pages since.
    """
    run = marks_db.using(TABLES).execute
    row = run("SELECT value FROM settings WHERE name = 'options'").fetchone()
    before, given = json.loads(row[0]) if row else {}, {name: str(value) for name, value in options.items()}
    run("INSERT OR REPLACE INTO settings VALUES ('options', ?)", (json.dumps(before | given),))
    return {name for name, value in given.items() if before.get(name) != value}


def _restart_clocks(marks_db: MarksDb) -> None:
    """Give those who are writing the whole of a new duration from now, whatever clock they once had."""
    marks_db.using(TABLES).execute("DELETE FROM starts")
    for who in marks_db.candidates_from("online"):
        start_clock(marks_db, who)


def _note_expiry(marks_db: MarksDb, policy: Policy) -> None:
    deadlines = map(
        policy.deadline, {"", *policy.extra, *policy.entitled, *policy.extensions, *policy.started}
    )
    latest = max((time for time in deadlines if time and time <= policy.now), default=None)
    if latest and (policy.expired is None or latest > policy.expired):
        with marks_db.writing_if_free() as free:
            if free:
                row = (latest.isoformat(),)
                marks_db.connection.execute("INSERT OR REPLACE INTO settings VALUES ('expired', ?)", row)
