"""What is stored of the link: the platform, the tool's own key, and which of the LMS's courses this is."""

import json
import time
from collections.abc import Callable
from dataclasses import asdict, astuple, dataclass

from quizgen.errors import QuizgenError
from quizgen.files.database import Database, Tables
from quizgen.lti.platform import Platform

TABLES = Tables(
    "lti",
    (
        "CREATE TABLE lti_settings (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
        "CREATE TABLE lti_launches (state TEXT PRIMARY KEY, expires REAL NOT NULL)",
        """CREATE TABLE lti_contexts (id TEXT PRIMARY KEY, title TEXT, teacher TEXT, members_url TEXT,
            columns_url TEXT, connected INTEGER NOT NULL DEFAULT 0)""",
        """CREATE TABLE lti_members (user TEXT PRIMARY KEY, name TEXT, email TEXT, number TEXT,
            candidate TEXT UNIQUE)""",
        "CREATE TABLE lti_columns (url TEXT PRIMARY KEY, assessment TEXT NOT NULL)",
        """CREATE TABLE lti_marks (url TEXT, user TEXT, mark REAL, out_of REAL, arrived REAL,
            failures INTEGER NOT NULL DEFAULT 0, due REAL NOT NULL DEFAULT 0, fault TEXT NOT NULL DEFAULT '',
            PRIMARY KEY (url, user))""",
        "ALTER TABLE lti_marks ADD COLUMN comment TEXT NOT NULL DEFAULT ''",
        "ALTER TABLE lti_marks ADD COLUMN submitted REAL",
        "ALTER TABLE lti_columns ADD COLUMN listed_for TEXT NOT NULL DEFAULT ''",
        "CREATE TABLE lti_left_out (user TEXT PRIMARY KEY)",
    ),
)
_MOST_ASKING = 20


@dataclass(frozen=True, slots=True)
class Context:
    """One of the LMS's courses, from which a teacher has opened the tool."""

    id: str
    title: str
    teacher: str
    members_url: str
    columns_url: str


class Registry:
    def __init__(self, database: Database) -> None:
        self._writing = database.writing
        self._run = database.using(TABLES).execute

    def platform(self) -> Platform | None:
        stored = self._setting("platform")
        return Platform(**json.loads(stored)) if stored else None

    def register(self, platform: Platform) -> None:
        """Store the platform.

        Another issuer has other users and courses under the same numbers, so its records start afresh.
        """
        with self._writing():
            if (earlier := self.platform()) and earlier.issuer != platform.issuer:
                self.forget()
            self._run("REPLACE INTO lti_settings VALUES ('platform', ?)", (json.dumps(asdict(platform)),))

    def forget(self) -> None:
        with self._writing():
            self._run("DELETE FROM lti_settings WHERE name = 'platform'")
            for table in ("lti_contexts", "lti_members", "lti_columns", "lti_marks", "lti_left_out"):
                self._run(f"DELETE FROM {table}")

    def private_key(self, make: Callable[[], str]) -> str:
        if not self._setting("key"):
            self._run("INSERT OR IGNORE INTO lti_settings VALUES ('key', ?)", (make(),))
        return self._setting("key")

    def spend(self, state: str, expires: float) -> bool:
        """Whether this is the first launch with ``state``."""
        with self._writing():
            self._run("DELETE FROM lti_launches WHERE expires < ?", (time.time() - 60,))
            return bool(
                self._run("INSERT OR IGNORE INTO lti_launches VALUES (?, ?)", (state, expires)).rowcount
            )

    def connected(self) -> Context | None:
        return next(iter(self._contexts(connected=True)), None)

    def asking(self) -> list[Context]:
        """Return the LMS's courses that ask to be connected.

        Any teacher on the platform can open the tool, so the lecturer says which course is theirs.
        """
        return self._contexts(connected=False)

    def note(self, context: Context) -> None:
        """Store what a launch says of its course.

        Not every launch names the services, so a blank leaves what is known.
        """
        with self._writing():
            self._run(
                """INSERT INTO lti_contexts VALUES (?, ?, ?, ?, ?, 0) ON CONFLICT (id) DO UPDATE SET
                    title = excluded.title,
                    members_url = coalesce(nullif(excluded.members_url, ''), members_url),
                    columns_url = coalesce(nullif(excluded.columns_url, ''), columns_url)""",
                astuple(context),
            )
            self._run(
                """DELETE FROM lti_contexts WHERE rowid IN (SELECT rowid FROM lti_contexts
                    WHERE NOT connected ORDER BY rowid DESC LIMIT -1 OFFSET ?)""",
                (_MOST_ASKING,),
            )

    def connect(self, context: str) -> None:
        with self._writing():
            if (current := self.connected()) and current.id == context:
                return
            if context not in (context.id for context in self.asking()):
                raise QuizgenError("That course has not asked to connect. Open the tool from it again.")
            self._run("UPDATE lti_contexts SET connected = (id = ?)", (context,))
            self._run("DELETE FROM lti_columns")
            self._run("DELETE FROM lti_marks")

    def _contexts(self, *, connected: bool) -> list[Context]:
        query = "SELECT id, title, teacher, members_url, columns_url FROM lti_contexts WHERE connected = ?"
        return [Context(*row) for row in self._run(query, (connected,))]

    def _setting(self, name: str) -> str:
        row = self._run("SELECT value FROM lti_settings WHERE name = ?", (name,)).fetchone()
        return str(row[0]) if row else ""
