"""The course's students. Each has a permanent key and one link; their ID and name are only labels."""

import json
import secrets
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from quizgen.assessment.candidate import Candidate
from quizgen.course.folder import save_setting, setting
from quizgen.files.database import Database, Tables, rename_rows
from quizgen.store.events import record

TABLES = Tables(
    "students",
    (
        """CREATE TABLE students (
            candidate TEXT PRIMARY KEY, name TEXT NOT NULL, email TEXT NOT NULL, participant TEXT NOT NULL,
            token TEXT NOT NULL UNIQUE, withdrawn INTEGER NOT NULL DEFAULT 0)""",
        "ALTER TABLE students ADD COLUMN key TEXT NOT NULL DEFAULT ''",
        "UPDATE students SET key = lower(hex(randomblob(8)))",
        "CREATE UNIQUE INDEX students_by_key ON students (key)",
        "CREATE TABLE former_ids (id TEXT NOT NULL, key TEXT NOT NULL, PRIMARY KEY (id, key))",
        # Format 1 listed here the corrected IDs that some exam folder might still lack.
        "CREATE TABLE IF NOT EXISTS new_ids (old TEXT PRIMARY KEY, new TEXT NOT NULL)",
        "INSERT INTO former_ids SELECT old, key FROM new_ids JOIN students ON candidate = new",
        "DROP TABLE new_ids",
        "ALTER TABLE students ADD COLUMN details TEXT NOT NULL DEFAULT '{}'",
    ),
)
_COLUMNS = "key, candidate, name, email, participant, token, withdrawn, details"
_SAMPLES = "sample students"
"""The setting that lists the keys of the sample class."""


@dataclass(frozen=True, slots=True)
class Student:
    key: str
    """It never changes. Exam folders know the student by it."""
    id: str
    name: str
    email: str
    participant: str
    token: str
    """The secret in their link."""
    withdrawn: bool
    exam_number: str = ""
    room: str = ""
    seat: str = ""
    """With ``room``, it is where they sit a new exam. Each exam then keeps its own seating."""
    large_print: bool = False
    extra_time: int = 0
    """In per cent of the time that is allowed."""

    def as_candidate(self) -> Candidate:
        labels = (self.id, self.name, self.email, self.participant, self.key)
        return Candidate(*labels, self.exam_number, self.room, self.seat, self.large_print, self.extra_time)


def everyone(database: Database) -> dict[str, Student]:
    """Return the class and those who have left it, by ID, in the order of joining."""
    database.using(TABLES)
    rows = sorted(database.rows(f"rowid, {_COLUMNS}", "FROM students"))
    return {student.id: student for student in (_student(row[1:]) for row in rows)}


def students(database: Database, *, withdrawn: bool = False) -> dict[str, Student]:
    """Return the class by ID, or else those who have left it."""
    return {who: student for who, student in everyone(database).items() if student.withdrawn == withdrawn}


def sample_students(database: Database) -> list[Student]:
    """Return the made-up students of the sample class, whatever they have been renamed to."""
    keys = setting(database, _SAMPLES).split()
    return [student for student in everyone(database).values() if student.key in keys] if keys else []


def mark_as_samples(database: Database, samples: Iterable[Student]) -> None:
    save_setting(database, _SAMPLES, " ".join(student.key for student in samples))


def link_holder(database: Database, token: str) -> Student | None:
    query = f"SELECT {_COLUMNS} FROM students WHERE token = ? AND NOT withdrawn"
    row = database.using(TABLES).execute(query, (token,)).fetchone()
    return _student(row) if row else None


def link_tokens(database: Database) -> dict[str, str]:
    return {who: student.token for who, student in students(database).items()}


def former_ids(database: Database) -> list[tuple[str, str]]:
    """Return each ID that has been corrected, with the key of the student who had it."""
    return database.using(TABLES).execute("SELECT id, key FROM former_ids").fetchall()


def replace_link(database: Database, who: str) -> None:
    """Give a student a new link. The old one stops working at once, and their work is untouched."""
    with database.writing():
        change = "UPDATE students SET token = ? WHERE candidate = ?"
        database.using(TABLES).execute(change, (secrets.token_hex(16), who))
        record(database, "link", candidate=who)


def put_students(database: Database, people: Iterable[Candidate]) -> None:
    """Add newcomers, and set the details of the rest, who keep their keys and links."""
    with database.writing():
        known = everyone(database)
        for person in people:
            old = known.get(person.id)
            if old and old.as_candidate() == person:
                continue
            details = (person.id, person.name, person.email, person.participant)
            database.using(TABLES).execute(
                """INSERT INTO students VALUES (?, ?, ?, ?, ?, 0, ?, ?) ON CONFLICT (candidate)
                DO UPDATE SET name = excluded.name, email = excluded.email,
                participant = excluded.participant, details = excluded.details""",
                (*details, secrets.token_hex(16), secrets.token_hex(8), json.dumps(person.details())),
            )
            before, after = old and _recorded(old.as_candidate()), _recorded(person)
            if old and old.exam_number != person.exam_number:
                after["new_exam_number"] = True
            record(database, "student", candidate=person.id, old=before, new=after)


def rename_students(database: Database, new_ids: Mapping[str, str]) -> None:
    """Change IDs together, from old to new. All that the course keeps of a student goes with them."""
    with database.writing():
        known = everyone(database)
        rename_rows(database, new_ids)
        for old, new in new_ids.items():
            database.connection.execute(
                "INSERT OR IGNORE INTO former_ids VALUES (?, ?)", (old, known[old].key)
            )
            record(database, "student", candidate=new, old={"id": old}, new={"id": new})


def set_withdrawn(database: Database, ids: Iterable[str], withdrawn: bool) -> None:
    with database.writing():
        for who in ids:
            change = "UPDATE students SET withdrawn = ?1 WHERE candidate = ?2 AND withdrawn != ?1"
            if database.using(TABLES).execute(change, (withdrawn, who)).rowcount:
                old, new = {"withdrawn": not withdrawn}, {"withdrawn": withdrawn}
                record(database, "student", candidate=who, old=old, new=new, moves_marks=True)


def _recorded(person: Candidate) -> dict[str, object]:
    """Return what the history keeps of a student. It never has an exam number, since it shows names."""
    return {"name": person.name, "email": person.email} | replace(person, exam_number="").details()


def _student(row: Sequence[Any]) -> Student:
    key, who, name, email, participant, token, withdrawn, details = row
    return Student(key, who, name, email, participant, token, bool(withdrawn), **json.loads(details))
