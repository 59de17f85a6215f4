"""The register in ``marks.db``: who the exam's candidates are now, and which attempts it has papers for.

``exam.json`` knows each candidate by a permanent key, with the ID that they had when it was written. Their
ID, name and withdrawal are labels that live here, so correcting one rewrites no paper and marks nothing
again. The list of attempts lets results be given without reading ``exam.json`` at all.
"""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from quizgen.assessment import stored
from quizgen.assessment.attempt import attempt_id
from quizgen.assessment.candidate import Candidate
from quizgen.assessment.exam import CandidatePaper, Exam
from quizgen.errors import QuizgenError
from quizgen.files.database import Database, Tables, rename_rows
from quizgen.files.names import Stems
from quizgen.store.events import record

TABLES = Tables(
    "register",
    (
        "CREATE TABLE register (name TEXT PRIMARY KEY, value NOT NULL)",
        """CREATE TABLE candidates (
            key TEXT PRIMARY KEY, student TEXT NOT NULL, candidate TEXT NOT NULL UNIQUE, name TEXT NOT NULL,
            email TEXT NOT NULL, participant TEXT NOT NULL, withdrawn INTEGER NOT NULL)""",
        """CREATE TABLE attempts (
            candidate TEXT PRIMARY KEY, key TEXT NOT NULL, number INTEGER NOT NULL, stem TEXT NOT NULL,
            out_of REAL NOT NULL, paper TEXT NOT NULL, UNIQUE (key, number))""",
        "CREATE TABLE renamings (number INTEGER PRIMARY KEY, renaming TEXT NOT NULL)",
    ),
)


@dataclass(frozen=True, slots=True)
class Registration:
    candidate: Candidate
    withdrawn: bool
    student: str
    """The key of the course's student who this is."""


