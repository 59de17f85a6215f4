"""``marks.db``: what was handed in, what people decided, and the marks last given.

Answers from files, from the web pages and from a marker's keyboard all meet here, so every way of
marking sees the same scripts. Nothing is deleted: a replaced answer moves to ``old_answers``, and
decisions are only ever added.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

from quizgen.errors import QuizgenError
from quizgen.files.atomic import make_private
from quizgen.files.database import Database, connect
from quizgen.intake.answer import Answer
from quizgen.intake.disagreement import settle
from quizgen.marking.results import ScriptMarks
from quizgen.marking.scripts import Decision, Script
from quizgen.store.events import now
from quizgen.store.folder import Folder
from quizgen.store.renames import finish_renaming
from quizgen.store.schema import FORMAT, TABLES, lift_upload_notes, packed, unpacked

Source = Literal["file", "online", "scan", "keyed"]
Issued = dict[str, tuple[str, str, float, float]]
"""One script's marks as last given: typed, verdict, marks and maximum, by item label."""
_ANSWER = "typed, doubt, working, handwriting, unseen"


def _answer(typed: str, doubt: str, working: str, handwriting: str, unseen: int) -> Answer:
    return Answer(typed, doubt, "", unpacked(working), unpacked(handwriting), bool(unseen))


@contextmanager
def open_marks_db(folder: Folder) -> Iterator["MarksDb"]:
    """The folder's ledger, made if there is none. Use it from one thread."""
    path = folder.database
    with connect(path) as connection:
        marks_db = MarksDb(connection)
        if (version := marks_db.format()) > FORMAT:
            raise QuizgenError(f"{path}: made by a newer quizgen (format {version}). Upgrade quizgen.")
        if version < FORMAT:
            for secret in (path, folder.exam_file, folder.path / "key.csv", folder.path / "links.csv"):
                make_private(secret)
            connection.execute("PRAGMA journal_mode = WAL")
            with marks_db.writing():
                marks_db.using(TABLES)
                if marks_db.format() == 1:
                    lift_upload_notes(connection)
                connection.execute(f"PRAGMA user_version = {FORMAT}")
        marks_db.using(TABLES)
        finish_renaming(folder, marks_db)
        yield marks_db


@contextmanager
def trial_marks_db(folder: Folder) -> Iterator["MarksDb"]:
    """A copy of the folder's ledger, which is thrown away afterwards."""
    with TemporaryDirectory() as scratch:
        copy = Folder(Path(scratch))
        if folder.database.exists():
            with connect(folder.database) as connection:
                Database(connection).back_up(copy.database)
        with open_marks_db(copy) as marks_db:
            yield marks_db


