"""The log of who changed what, when and why. ``marks.db`` and ``course.db`` each keep one.

An event holds a code and values, and ``operations/history.py`` words it. Events are only ever added: an undo
is a further event, which names the one that it undoes.
"""

import getpass
import json
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, Literal

from quizgen.files.database import Database, Tables

QUIZGEN = "quizgen"
"""Who made a change that followed from another, and that no person chose."""
EventKind = Literal[
    "answers",
    "decision",
    "appeal",
    "second marking",
    "erased",
    "total",
    "correction",
    "proposal",
    "refusal",
    "policy",
    "submitted",
    "reopened",
    "clock",
    "student",
    "link",
    "regrade",
    "page",
    "assessment",
    "comment",
    "price",
    "match",
    "anonymity",
]

TABLES = Tables(
    "events",
    (
        """CREATE TABLE events (
            number INTEGER PRIMARY KEY AUTOINCREMENT, time TEXT NOT NULL, made_by TEXT NOT NULL,
            kind TEXT NOT NULL, candidate TEXT NOT NULL, item TEXT NOT NULL, old TEXT NOT NULL,
            new TEXT NOT NULL, reason TEXT NOT NULL, undoes INTEGER)""",
        "CREATE INDEX events_by_candidate ON events (candidate)",
    ),
)
_actor = ContextVar("actor", default="")


@dataclass(frozen=True, slots=True)
class Event:
    number: int
    time: datetime
    by: str
    kind: EventKind
    candidate: str
    """Empty for an event that concerns the whole class."""
    item: str
    old: Any
    new: Any
    """Like ``old``, it is plain data, in a shape that depends on the kind."""
    reason: str
    undoes: int | None


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def set_actor(name: str) -> None:
    """Say on whose behalf this thread acts from now on. A request and a job each begin with this."""
    _actor.set(name)


def actor() -> str:
    """Return the name to store with a change. At the command line it is the user's login."""
    try:
        return _actor.get() or getpass.getuser()
    except (OSError, KeyError):
        return "command line"


def record(
    database: Database,
    kind: EventKind,
    *,
    candidate: str = "",
    item: str = "",
    old: object = None,
    new: object = None,
    reason: str = "",
    by: str = "",
    undoes: int | None = None,
    time: str = "",
) -> int:
    """Add an event, and return its number. Call it in the transaction that makes the change."""
    values = (json.dumps(value, ensure_ascii=False, default=datetime.isoformat) for value in (old, new))
    row = (time or now(), by or actor(), kind, candidate, item, *values, reason, undoes)
    with database.writing():
        added = database.using(TABLES).execute(f"INSERT INTO events VALUES (NULL{', ?' * len(row)})", row)
    return int(added.lastrowid or 0)


def last_event(database: Database) -> int:
    """Return the number of the latest event, or 0 if there is none."""
    return int(database.using(TABLES).execute("SELECT max(number) FROM events").fetchone()[0] or 0)


def events(
    database: Database, *candidates: str, kind: EventKind | None = None, after: int = 0
) -> list[Event]:
    """Return the events, oldest first. With ``candidates``, return theirs and the whole class's."""
    query, values = "SELECT * FROM events WHERE number > ?", list[object]([after])
    if candidates:
        query += f" AND candidate IN (''{', ?' * len(candidates)})"
        values += candidates
    if kind:
        query += " AND kind = ?"
        values.append(kind)
    rows = database.using(TABLES).execute(f"{query} ORDER BY number", values)
    return [
        Event(
            number,
            datetime.fromisoformat(time),
            by,
            code,
            who,
            item,
            json.loads(old),
            json.loads(new),
            reason,
            undoes,
        )
        for number, time, by, code, who, item, old, new, reason, undoes in rows
    ]
