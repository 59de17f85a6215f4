"""The keys to an exam's pages: a link for each candidate, and the lecturer's secret."""

import re
import secrets
from pathlib import Path

from quizgen.assessment.exam import Exam
from quizgen.errors import QuizgenError
from quizgen.files.tables.spreadsheets import write_table
from quizgen.store.marks_db import MarksDb
from quizgen.store.online_tables import TABLES
from quizgen.store.people import people

_URL = re.compile(r"https?://(?:[\w.-]+|\[[0-9a-fA-F:]+\])(?::[0-9]{1,5})?(?:/[\w.~-]+)*", re.ASCII).fullmatch


def public_url(text: str) -> str:
    """The address at which candidates reach the server, checked, with no stroke at its end."""
    url = text.strip().rstrip("/")
    if not _URL(url):
        raise QuizgenError(
            f"'{text[:100]}' is not a server's address. Give it whole, as in https://exams.example.org."
        )
    return url


def link_tokens(marks_db: MarksDb, exam: Exam) -> dict[str, str]:
    """Each candidate's 128 random bits. They are made once, so a link that was sent goes on working."""
    with marks_db.writing():
        rows = ((who, secrets.token_hex(16)) for who in exam.entries)
        marks_db.using(TABLES).executemany("INSERT OR IGNORE INTO links VALUES (?, ?)", rows)
        tokens = dict(marks_db.using(TABLES).execute("SELECT candidate, token FROM links"))
    return {who: tokens[who] for who in exam.entries}


def link_owner(marks_db: MarksDb, token: str) -> str | None:
    row = marks_db.using(TABLES).execute("SELECT candidate FROM links WHERE token = ?", (token,)).fetchone()
    return str(row[0]) if row else None


def write_links(path: Path, marks_db: MarksDb, exam: Exam, url: str) -> None:
    """A sheet for a mail merge."""
    base = public_url(url)
    tokens = link_tokens(marks_db, exam)
    labels = {entry.candidate.key: who for who, entry in exam.students().items()}
    # It goes by people's own IDs and, in an anonymous exam, in an order that hides their numbers.
    holders = [(one.details, tokens[labels[one.paper]]) for one in people(marks_db) if one.paper in labels]
    if exam.is_anonymous:
        holders.sort(key=lambda holder: holder[0].id)
    rows = ((person.id, person.name, person.email, f"{base}/exam/{token}") for person, token in holders)
    write_table(path, ("candidate", "name", "email", "link"), rows, private=True)


def lecturer_secret(marks_db: MarksDb, *, renew: bool = False) -> str:
    """The secret, made when it is first asked for. Renewing it signs everybody out."""
    query = "SELECT value FROM settings WHERE name = 'secret'"
    if renew or not marks_db.using(TABLES).execute(query).fetchone():
        change = f"INSERT OR {'REPLACE' if renew else 'IGNORE'} INTO settings VALUES ('secret', ?)"
        marks_db.using(TABLES).execute(change, (secrets.token_hex(16),))
    return str(marks_db.using(TABLES).execute(query).fetchone()[0])
