"""When an exam can be written, and what is shown afterwards. It is kept in the ledger."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Any, Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from quizgen.errors import QuizgenError
from quizgen.store.marks_db import MarksDb
from quizgen.store.online_tables import TABLES

Phase = Literal["waiting", "open", "closed"]
_MOST_MINUTES = 60 * 24 * 30


@dataclass(frozen=True, slots=True)
class Policy:
    opens: datetime | None = None
    closes: datetime | None = None
    zone: str = ""
    """The time zone in which times are typed and shown. Without one they are shown in UTC."""
    extra: Mapping[str, int] = field(default_factory=dict)
    """Minutes by candidate, added to both the closing time and the duration."""
    closed: bool = False
    """By the lecturer, whatever the times say."""
    released: bool = False
    model_answers: bool = True
    """Whether released feedback gives the key, the working and the rubrics."""
    practice: bool = False
    """Practice is on even before the exam is over."""
    no_practice: bool = False
    """Practice stays off even afterwards, since somebody may sit the paper later."""
    duration: int = 0
    """Minutes that a candidate has from when they start. With none, they have until the closing time."""
    started: Mapping[str, datetime] = field(default_factory=dict)
    """By candidate, if there is a duration. Only ``start_clock`` and ``reset_clock`` store a change."""

    def __post_init__(self) -> None:
        if self.opens and self.closes and self.closes <= self.opens:
            raise QuizgenError(
                f"The exam would close ({self.shown(self.closes)}) no later than it opens "
                f"({self.shown(self.opens)}). Change one of the times."
            )

    def deadline(self, candidate: str) -> datetime | None:
        """The end of their duration or of their window, whichever comes first."""
        window = self.closes and self.closes + timedelta(minutes=self.extra.get(candidate, 0))
        if not (self.duration and candidate in self.started):
            return window
        own = self.started[candidate] + timedelta(minutes=self.allowed(candidate))
        return min(own, window or own)

    def allowed(self, candidate: str) -> int:
        """Their duration in minutes."""
        return self.duration + self.extra.get(candidate, 0)

    def last_start(self) -> datetime | None:
        """Whoever starts later has less than their duration. Extra time does not move it."""
        return self.closes and self.closes - timedelta(minutes=self.duration)

    def must_start(self, candidate: str) -> bool:
        """Their clock has not been started, so they may see nothing of the paper."""
        return bool(self.duration) and candidate not in self.started

    def phase(self, candidate: str) -> Phase:
        now = datetime.now(UTC)
        deadline = self.deadline(candidate)
        if self.closed or self.released or (deadline and now >= deadline):
            return "closed"
        return "waiting" if self.opens and now < self.opens else "open"

    def is_over(self) -> bool:
        """Whether time is up for everybody, extra time included."""
        return all(self.phase(candidate) == "closed" for candidate in ("", *self.extra))

    def allows_practice(self) -> bool:
        return not self.no_practice and (self.practice or self.is_over())

    def summary(self) -> str:
        """Where things stand, for the lecturer."""
        if self.released:
            return "The exam is closed, and feedback is released."
        if self.is_over():
            return "The exam is closed."
        until = f"until {self.shown(self.closes)}" if self.closes else "with no closing time"
        each = f" Each candidate has {span(self.duration)} from when they start." if self.duration else ""
        if self.opens and self.phase("") == "waiting":
            return f"The exam opens on {self.shown(self.opens)}, {until}.{each}"
        if self.phase("") == "closed":
            return "The exam is open only to candidates with extra time."
        return f"The exam is open, {until}.{each}"

    def local(self, time: datetime) -> datetime:
        return time.astimezone(find_zone(self.zone))

    def shown(self, time: datetime) -> str:
        """A time for a page.

        >>> Policy().shown(datetime(2030, 5, 14, 9, tzinfo=UTC))
        'Tue 14 May 2030, 09:00 UTC'
        """
        local = self.local(time)
        return f"{local:%a} {local.day} {local:%b %Y, %H:%M %Z}"


def span(minutes: int) -> str:
    """A length of time for a page.

    >>> span(1), span(60), span(150)
    ('1 minute', '1 hour', '2 hours 30 minutes')
    """
    parts = zip(divmod(minutes, 60), ("hour", "minute"), strict=True)
    return " ".join(f"{count} {unit}{'s' * (count != 1)}" for count, unit in parts if count)


def load_policy(marks_db: MarksDb) -> Policy:
    row = marks_db.using(TABLES).execute("SELECT value FROM settings WHERE name = 'timetable'").fetchone()
    stored = json.loads(row[0]) if row else {}
    times = {name: datetime.fromisoformat(stored[name]) for name in ("opens", "closes") if stored.get(name)}
    extra = _by_candidate(marks_db, "extra_time", "minutes")
    started = _by_candidate(marks_db, "starts", "time") if stored.get("duration") else {}
    started = dict(zip(started, map(datetime.fromisoformat, started.values()), strict=True))
    return Policy(**{**stored, **times, "extra": extra, "started": started})


def _by_candidate(marks_db: MarksDb, table: str, column: str) -> dict[str, Any]:
    """As one row. Every request reads these, and gives up the interpreter at each row that it fetches."""
    query = f"SELECT json_group_object(candidate, {column}) FROM {table}"
    return dict(json.loads(marks_db.using(TABLES).execute(query).fetchone()[0]))


def save_policy(marks_db: MarksDb, policy: Policy) -> None:
    fields = asdict(policy)
    extra = fields.pop("extra")
    del fields["started"]
    with marks_db.writing():
        connection = marks_db.using(TABLES)
        if policy.duration and not load_policy(marks_db).duration:
            # Those who are writing already must not lose their paper, and have the whole duration from now.
            for who in marks_db.candidates_from("online"):
                start_clock(marks_db, who)
        value = json.dumps(fields, default=datetime.isoformat)
        connection.execute("INSERT OR REPLACE INTO settings VALUES ('timetable', ?)", (value,))
        connection.execute("DELETE FROM extra_time")
        connection.executemany("INSERT INTO extra_time VALUES (?, ?)", extra.items())


def start_clock(marks_db: MarksDb, candidate: str) -> None:
    """A clock that is running goes on, so a second click or a second device gains no time."""
    row = (candidate, datetime.now(UTC).isoformat())
    marks_db.using(TABLES).execute("INSERT OR IGNORE INTO starts VALUES (?, ?)", row)


def reset_clock(marks_db: MarksDb, candidate: str) -> None:
    """They can start afresh, and keep their answers."""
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
    return time.astimezone(UTC)


def read_minutes(text: str, what: str = "an amount of extra time") -> int:
    text = text.strip() or "0"
    if not (text.isdecimal() and len(text) < 9 and int(text) <= _MOST_MINUTES):
        raise QuizgenError(f"'{text[:60]}' is not {what}. Give whole minutes, from 0 to {_MOST_MINUTES:,}.")
    return int(text)
