"""The log of who changed what, when and why. ``marks.db`` and ``course.db`` each keep one.

An event holds a code and values, and ``operations/history.py`` words it. Events are only ever added, unless
a student is erased: an undo is a further event, which names the one that it undoes.

Every change passes through ``record``, so that is also where marks that have been signed off are guarded: in
a locked database, a change that can move a mark is stored only with a reason.
"""

import getpass
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any, Literal

from quizgen.cures import cure
from quizgen.errors import QuizgenError
from quizgen.files.database import Database, Tables

QUIZGEN = "quizgen"
"""Who made a change that followed from another, and that no person chose."""
EventKind = Literal[
    "answers",
    "decision",
    "appeal",
    "second marking",
    "erased",
    "restored",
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
    "pages",
    "odd script",
    "assessment",
    "comment",
    "price",
    "match",
    "anonymity",
    "circumstance",
    "outside mark",
    "scheme",
    "sign-off",
    "amendment",
]
MOVES_MARKS: frozenset[EventKind] = frozenset(
    {"answers", "decision", "regrade", "page", "price", "reopened", "clock", "match",
     "circumstance", "outside mark", "scheme", "pages"}
)  # fmt: skip
"""The kinds that need a reason once the marks are signed off. So do some changes to a policy."""

TABLES = Tables(
    "events",
    (
        """CREATE TABLE events (
            number INTEGER PRIMARY KEY AUTOINCREMENT, time TEXT NOT NULL, made_by TEXT NOT NULL,
            kind TEXT NOT NULL, candidate TEXT NOT NULL, item TEXT NOT NULL, old TEXT NOT NULL,
            new TEXT NOT NULL, reason TEXT NOT NULL, undoes INTEGER)""",
        "CREATE INDEX events_by_candidate ON events (candidate)",
        "CREATE TABLE signed_off (since TEXT NOT NULL)",
    ),
)
_actor = ContextVar("actor", default="")
_ask_reason = ContextVar[Callable[[], str]]("ask_reason", default=str)


class ReasonNeeded(QuizgenError):
    """A change to signed marks has no reason."""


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


def plain(value: datetime | Decimal) -> str:
    """Return a value that JSON lacks as text."""
    return value.isoformat() if isinstance(value, datetime) else str(value)


def set_actor(name: str) -> None:
    """Say on whose behalf this thread acts from now on. A request and a job each begin with this."""
    _actor.set(name)


def actor() -> str:
    """Return the name to store with a change. At the command line it is the user's login."""
    try:
        return _actor.get() or getpass.getuser()
    except (OSError, KeyError):
        return "command line"


def is_locked(database: Database) -> bool:
    """Say whether the marks in this database have been signed off."""
    return bool(database.using(TABLES).execute("SELECT 1 FROM signed_off").fetchone())


def set_locked(database: Database, locked: bool) -> None:
    with database.writing():
        run = database.using(TABLES).execute
        run("DELETE FROM signed_off")
        if locked:
            run("INSERT INTO signed_off VALUES (?)", (now(),))


@contextmanager
def reasons_from(ask: Callable[[], str]) -> Iterator[None]:
    """Within the block, ``ask`` gives the reason for changing a signed mark. A page may raise to ask one."""
    before = _ask_reason.set(ask)
    try:
        yield
    finally:
        _ask_reason.reset(before)


def reason_if_locked(database: Database, given: str = "") -> str:
    """Return the reason for moving a signed mark, or refuse. It is empty where nothing is signed."""
    if not is_locked(database):
        return ""
    if not (reason := given.strip() or _ask_reason.get()().strip()):
        raise ReasonNeeded(
            f"These marks have been signed off, so a change to them needs a reason. {cure('give_reason')}"
        )
    return reason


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
    moves_marks: bool = False,
) -> int:
    """Add an event, and return its number. Call it in the transaction that makes the change.

    ``moves_marks`` says that this one can move a mark, although its kind does not always.
    """
    values = (json.dumps(value, ensure_ascii=False, default=plain) for value in (old, new))
    row = (time or now(), by or actor(), kind, candidate, item, *values, reason, undoes)
    with database.writing():
        is_guarded = (moves_marks or kind in MOVES_MARKS) and by != QUIZGEN
        # A form offers a mark's old comment again, and that is no reason for changing the mark.
        is_repeated = isinstance(old, dict) and reason in (old.get("reason"), old.get("comment"))
        if is_guarded and (why := reason_if_locked(database, "" if is_repeated else reason)):
            record(database, "amendment", candidate=candidate, item=item, new=kind, reason=why, by=by)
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
