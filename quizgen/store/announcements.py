"""What the lecturer tells the whole class while an exam is being held."""

from dataclasses import dataclass
from datetime import datetime

from quizgen.errors import QuizgenError
from quizgen.store.events import now
from quizgen.store.marks_db import MarksDb
from quizgen.store.online_tables import TABLES

LONGEST = 1_000
"""Characters."""
MOST = 50


@dataclass(frozen=True, slots=True)
class Announcement:
    number: int
    """Never used twice, so that a page can tell a new one from one that it has shown."""
    time: datetime
    text: str
    early: bool
    """It is also for those who have not seen the paper yet."""


def announcements(marks_db: MarksDb) -> list[Announcement]:
    """Return the announcements that have not been withdrawn, newest first."""
    query = "SELECT number, time, text, early FROM announcements WHERE withdrawn IS NULL ORDER BY number DESC"
    return [
        Announcement(number, datetime.fromisoformat(time), text, bool(early))
        for number, time, text, early in marks_db.using(TABLES).execute(query)
    ]


def announce(marks_db: MarksDb, text: str, *, early: bool = False) -> None:
    """Store an announcement, unless it repeats the newest, as after a second click."""
    text = text.replace("\r\n", "\n").strip()
    if not 0 < len(text) <= LONGEST:
        raise QuizgenError(f"Write an announcement of 1 to {LONGEST:,} characters.")
    with marks_db.writing():
        made = announcements(marks_db)
        if made and (made[0].text, made[0].early) == (text, early):
            return
        if len(made) >= MOST:
            raise QuizgenError(f"An exam can have {MOST} announcements. Withdraw one first.")
        change = "INSERT INTO announcements VALUES (NULL, ?, ?, ?, NULL)"
        marks_db.using(TABLES).execute(change, (now(), text, early))


def withdraw(marks_db: MarksDb, number: int) -> None:
    """Take an announcement off the candidates' pages, and keep it on record."""
    change = "UPDATE announcements SET withdrawn = ? WHERE number = ? AND withdrawn IS NULL"
    marks_db.using(TABLES).execute(change, (now(), number))
