"""``marks.db``: what was handed in, and what people decided.

Answers from files, from the web pages and from a marker's keyboard all meet here, so every way of
marking sees the same scripts. Nothing is deleted: a replaced answer moves to ``old_answers``, and
decisions are only ever added. Each change but a student's own typing is also an event.
"""

import json
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

from quizgen.assessment.exam import Exam
from quizgen.errors import QuizgenError
from quizgen.files.atomic import make_private
from quizgen.files.database import Database, connect
from quizgen.intake.answer import Answer
from quizgen.intake.disagreement import settle
from quizgen.marking.scripts import Decision, Script
from quizgen.store.events import now, record, set_locked
from quizgen.store.folder import HAS_MARKS, Folder
from quizgen.store.prices import load_prices
from quizgen.store.register import Register
from quizgen.store.schema import FORMAT, TABLES, packed, unpacked
from quizgen.store.upgrade import upgrade

Source = Literal["file", "online", "scan", "keyed"]
Issued = dict[str, tuple[str, str, float, float]]
"""A script's marks as an earlier format gave them: typed, verdict, marks and maximum, by item label."""
_ANSWER = "typed, doubt, working, handwriting, unseen"


def _handed_in(answer: Answer) -> tuple[str, str, bool]:
    return packed(answer.working), packed(answer.handwriting), answer.unseen


def _answer(typed: str, doubt: str, working: str, handwriting: str, unseen: int) -> Answer:
    return Answer(typed, doubt, "", unpacked(working), unpacked(handwriting), bool(unseen))


@contextmanager
def open_marks_db(folder: Folder) -> Iterator["MarksDb"]:
    """Open the folder's database, which is made when it is first needed. Use it from one thread."""
    if not folder.has_database():
        folder.expect_exam()
    with _opened(folder, folder.database) as marks_db:
        if not (sign := folder.path / HAS_MARKS).exists():
            for secret in (
                folder.database,
                folder.exam_file,
                folder.path / "key.csv",
                folder.path / "links.csv",
            ):
                make_private(secret)
            with suppress(OSError):
                sign.touch()
        yield marks_db


@contextmanager
def trial_marks_db(folder: Folder) -> Iterator["MarksDb"]:
    """Open a copy of the folder's database, which is thrown away afterwards."""
    with TemporaryDirectory() as scratch:
        copy = Path(scratch, folder.database.name)
        if folder.has_database():
            with connect(folder.database) as connection:
                Database(connection).back_up(copy)
        with _opened(folder, copy) as marks_db:
            set_locked(marks_db, False)
            yield marks_db


def save_exam(folder: Folder, marks_db: "MarksDb", exam: Exam) -> None:
    """Write ``exam.json`` and list its papers, in the transaction that is open or in one of its own."""
    with marks_db.writing():
        Register(marks_db).list_papers(exam, folder.save(exam))


@contextmanager
def _opened(folder: Folder, path: Path) -> Iterator["MarksDb"]:
    with connect(path) as connection:
        marks_db = MarksDb(connection)
        if (version := marks_db.format()) > FORMAT:
            raise QuizgenError(f"{path}: made by a newer quizgen (format {version}). Upgrade quizgen.")
        if version < FORMAT:
            upgrade(marks_db, folder)
        marks_db.using(TABLES)
        register = Register(marks_db)
        if folder.digest() not in ("", register.exam_digest()):
            # Candidates go on saving while exam.json is damaged. Whatever reads that file says so.
            with suppress(QuizgenError), marks_db.writing():
                if folder.digest() != register.exam_digest():
                    register.list_papers(*folder.read())
        yield marks_db


