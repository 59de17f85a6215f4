"""The ledger's own tables, and the way from each earlier format. ``FORMAT`` is SQLite's ``user_version``."""

import json
import re
import sqlite3

from quizgen.files.database import Tables

FORMAT = 2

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
    ),
)

_UPLOAD = r"[0-9a-f]{16}\.[a-z]+"
_NOTE = re.compile(rf"(?:\A|\n)\[Uploaded online: ({_UPLOAD}(?:, {_UPLOAD})*)\]\Z")


def packed(working: tuple[str, ...]) -> str:
    return json.dumps(working) if working else ""


def unpacked(stored: str) -> tuple[str, ...]:
    return tuple(json.loads(stored)) if stored else ()


def as_in_format_1(typed: str, working: tuple[str, ...]) -> str:
    """An answer as format 1 held it, with its uploads named in a last line."""
    if not (names := ", ".join(name for name in working if re.fullmatch(_UPLOAD, name))):
        return typed
    return f"{typed}\n[Uploaded online: {names}]" if typed else f"[Uploaded online: {names}]"


def lift_upload_notes(connection: sqlite3.Connection) -> None:
    """From format 1: move the names of uploads out of the text, in answers and decisions alike."""
    run = connection.execute
    # What a candidate typed in a box is their own text, whatever it looks like.
    noted = "typed LIKE '%[Uploaded online: %' AND typed NOT IN (SELECT typed FROM boxes)"
    for table, only in (
        ("answers", "source = 'online'"),
        ("old_answers", "source = 'online'"),
        ("decisions", "1"),
    ):
        query = f"SELECT DISTINCT candidate, item, typed FROM {table} WHERE {only} AND {noted}"
        for who, label, typed in run(query).fetchall():
            if note := _NOTE.search(typed):
                text = typed[: note.start()]
                if table == "decisions":
                    text = _once(connection, who, label, text)
                run(
                    f"UPDATE {table} SET typed = ?, working = ? "
                    f"WHERE {only} AND candidate = ? AND item = ? AND typed = ?",
                    (text, packed(tuple(note[1].split(", "))), who, label, typed),
                )


def _once(connection: sqlite3.Connection, who: str, label: str, text: str) -> str:
    """The note made the same words differ between a file and the web, so a person was shown them twice."""
    query = "SELECT typed FROM answers WHERE candidate = ? AND item = ? ORDER BY source"
    given: list[str] = [typed for (typed,) in connection.execute(query, (who, label))]
    return given[-1] if text == "\n".join(given) and len({each.strip() for each in given}) == 1 else text
