"""Making ``marks.db``, and bringing one in an earlier format up to today's. It is one transaction."""

import json
import re
import sqlite3
from datetime import datetime, timedelta
from typing import Any

from quizgen.errors import QuizgenError
from quizgen.files.database import Database, rename_rows
from quizgen.store import events, online_tables
from quizgen.store.folder import Folder
from quizgen.store.register import Register
from quizgen.store.schema import FORMAT, TABLES, UPLOAD, packed, unpacked

_NOTE = re.compile(rf"(?:\A|\n)\[Uploaded online: ({UPLOAD}(?:, {UPLOAD})*)\]\Z")


def upgrade(database: Database, folder: Folder) -> None:
    run = database.connection.execute
    run("PRAGMA journal_mode = WAL")
    exam, digest = folder.read()
    with database.writing():
        if (version := run("PRAGMA user_version").fetchone()[0]) >= FORMAT:
            return
        if version:
            database.copy_before_migrating()
        for tables in (TABLES, online_tables.TABLES, events.TABLES):
            database.using(tables)
        if version == 1:
            _lift_upload_notes(database.connection)
        if version:
            _finish_renames(database, list(map(dict, exam.renames)))
            _record_earlier_events(database)
        if exam.homework:
            _take_homework_rules(database, json.loads(folder.exam_file.read_bytes())["homework"])
        Register(database).list_papers(exam, digest)
        run(f"PRAGMA user_version = {FORMAT}")


def _finish_renames(database: Database, renames: list[dict[str, str]]) -> None:
    """Apply the renames that ``exam.json`` has and a killed command left undone. Format 2 counted them."""
    run = database.connection.execute
    counted = run("SELECT 1 FROM sqlite_master WHERE name = 'renames'").fetchone()
    done = run("SELECT count(*) FROM renames").fetchone()[0] if counted else 0
    if done > len(renames):
        raise QuizgenError(
            "marks.db has candidates renamed who are not renamed in exam.json, so that file is older. "
            "Restore both from the same backup."
        )
    for renaming in renames[done:]:
        rename_rows(database, renaming)


def _take_homework_rules(database: Database, rules: Any) -> None:
    """Move homework's rules from ``exam.json`` to the policy, and turn its extra minutes into dates."""
    run = database.connection.execute
    row = run("SELECT value FROM settings WHERE name = 'timetable'").fetchone()
    policy = json.loads(row[0] if row else "{}") | {"kind": "homework"}
    if isinstance(rules, dict):
        policy |= {name: rules[name] for name in ("attempts", "counts", "verdicts") if name in rules}
    run("INSERT OR REPLACE INTO settings VALUES ('timetable', ?)", (json.dumps(policy),))
    if policy.get("closes"):
        for who, minutes in run("SELECT candidate, minutes FROM extra_time WHERE minutes").fetchall():
            until = datetime.fromisoformat(policy["closes"]) + timedelta(minutes=minutes)
            run("INSERT INTO extensions VALUES (?, ?)", (who, until.isoformat()))
        run("DELETE FROM extra_time")


def _record_earlier_events(database: Database) -> None:
    """Begin the history with the submissions and decisions that earlier formats kept."""
    run = database.connection.execute
    found: list[dict[str, Any]] = []
    for who, code, time, reopened in run("SELECT candidate, code, time, reopened FROM receipts"):
        found.append({"kind": "submitted", "candidate": who, "new": code, "by": "The student", "time": time})
        if reopened:
            found.append({"kind": "reopened", "candidate": who, "by": "Not recorded", "time": reopened})
    before: dict[tuple[str, str], object] = {}
    columns = "candidate, item, time, marks, read_as, reason, points, typed, working, made_by"
    for who, label, time, marks, read_as, reason, points, typed, working, by in run(
        f"SELECT {columns} FROM decisions ORDER BY id"
    ):
        new = {"marks": marks, "read_as": read_as, "reason": reason, "points": json.loads(points)}
        new |= {"typed": typed, "working": unpacked(working), "by": by}
        said = {"old": before.get((who, label)), "new": new, "reason": reason, "by": by or "Not recorded"}
        found.append({"kind": "decision", "candidate": who, "item": label, "time": time} | said)
        before[who, label] = new
    for event in sorted(found, key=lambda event: event["time"]):
        events.record(database, **event)


def _lift_upload_notes(connection: sqlite3.Connection) -> None:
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
    """Return an answer's text without the repeat that format 1's note of uploads caused.

    The note made the same words differ between a file and the web, so a person was shown them twice.
    """
    query = "SELECT typed FROM answers WHERE candidate = ? AND item = ? ORDER BY source"
    given: list[str] = [typed for (typed,) in connection.execute(query, (who, label))]
    return given[-1] if text == "\n".join(given) and len({typed.strip() for typed in given}) == 1 else text