class MarksDb(Database):
    def format(self) -> int:
        return int(self.connection.execute("PRAGMA user_version").fetchone()[0])

    def put_answers(
        self, candidate: str, answers: Mapping[str, Answer], source: Source, *, undoes: int | None = None
    ) -> None:
        """Store answers by item label; a blank one takes back what this source gave before.

        A dash that a marker keyed in is kept, and makes the item blank whatever else was handed in.
        """

        def is_kept(answer: Answer) -> bool:
            return answer.given or (source == "keyed" and bool(answer.typed))

        with self.writing():
            run, before, time = self.connection.executemany, self.answers_from(candidate, source), now()
            changed = {
                label: answer
                for label, answer in answers.items()
                if (answer != before[label] if label in before else is_kept(answer))
            }
            if not changed:
                return
            where = "FROM answers WHERE candidate = ? AND item = ? AND source = ?"
            replaced = [(candidate, label, source) for label in changed if label in before]
            run(f"INSERT INTO old_answers SELECT * {where}", replaced)
            run(f"DELETE {where}", replaced)
            rows = [
                (candidate, label, source, new.typed, new.doubt, time, *_handed_in(new))
                for label, new in changed.items()
                if is_kept(new)
            ]
            run(f"INSERT INTO answers VALUES (?{', ?' * 8})", rows)
            self._revise(candidate)
            if source != "online":
                old = {label: vars(before[label]) for label in changed if label in before}
                new = {"source": source, "typed": {label: answer.typed for label, answer in changed.items()}}
                record(self, "answers", candidate=candidate, old=old, new=new, undoes=undoes)

    def answers_from(self, candidate: str, source: Source) -> dict[str, Answer]:
        query = f"SELECT item, {_ANSWER} FROM answers WHERE candidate = ? AND source = ?"
        return {label: _answer(*row) for label, *row in self.connection.execute(query, (candidate, source))}

    def candidates_from(self, source: Source) -> set[str]:
        rows = self.connection.execute("SELECT DISTINCT candidate FROM answers WHERE source = ?", (source,))
        return {candidate for (candidate,) in rows}

    def answered_items(self) -> dict[str, list[str]]:
        """Return, by candidate, the labels under which they have an answer."""
        grouped = "FROM (SELECT candidate, json_group_array(item) AS items FROM answers GROUP BY candidate)"
        return dict(self.rows("candidate, json(items)", grouped))

    def last_saved(self, source: Source) -> dict[str, datetime]:
        query = "SELECT candidate, max(time) FROM answers WHERE source = ? GROUP BY candidate"
        return {who: datetime.fromisoformat(time) for who, time in self.connection.execute(query, (source,))}

    def last_answered(self, candidate: str) -> datetime | None:
        """Return when the latest of a candidate's answers was stored, from any source."""
        query = "SELECT max(time) FROM answers WHERE candidate = ?"
        (time,) = self.connection.execute(query, (candidate,)).fetchone()
        return datetime.fromisoformat(time) if time else None

    def decide(self, candidate: str, label: str, decision: Decision, *, undoes: int | None = None) -> int:
        """Store a decision, and return the number of its event.

        Marks alone leave in force an earlier reading of the same answer, except when they undo another.
        """
        with self.writing():
            old = self.decisions(candidate).get(candidate, {}).get(label)
            if old and decision.marks is not None and not (decision.read_as or undoes):
                decision = replace(decision, read_as=old.read_as if old.typed == decision.typed else "")
            said = (decision.marks, decision.read_as, decision.reason, json.dumps(decision.points))
            row = (candidate, label, *said, decision.typed, now(), packed(decision.working), decision.by)
            insert = f"INSERT INTO decisions VALUES (NULL{', ?' * len(row)}, NULL, ?)"
            self.connection.execute(insert, (*row, decision.note))
            self._revise(candidate)
            return record(
                self, "decision", candidate=candidate, item=label, old=old and asdict(old),
                new=asdict(decision),
                reason="" if undoes else decision.reason, by="" if undoes else decision.by, undoes=undoes,
            )  # fmt: skip

    def hold(self, candidate: str, cause: str, why: str) -> None:
        """Keep a total from being final, for a reason that is no one item's. An empty ``why`` lifts it."""
        with self.writing():
            run = self.connection.execute
            if why:
                run("INSERT OR REPLACE INTO holds VALUES (?, ?, ?)", (candidate, cause, why))
            else:
                run("DELETE FROM holds WHERE candidate = ? AND cause = ?", (candidate, cause))
            self._revise(candidate)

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
        if prices := load_prices(self):
            scripts = {who: replace(script, prices=prices) for who, script in scripts.items()}
        return scripts

    def decisions(self, candidate: str | None = None) -> dict[str, dict[str, Decision]]:
        """The decisions in force, by candidate and item label."""
        where, only = _only(candidate)
        query = (
            "SELECT candidate, item, marks, read_as, reason, points, typed, working, made_by, note "
            f"FROM decisions WHERE id IN (SELECT max(id) FROM decisions {where} GROUP BY candidate, item)"
        )
        found: dict[str, dict[str, Decision]] = {}
        for who, label, marks, read_as, reason, points, typed, working, by, note in self.connection.execute(
            query, only
        ):
            if marks is not None or read_as:
                ticked = tuple(json.loads(points))
                decision = Decision(marks, read_as, reason, ticked, typed, unpacked(working), by, note)
                found.setdefault(who, {})[label] = decision
        return found

    def issued(self) -> dict[str, Issued]:
        """Return the marks that an earlier format last gave, for scripts that have no stored marks yet."""
        rows = self.connection.execute("SELECT candidate, marks FROM issued")
        return {who: {label: tuple(mark) for label, mark in json.loads(marks).items()} for who, marks in rows}

    def forget_issued(self) -> None:
        with self.writing():
            self.connection.execute("DELETE FROM issued")

    def revise_all(self, spared: Collection[str] = ()) -> None:
        """Note that something has changed on which the marks of every script but the ``spared`` depend."""
        self.connection.execute(
            "UPDATE revisions SET revision = revision + 1 "
            "WHERE candidate NOT IN (SELECT value FROM json_each(?))",
            (json.dumps(list(spared)),),
        )

    def _revise(self, candidate: str) -> None:
        self.connection.execute(
            "INSERT INTO revisions VALUES (?, 1, 0) ON CONFLICT DO UPDATE SET revision = revision + 1",
            (candidate,),
        )


def _only(candidate: str | None) -> tuple[str, tuple[str, ...]]:
    return ("", ()) if candidate is None else ("WHERE candidate = ?", (candidate,))