class MarksDb(Database):
    def format(self) -> int:
        return int(self.connection.execute("PRAGMA user_version").fetchone()[0])

    def put_answers(self, candidate: str, answers: Mapping[str, Answer], source: Source) -> None:
        """Store answers by item label; a blank one takes back what this source gave before."""
        with self.writing():
            before = self.answers_from(candidate, source)
            time = now()
            for label, answer in answers.items():
                if answer == before.get(label, Answer()):
                    continue
                key = (candidate, label, source)
                where = "FROM answers WHERE candidate = ? AND item = ? AND source = ?"
                if label in before:
                    self.connection.execute(f"INSERT INTO old_answers SELECT * {where}", key)
                    self.connection.execute(f"DELETE {where}", key)
                if answer.given:
                    row = (*key, answer.typed, answer.doubt, time, packed(answer.working))
                    scanned = (packed(answer.handwriting), answer.unseen)
                    self.connection.execute(f"INSERT INTO answers VALUES (?{', ?' * 8})", (*row, *scanned))

    def answers_from(self, candidate: str, source: Source) -> dict[str, Answer]:
        query = f"SELECT item, {_ANSWER} FROM answers WHERE candidate = ? AND source = ?"
        return {label: _answer(*row) for label, *row in self.connection.execute(query, (candidate, source))}

    def candidates_from(self, source: Source) -> set[str]:
        rows = self.connection.execute("SELECT DISTINCT candidate FROM answers WHERE source = ?", (source,))
        return {candidate for (candidate,) in rows}

    def last_saved(self, source: Source) -> dict[str, datetime]:
        query = "SELECT candidate, max(time) FROM answers WHERE source = ? GROUP BY candidate"
        return {who: datetime.fromisoformat(time) for who, time in self.connection.execute(query, (source,))}

    def decide(self, candidate: str, label: str, decision: Decision) -> None:
        """Store a decision. Marks alone leave in force an earlier reading of the same answer."""
        if decision.marks is not None and not decision.read_as:
            query = "SELECT typed, read_as FROM decisions WHERE candidate = ? AND item = ? ORDER BY id DESC"
            typed, read_as = self.connection.execute(query, (candidate, label)).fetchone() or (None, "")
            decision = replace(decision, read_as=read_as if typed == decision.typed else "")
        said = (decision.marks, decision.read_as, decision.reason, json.dumps(decision.points))
        row = (candidate, label, *said, decision.typed, now(), packed(decision.working), decision.by)
        with self.writing():
            self.connection.execute(
                "INSERT INTO decisions VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, NULL)", row
            )

    def hold(self, candidate: str, cause: str, why: str) -> None:
        """Keep a total from being final, for a reason that is no one item's. An empty ``why`` lifts it."""
        run = self.connection.execute
        if why:
            run("INSERT OR REPLACE INTO holds VALUES (?, ?, ?)", (candidate, cause, why))
        else:
            run("DELETE FROM holds WHERE candidate = ? AND cause = ?", (candidate, cause))

    def held(self, cause: str) -> set[str]:
        rows = self.connection.execute("SELECT candidate FROM holds WHERE cause = ?", (cause,))
        return {candidate for (candidate,) in rows}

    def scripts(self, candidate: str | None = None) -> dict[str, Script]:
        """Every script, or one candidate's. A candidate with no answer and no mark has none."""
        where, only = _only(candidate)
        run = self.connection.execute
        scripts: dict[str, Script] = {}
        rivals: dict[tuple[str, str], list[Answer]] = {}
        # What a marker keyed in comes last, and settles the matter.
        columns = f"candidate, item, source, {_ANSWER}"
        query = f"SELECT {columns} FROM answers {where} ORDER BY source = 'keyed', candidate, item, source"
        for who, label, source, *row in run(query, only):
            answers = (scripts.get(who) or scripts.setdefault(who, Script())).answers
            answer = _answer(*row)
            if label in answers:
                (each := rivals.setdefault((who, label), [answers[label]])).append(answer)
                answer = settle(each, latest=-1 if source == "keyed" else None, show_all=True)
            answers[label] = answer
        for who, decisions in self.decisions(candidate).items():
            scripts.setdefault(who, Script()).decisions.update(decisions)
        for who, why in run(f"SELECT candidate, why FROM holds {where} ORDER BY cause", only):
            if who in scripts:
                scripts[who].holds.append(why)
        return scripts

    def decisions(self, candidate: str | None = None) -> dict[str, dict[str, Decision]]:
        """The decisions in force, by candidate and item label."""
        where, only = _only(candidate)
        query = (
            "SELECT candidate, item, marks, read_as, reason, points, typed, working, made_by FROM decisions "
            f"WHERE id IN (SELECT max(id) FROM decisions {where} GROUP BY candidate, item)"
        )
        found: dict[str, dict[str, Decision]] = {}
        for who, label, marks, read_as, reason, points, typed, working, by in self.connection.execute(
            query, only
        ):
            if marks is not None or read_as:
                ticked = tuple(json.loads(points))
                decision = Decision(marks, read_as, reason, ticked, typed, unpacked(working), by)
                found.setdefault(who, {})[label] = decision
        return found

    def issue(self, scripts: Iterable[ScriptMarks]) -> None:
        """Remember the marks just given, so that a regrade can list those that move."""
        with self.writing():
            self.connection.execute("DELETE FROM issued")
            rows = ((script.candidate, json.dumps(as_issued(script))) for script in scripts)
            self.connection.executemany("INSERT INTO issued VALUES (?, ?)", rows)

    def issued(self) -> dict[str, Issued]:
        rows = self.connection.execute("SELECT candidate, marks FROM issued")
        return {who: {label: tuple(mark) for label, mark in json.loads(marks).items()} for who, marks in rows}


def _only(candidate: str | None) -> tuple[str, tuple[str, ...]]:
    return ("", ()) if candidate is None else ("WHERE candidate = ?", (candidate,))


def as_issued(script: ScriptMarks) -> Issued:
    return {mark.item: (mark.typed, mark.verdict, mark.marks, mark.max) for mark in script.items}
