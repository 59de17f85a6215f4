"""The class, and each student's one link."""

import secrets
from collections.abc import Iterable

from quizgen.assessment.candidate import Candidate
from quizgen.files.database import Database, Tables

TABLES = Tables(
    "students",
    (
        """CREATE TABLE students (
            candidate TEXT PRIMARY KEY, name TEXT NOT NULL, email TEXT NOT NULL, participant TEXT NOT NULL,
            token TEXT NOT NULL UNIQUE, withdrawn INTEGER NOT NULL DEFAULT 0)""",
    ),
)
_PERSON = "SELECT candidate, name, email, participant FROM students"


def students(database: Database, *, withdrawn: bool = False) -> dict[str, Candidate]:
    """The class by ID, in the order of joining; or else those who have left it."""
    rows = database.using(TABLES).execute(f"{_PERSON} WHERE withdrawn = ? ORDER BY rowid", (withdrawn,))
    return {row[0]: Candidate(*row) for row in rows}


def link_holder(database: Database, token: str) -> Candidate | None:
    row = database.using(TABLES).execute(f"{_PERSON} WHERE token = ? AND NOT withdrawn", (token,)).fetchone()
    return Candidate(*row) if row else None


def link_tokens(database: Database) -> dict[str, str]:
    return dict(database.using(TABLES).execute("SELECT candidate, token FROM students WHERE NOT withdrawn"))


def replace_link(database: Database, who: str) -> None:
    """The old link stops working at once. The student's work is untouched."""
    change = "UPDATE students SET token = ? WHERE candidate = ?"
    database.using(TABLES).execute(change, (secrets.token_hex(16), who))


def put_students(database: Database, people: Iterable[Candidate]) -> None:
    """Add newcomers, and set the details of the rest, who keep their links."""
    with database.writing():
        database.using(TABLES).executemany(
            """INSERT INTO students VALUES (?, ?, ?, ?, ?, 0) ON CONFLICT (candidate)
            DO UPDATE SET name = excluded.name, email = excluded.email, participant = excluded.participant""",
            ((each.id, each.name, each.email, each.participant, secrets.token_hex(16)) for each in people),
        )


def set_withdrawn(database: Database, ids: Iterable[str], withdrawn: bool) -> None:
    change = "UPDATE students SET withdrawn = ? WHERE candidate = ?"
    database.using(TABLES).executemany(change, ((withdrawn, who) for who in ids))


def is_taken(database: Database, who: str) -> bool:
    return bool(database.using(TABLES).execute(f"{_PERSON} WHERE candidate = ?", (who,)).fetchone())
