"""Where practice is stored: in ``course.db`` for a course, and otherwise in the user's ``practice.db``.

Every table has a column ``candidate``, which holds a student's ID or a browser's random name.
"""

from collections.abc import Sequence
from typing import TypeVar

from pydantic import BaseModel

from quizgen.errors import QuizgenError
from quizgen.files.database import Database, Tables
from quizgen.practice.mock import Mock
from quizgen.practice.record import Record, loads
from quizgen.practice.tries import PartSet, Try, Work

_Model = TypeVar("_Model", bound=BaseModel)
_TABLES = Tables(
    "practice",
    (
        "CREATE TABLE practice (candidate TEXT PRIMARY KEY, record TEXT NOT NULL)",
        "CREATE TABLE mocks (candidate TEXT PRIMARY KEY, mock TEXT NOT NULL)",
        """CREATE TABLE practice_mocks (
            candidate TEXT NOT NULL, seed INTEGER NOT NULL, mock TEXT NOT NULL, UNIQUE (candidate, seed))""",
        """INSERT INTO practice_mocks SELECT candidate,
            coalesce(CASE WHEN json_valid(mock) THEN json_extract(mock, '$.seed') END, 0), mock FROM mocks""",
        "DROP TABLE mocks",
        """CREATE TABLE practice_tries (
            candidate TEXT NOT NULL, time REAL NOT NULL, template TEXT NOT NULL, seed INTEGER NOT NULL,
            item TEXT NOT NULL, typed TEXT NOT NULL, verdict TEXT NOT NULL, marks REAL NOT NULL,
            out_of REAL NOT NULL, counted INTEGER NOT NULL, hints INTEGER NOT NULL, source TEXT NOT NULL,
            within TEXT NOT NULL, label TEXT NOT NULL, words TEXT NOT NULL, cause TEXT NOT NULL)""",
        "CREATE INDEX practice_tries_by_numbers ON practice_tries (candidate, template, seed)",
        """CREATE TABLE practice_work (
            candidate TEXT NOT NULL, template TEXT NOT NULL, seed INTEGER NOT NULL, part TEXT NOT NULL,
            updated REAL NOT NULL, work TEXT NOT NULL, UNIQUE (candidate, template, seed, part))""",
        "CREATE TABLE practice_sets (candidate TEXT PRIMARY KEY, parts TEXT NOT NULL)",
        "ALTER TABLE practice_tries ADD COLUMN answer TEXT NOT NULL DEFAULT ''",
    ),
)
_TRY = ", ".join(Try._fields)


class PracticeLog:
    """All that is kept of one student's practice. Change it within a transaction."""

    def __init__(self, database: Database, who: str) -> None:
        self._database, self._who = database, who
        self._run = database.using(_TABLES).execute

    def record(self) -> Record:
        """Return the running score in each topic."""
        row = self._run("SELECT record FROM practice WHERE candidate = ?", (self._who,)).fetchone()
        return _record(self._who, row[0]) if row else Record()

    def save_record(self, record: Record) -> None:
        self._run("INSERT OR REPLACE INTO practice VALUES (?, ?)", (self._who, record.dumps()))

    def tries(self, template: str = "", seed: int | None = None) -> list[Try]:
        """Return all the tries, or those at one question or one set of its numbers, from the earliest."""
        wanted = {"candidate": self._who, "template": template or None, "seed": seed}
        given = {column: value for column, value in wanted.items() if value is not None}
        source = "FROM practice_tries WHERE " + " AND ".join(f"{column} = ?" for column in given)
        rows = self._database.rows(f"rowid, {_TRY}", source, *given.values())
        return [Try(*row[1:]) for row in sorted(rows)]

    def add(self, topic: str, tries: Sequence[Try]) -> None:
        """Store those of the tries at one variant that are new. Only the first at an item can count."""
        record, stored = None, self.tries(tries[0].template, tries[0].seed) if tries else []
        for attempt in tries:
            earlier = [old for old in stored if old.item == attempt.item]
            if any(_is_repeat(attempt, old) for old in earlier):
                continue
            counted = attempt.counted and not earlier
            row = (self._who, *attempt._replace(counted=counted))
            self._run(f"INSERT INTO practice_tries VALUES ({', '.join('?' * len(row))})", row)
            if counted:
                record = record or self.record()
                record.add(topic, attempt.marks / attempt.out_of)
        if record:
            self.save_record(record)

    def work(self, template: str, seed: int, part: str = "") -> Work:
        """Return the state of a page, which is empty if nothing has been sent from it."""
        query = "SELECT work FROM practice_work WHERE (candidate, template, seed, part) = (?, ?, ?, ?)"
        row = self._run(query, (self._who, template, seed, part)).fetchone()
        return self._read(Work, row[0]) if row else Work(template=template, seed=seed, part=part)

    def latest_questions(self, most: int) -> list[Work]:
        """Return the work on whole questions, from the latest."""
        query = (
            "SELECT work FROM practice_work WHERE candidate = ? AND part = '' ORDER BY updated DESC LIMIT ?"
        )
        return [self._read(Work, stored) for (stored,) in self._run(query, (self._who, most))]

    def save_work(self, work: Work) -> None:
        row = (self._who, work.template, work.seed, work.part, work.updated, work.model_dump_json())
        self._run("INSERT OR REPLACE INTO practice_work VALUES (?, ?, ?, ?, ?, ?)", row)

    def mocks(self) -> list[Mock]:
        """Return the mock papers, from the latest."""
        rows = self._run("SELECT mock FROM practice_mocks WHERE candidate = ?", (self._who,))
        return sorted((self._read(Mock, stored) for (stored,) in rows), key=lambda mock: -mock.started)

    def mock(self, seed: int) -> Mock | None:
        query = "SELECT mock FROM practice_mocks WHERE candidate = ? AND seed = ?"
        row = self._run(query, (self._who, seed)).fetchone()
        return self._read(Mock, row[0]) if row else None

    def save_mock(self, mock: Mock) -> None:
        row = (self._who, mock.seed, mock.model_dump_json())
        self._run("INSERT OR REPLACE INTO practice_mocks VALUES (?, ?, ?)", row)

    def drop_mock(self, mock: Mock) -> None:
        self._run("DELETE FROM practice_mocks WHERE candidate = ? AND seed = ?", (self._who, mock.seed))

    def part_set(self) -> PartSet | None:
        """Return the latest ten-minute set."""
        row = self._run("SELECT parts FROM practice_sets WHERE candidate = ?", (self._who,)).fetchone()
        return self._read(PartSet, row[0]) if row else None

    def save_part_set(self, parts: PartSet) -> None:
        self._run("INSERT OR REPLACE INTO practice_sets VALUES (?, ?)", (self._who, parts.model_dump_json()))

    def _read(self, model: type[_Model], stored: str) -> _Model:
        try:
            return model.model_validate_json(stored)
        except ValueError as error:
            raise QuizgenError(
                f"{self._who}'s stored practice is damaged, or is a newer quizgen's."
            ) from error


def every_record(database: Database) -> dict[str, Record]:
    """Return each student's running scores, by ID."""
    rows = database.using(_TABLES).execute("SELECT candidate, record FROM practice")
    return {who: _record(who, stored) for who, stored in rows}


def _is_repeat(attempt: Try, old: Try) -> bool:
    """Say whether a try was only sent again, as by a reload or by checking another box."""
    return attempt.typed == old.typed and (attempt.verdict != "self" or attempt.marks == old.marks)


def _record(who: str, stored: str) -> Record:
    try:
        return loads(stored)
    except ValueError as error:
        raise QuizgenError(f"{who}'s practice record cannot be read: {error}.") from error
