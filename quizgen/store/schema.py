"""The tables of answers and decisions in ``marks.db``. ``FORMAT`` is SQLite's ``user_version``."""

import json
import re

from quizgen.files.database import Tables

FORMAT = 3

_ANSWER = "candidate TEXT, item TEXT, source TEXT, typed TEXT, doubt TEXT, time TEXT"
_WORKING = "ADD COLUMN working TEXT NOT NULL DEFAULT ''"

TABLES = Tables(
    "ledger",
    (
        # Format 1 had these five.
        f"""CREATE TABLE IF NOT EXISTS answers (
            {_ANSWER}, PRIMARY KEY (candidate, item, source)) WITHOUT ROWID""",
        f"CREATE TABLE IF NOT EXISTS old_answers ({_ANSWER})",
        """CREATE TABLE IF NOT EXISTS decisions (
            id INTEGER PRIMARY KEY, candidate TEXT, item TEXT,
            marks REAL, read_as TEXT, reason TEXT, points TEXT, typed TEXT, time TEXT)""",
        "CREATE INDEX IF NOT EXISTS decisions_by_item ON decisions (candidate, item)",
        "CREATE TABLE IF NOT EXISTS issued (candidate TEXT PRIMARY KEY, marks TEXT)",
        f"ALTER TABLE answers {_WORKING}",
        f"ALTER TABLE old_answers {_WORKING}",
        f"ALTER TABLE decisions {_WORKING}",
        "ALTER TABLE decisions ADD COLUMN made_by TEXT NOT NULL DEFAULT ''",
        "CREATE TABLE holds (candidate TEXT, cause TEXT, why TEXT, PRIMARY KEY (candidate, cause))",
        "ALTER TABLE answers ADD COLUMN handwriting TEXT NOT NULL DEFAULT ''",
        "ALTER TABLE old_answers ADD COLUMN handwriting TEXT NOT NULL DEFAULT ''",
        "ALTER TABLE answers ADD COLUMN unseen INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE old_answers ADD COLUMN unseen INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE decisions ADD COLUMN out_of REAL",
        "ALTER TABLE decisions ADD COLUMN note TEXT NOT NULL DEFAULT ''",
        "CREATE INDEX old_answers_by_candidate ON old_answers (candidate)",
        # A script's revision goes up with each change, and `marked` is the one that its stored marks are for.
        """CREATE TABLE revisions (
            candidate TEXT PRIMARY KEY, revision INTEGER NOT NULL, marked INTEGER NOT NULL DEFAULT 0)""",
        """INSERT INTO revisions (candidate, revision)
            SELECT candidate, 1 FROM answers UNION SELECT candidate, 1 FROM decisions""",
        # Format 2 stored a command with this hold, which the pages cannot offer.
        """UPDATE holds SET why = 'A later file left out their answers, and a person must say whether those '
            || 'count.' WHERE cause = 'displaced'""",
    ),
)

UPLOAD = r"[0-9a-f]{16}\.[a-z]+"


def packed(working: tuple[str, ...]) -> str:
    return json.dumps(working) if working else ""


def unpacked(stored: str) -> tuple[str, ...]:
    return tuple(json.loads(stored)) if stored else ()


def as_in_format_1(typed: str, working: tuple[str, ...]) -> str:
    """An answer as format 1 held it, with its uploads named in a last line."""
    if not (names := ", ".join(name for name in working if re.fullmatch(UPLOAD, name))):
        return typed
    return f"{typed}\n[Uploaded online: {names}]" if typed else f"[Uploaded online: {names}]"
