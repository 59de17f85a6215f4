"""Appeals: a student's query on the mark for one item, and the lecturer's reply. Each step is an event."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from quizgen.errors import QuizgenError
from quizgen.files.database import Tables
from quizgen.store import register
from quizgen.store.comments import tidy
from quizgen.store.events import actor, now, record
from quizgen.store.marks_db import MarksDb

LONGEST = 2_000
"""Characters, in a query or a reply."""

_TABLES = Tables(
    "appeals",
    (
        """CREATE TABLE appeals (
            number INTEGER PRIMARY KEY AUTOINCREMENT, candidate TEXT NOT NULL, item TEXT NOT NULL,
            text TEXT NOT NULL, marks REAL NOT NULL, mistake TEXT NOT NULL, time TEXT NOT NULL,
            reply TEXT NOT NULL DEFAULT '', replied_by TEXT NOT NULL DEFAULT '', replied TEXT,
            UNIQUE (candidate, item))""",
    ),
)


@dataclass(frozen=True, slots=True)
class Appeal:
    number: int
    candidate: str
    """The label of the attempt."""
    item: str
    text: str
    marks: float
    """What the item had earned when it was queried."""
    mistake: str
    """The ID of the mistake that the answer was then put down to, if any."""
    time: datetime
    reply: str
    replied_by: str
    replied: datetime | None


def appeals(marks_db: MarksDb, candidate: str | None = None) -> list[Appeal]:
    """Return the class's appeals, or one attempt's, oldest first. A withdrawn candidate's are left out."""
    marks_db.using(register.TABLES)
    where, only = ("", ()) if candidate is None else ("AND p.candidate = ?", (candidate,))
    query = f"""SELECT p.* FROM appeals p JOIN attempts a USING (candidate) JOIN candidates c USING (key)
        WHERE NOT c.withdrawn {where} ORDER BY p.number"""
    return [_appeal(row) for row in marks_db.using(_TABLES).execute(query, only)]


def open_appeals(marks_db: MarksDb) -> list[Appeal]:
    """Return the appeals that wait for a reply."""
    return [appeal for appeal in appeals(marks_db) if not appeal.replied]


def make_appeal(marks_db: MarksDb, candidate: str, label: str, text: str, marks: float, mistake: str) -> None:
    """Store a student's query. An item takes one, and the same words sent again change nothing."""
    text = checked_text(text, "Say why you think the mark is wrong")
    with marks_db.writing():
        if earlier := _on_item(marks_db, candidate, label):
            if earlier.text == text:
                return
            raise QuizgenError(f"You have already queried {label}. Open your feedback again to see that.")
        insert = "INSERT INTO appeals (candidate, item, text, marks, mistake, time) VALUES (?, ?, ?, ?, ?, ?)"
        marks_db.using(_TABLES).execute(insert, (candidate, label, text, marks, mistake, now()))
        record(marks_db, "appeal", candidate=candidate, item=label, new="made", reason=text)


def withdraw_appeal(marks_db: MarksDb, candidate: str, label: str) -> None:
    """Take back a query that has no reply yet. The history keeps its words."""
    with marks_db.writing():
        if (appeal := _on_item(marks_db, candidate, label)) is None:
            return
        if appeal.replied:
            raise QuizgenError(
                f"Your query on {label} has been answered. Open your feedback to read the reply."
            )
        marks_db.using(_TABLES).execute("DELETE FROM appeals WHERE number = ?", (appeal.number,))
        record(marks_db, "appeal", candidate=candidate, item=label, new="withdrawn")


def answer_appeal(marks_db: MarksDb, appeal: Appeal, reply: str) -> None:
    """Store the reply, in place of any earlier one."""
    reply = checked_text(reply, "Write a reply")
    if reply == appeal.reply:
        return
    with marks_db.writing():
        change = "UPDATE appeals SET reply = ?, replied_by = ?, replied = ? WHERE number = ?"
        marks_db.using(_TABLES).execute(change, (reply, actor(), now(), appeal.number))
        record(marks_db, "appeal", candidate=appeal.candidate, item=appeal.item, new="answered", reason=reply)


def checked_text(text: str, request: str) -> str:
    """Return a query or a reply as it is stored."""
    if not 0 < len(text := tidy(text)) <= LONGEST:
        raise QuizgenError(f"{request}, in 1 to {LONGEST:,} characters.")
    return text


def _on_item(marks_db: MarksDb, candidate: str, label: str) -> Appeal | None:
    return next((appeal for appeal in appeals(marks_db, candidate) if appeal.item == label), None)


def _appeal(row: Sequence[Any]) -> Appeal:
    number, candidate, label, text, marks, mistake, time, reply, by, replied = row
    asked, answered = datetime.fromisoformat(time), replied and datetime.fromisoformat(replied)
    return Appeal(number, candidate, label, text, marks, mistake, asked, reply, by, answered)