class Register:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._run = database.using(TABLES).execute

    def everyone(self) -> list[Registration]:
        """Return the candidates, the withdrawn too, in the order in which they joined."""
        columns = "rowid, student, withdrawn, candidate, name, email, participant, key"
        rows = sorted(self._database.rows(columns, "FROM candidates"))
        return [Registration(Candidate(*labels), bool(out), student) for _, student, out, *labels in rows]

    def revision(self) -> int:
        """Return a number that changes whenever a label does."""
        return int(self._get("revision") or 0)

    def exam_digest(self) -> str:
        """Return the digest of the ``exam.json`` that the attempts were listed from."""
        return self._get("exam")

    def documents_are_stale(self) -> bool:
        """Say whether the class has changed since the files that list or join its papers were made."""
        return bool(self._get("documents stale"))

    def set_documents_stale(self, stale: bool) -> None:
        with self._database.writing():
            self._set("documents stale", "yes" if stale else "")

    def list_papers(self, exam: Exam, digest: str) -> None:
        """Bring the attempts into line with an ``exam.json``. A candidate who is known keeps their labels."""
        papers = stored.paper_digests(exam, exam.everyone())
        with self._database.writing():
            self._expect_same_exam(exam)
            labels = dict(self._run("SELECT key, candidate FROM candidates"))
            stems = {(key, number): stem for key, number, stem in self._attempts("key, number, stem")}
            present = {_key(exam, entry) for entry in exam.everyone().values()}
            for key in labels.keys() - present:
                self._run("DELETE FROM candidates WHERE key = ?", (key,))
            self._run("DELETE FROM attempts")
            for who, entry in exam.everyone().items():
                key, (student, number) = _key(exam, entry), exam.attempt_of(who)
                if number == 1 and key not in labels:
                    self._add(replace(entry.candidate, key=key), who in exam.withdrawn)
                label, stem = (
                    attempt_id(labels.get(key, student), number),
                    stems.get((key, number), entry.stem),
                )
                row = (label, key, number, stem, entry.out_of(exam.paper), papers[who])
                self._run("INSERT INTO attempts VALUES (?, ?, ?, ?, ?, ?)", row)
            if not labels:
                rows = [(json.dumps(dict(renaming)),) for renaming in exam.renames]
                self._database.connection.executemany("INSERT INTO renamings VALUES (NULL, ?)", rows)
            elif present - labels.keys():
                self.set_documents_stale(True)
            self._set("exam", digest)
            self._set("seed", stored.digest(exam.seed))
            self._set("revision", str(self.revision() + 1))

    def labelled(self, exam: Exam) -> Exam:
        """Return the exam with its candidates as they are now."""
        if not self.exam_digest():
            return exam
        self._expect_same_exam(exam)
        known = {row.candidate.key: row for row in self.everyone()}
        stems = {(key, number): stem for key, number, stem in self._attempts("key, number, stem")}
        place = {key: number for number, key in enumerate(known)}
        entries: dict[str, CandidatePaper] = {}
        withdrawn: dict[str, CandidatePaper] = {}
        in_order = sorted(
            exam.everyone().items(), key=lambda pair: place.get(_key(exam, pair[1]), len(place))
        )
        for who, entry in in_order:
            key, number, out = _key(exam, entry), exam.attempt_of(who)[1], who in exam.withdrawn
            if row := known.get(key):
                later = Candidate(attempt_id(row.candidate.id, number), key=key)
                candidate, out = row.candidate if number == 1 else later, row.withdrawn
                entry = CandidatePaper(candidate, stems.get((key, number), entry.stem), entry.questions)
            (withdrawn if out else entries)[entry.candidate.id] = entry
        renamings = self._run("SELECT renaming FROM renamings ORDER BY number")
        renames = tuple(json.loads(renaming) for (renaming,) in renamings)
        return replace(exam, entries=entries, withdrawn=withdrawn, renames=renames)

    def stems(self, key: str) -> list[str]:
        """Return the names of a candidate's files, one for each attempt."""
        return [stem for (stem,) in self._run("SELECT stem FROM attempts WHERE key = ?", (key,))]

    def link(self, students: Mapping[str, str]) -> None:
        """Say which of the course's students each candidate is. Both are given by their keys."""
        with self._database.writing():
            for key, student in students.items():
                self._run("UPDATE candidates SET student = ? WHERE key = ?", (student, key))
            self._set("revision", str(self.revision() + 1))

    def relabel(self, wanted: Sequence[Registration]) -> None:
        """Change these candidates' labels together. Their answers, marks and times go with them.

        Hold the folder's lock, so that no command is writing under the old IDs.
        """
        with self._database.writing():
            known = {row.candidate.key: row for row in self.everyone()}
            changes = [(known[row.candidate.key], row) for row in wanted if known[row.candidate.key] != row]
            if not changes:
                return
            after = (known | {row.candidate.key: row for row in wanted}).values()
            _expect_sound(list(after))
            self._rename({new.candidate.key: new.candidate.id for _, new in changes})
            for old, new in changes:
                who = new.candidate
                change = (
                    "UPDATE candidates SET name = ?, email = ?, participant = ?, withdrawn = ? WHERE key = ?"
                )
                self._run(change, (who.name, who.email, who.participant, new.withdrawn, who.key))
                record(self._database, "student", candidate=who.id, old=_labels(old), new=_labels(new))
            self.set_documents_stale(True)
            self._set("revision", str(self.revision() + 1))

    def _rename(self, new_ids: Mapping[str, str]) -> None:
        attempts = self._attempts("candidate, key, number, stem")
        renaming = {
            old: attempt_id(new_ids[key], number) for old, key, number, _ in attempts if key in new_ids
        }
        if not (renaming := {old: new for old, new in renaming.items() if old != new}):
            return
        rename_rows(self._database, renaming)
        stems = Stems(tuple(stem for label, _, _, stem in attempts if label not in renaming))
        for new in renaming.values():
            self._run("UPDATE attempts SET stem = ? WHERE candidate = ?", (stems.claim(new), new))
        self._run("INSERT INTO renamings VALUES (NULL, ?)", (json.dumps(renaming),))

    def _add(self, who: Candidate, withdrawn: bool) -> None:
        if self._run("SELECT 1 FROM candidates WHERE candidate = ?", (who.id,)).fetchone():
            raise QuizgenError(
                f"exam.json and marks.db give the ID {who.id} to different candidates, so one of them "
                "is older. Restore both from the same backup."
            )
        row = (who.key, who.key, who.id, who.name, who.email, who.participant, withdrawn)
        self._run("INSERT INTO candidates VALUES (?, ?, ?, ?, ?, ?, ?)", row)

    def _expect_same_exam(self, exam: Exam) -> None:
        if self._get("seed") not in ("", stored.digest(exam.seed)):
            path = self._run("PRAGMA database_list").fetchone()[2]
            raise QuizgenError(
                f"{path}: belongs to another exam than the exam.json beside it. Restore both from one backup."
            )

    def _attempts(self, columns: str) -> list[list[Any]]:
        return self._database.rows(columns, "FROM attempts")

    def _get(self, name: str) -> str:
        row = self._run("SELECT value FROM register WHERE name = ?", (name,)).fetchone()
        return str(row[0]) if row else ""

    def _set(self, name: str, value: str) -> None:
        self._run("INSERT OR REPLACE INTO register VALUES (?, ?)", (name, value))


def _key(exam: Exam, entry: CandidatePaper) -> str:
    return entry.candidate.key or exam.student_of(entry.candidate.id)


def _labels(row: Registration) -> dict[str, object]:
    who = row.candidate
    return {"id": who.id, "name": who.name, "email": who.email, "withdrawn": row.withdrawn}


def _expect_sound(everyone: Sequence[Registration]) -> None:
    ids = Counter(row.candidate.id for row in everyone)
    for who in (who for who, holders in ids.items() if holders > 1):
        raise QuizgenError(f"Another candidate in this exam has the ID {who}. Correct theirs first.")
    if all(row.withdrawn for row in everyone):
        raise QuizgenError("An exam needs a candidate, so they cannot all be withdrawn.")
