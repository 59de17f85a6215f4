"""The record of mail: each mailing, and what became of its message to each student."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from quizgen.course.folder import Course
from quizgen.files.database import Database, Tables
from quizgen.store.events import actor, now
from quizgen.store.work import fingerprint

Kind = Literal["links", "feedback", "reminder"]
Route = Literal["", "smtp", "drafts"]
State = Literal["waiting", "doubtful", "sent", "drafted", "refused", "skipped", "cancelled"]
"""A message is stored as doubtful before the server gets any of it, so that is what a kill leaves."""

_TABLES = Tables(
    "mail",
    (
        """CREATE TABLE mailings (
            number INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT NOT NULL, assessment TEXT NOT NULL,
            subject_line TEXT NOT NULL, text TEXT NOT NULL, with_pdf INTEGER NOT NULL DEFAULT 1,
            route TEXT NOT NULL DEFAULT '', time TEXT NOT NULL DEFAULT '', by TEXT NOT NULL DEFAULT '')""",
        """CREATE TABLE mail_messages (
            mailing INTEGER NOT NULL, student TEXT NOT NULL, digest TEXT NOT NULL, email TEXT NOT NULL,
            state TEXT NOT NULL, time TEXT NOT NULL, reply TEXT NOT NULL DEFAULT '',
            body TEXT NOT NULL DEFAULT '', has_pdf INTEGER NOT NULL DEFAULT 0,
            PRIMARY KEY (mailing, student))""",
        "ALTER TABLE mail_messages ADD COLUMN earlier TEXT NOT NULL DEFAULT ''",
    ),
)


@dataclass(frozen=True, slots=True)
class Mailing:
    """One wording, for some of the class."""

    number: int
    kind: Kind
    assessment: str
    subject: str
    text: str
    """The lecturer's own words, which stand between the greeting and the student's details."""
    with_pdf: bool
    route: Route
    """It is empty until the mailing begins, and the wording cannot change after that."""
    time: str
    by: str

    @property
    def wording(self) -> str:
        """A digest, by which a form shows that it was made for these very words."""
        return fingerprint(repr((self.subject, self.text, self.with_pdf)))


@dataclass(frozen=True, slots=True)
class Message:
    mailing: int
    student: str
    """Their permanent key."""
    digest: str
    """It stands for what the student is told, as it was when the lecturer agreed to it."""
    email: str
    state: State
    time: str
    reply: str
    """The mail server's own words."""
    body: str
    """As it was sent, but without the secret in their link."""
    has_pdf: bool
    earlier: str
    """A line for each try that was refused or in doubt, and was then dealt with."""


def mailings(database: Database) -> dict[int, Mailing]:
    """Return the mailings by number, newest first."""
    rows = database.using(_TABLES).execute("SELECT * FROM mailings ORDER BY number DESC")
    return {row[0]: Mailing(*row) for row in rows}


def messages(database: Database, *, mailing: int | None = None, student: str | None = None) -> list[Message]:
    """Return the messages of a mailing, of a student, or of all, oldest first."""
    database.using(_TABLES)
    rows = database.rows(
        "rowid, mailing, student, digest, email, state, time, reply, body, has_pdf, earlier",
        "FROM mail_messages WHERE (?1 IS NULL OR mailing = ?1) AND (?2 IS NULL OR student = ?2)",
        mailing,
        student,
    )
    return [Message(*row[1:]) for row in sorted(rows)]


def prepare(database: Database, kind: Kind, assessment: str, subject: str, text: str) -> int:
    """Return the number of a mailing that has not begun, which is made unless there is one already.

    It takes the wording of the last one like it, if there has been one.
    """
    alike = (one for one in mailings(database).values() if (one.kind, one.assessment) == (kind, assessment))
    if (last := next(alike, None)) and not last.route:
        return last.number
    wording = (last.subject, last.text, last.with_pdf) if last else (subject, text, True)
    change = "INSERT INTO mailings (kind, assessment, subject_line, text, with_pdf) VALUES (?, ?, ?, ?, ?)"
    return database.connection.execute(change, (kind, assessment, *wording)).lastrowid or 0


def reword(database: Database, number: int, subject: str, text: str, *, with_pdf: bool) -> None:
    change = "UPDATE mailings SET subject_line = ?, text = ?, with_pdf = ? WHERE number = ? AND route = ''"
    database.using(_TABLES).execute(change, (subject, text, with_pdf, number))


def begin(database: Database, number: int, route: Route, chosen: Mapping[str, tuple[str, str]]) -> None:
    """Fix a mailing, and queue its messages. ``chosen`` has each student's digest and address, by key."""
    run = database.using(_TABLES).execute
    run("UPDATE mailings SET route = ?, time = ?, by = ? WHERE number = ?", (route, now(), actor(), number))
    database.connection.executemany(
        "INSERT INTO mail_messages (mailing, student, digest, email, state, time) "
        "VALUES (?, ?, ?, ?, 'waiting', ?)",
        [(number, key, *details, now()) for key, details in chosen.items()],
    )


def change_state(
    database: Database, mailing: int, student: str | None, old: Collection[State], new: State, reply: str = ""
) -> bool:
    """Move one student's message, or everybody's, from an ``old`` state. Say whether any was in one."""
    change = """UPDATE mail_messages SET state = ?1, reply = ?2, time = ?3
        WHERE mailing = ?4 AND (?5 IS NULL OR student = ?5) AND state = ?6"""
    rows = [(new, reply, now(), mailing, student, state) for state in old]
    return database.using(_TABLES).executemany(change, rows).rowcount > 0


def keep_tries(database: Database, mailing: int, student: str | None, state: State) -> None:
    """Keep what became of the messages in a state, before the lecturer's decision replaces it."""
    change = """UPDATE mail_messages
        SET earlier = earlier || printf('%s UTC, %s, %s %s', strftime('%Y-%m-%d %H:%M', time), email,
            CASE state WHEN 'doubtful' THEN 'in doubt' ELSE state END, reply) || char(10)
        WHERE mailing = ?1 AND (?2 IS NULL OR student = ?2) AND state = ?3"""
    database.using(_TABLES).execute(change, (mailing, student, state))


def note_contents(database: Database, mailing: int, student: str, email: str, body: str, pdf: bool) -> None:
    change = "UPDATE mail_messages SET email = ?, body = ?, has_pdf = ? WHERE mailing = ? AND student = ?"
    database.using(_TABLES).execute(change, (email, body, pdf, mailing, student))


def draft_file(course: Course, mailing: int, student: str) -> Path:
    return course.path / "drafts" / str(mailing) / f"{student}.eml"


def draft_files(course: Course, students: Collection[str]) -> list[Path]:
    """Return every draft that is addressed to one of these students, who are given by key."""
    return [path for path in sorted(course.path.glob("drafts/*/*.eml")) if path.stem in students]
