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
        "ALTER TABLE candidates ADD COLUMN details TEXT NOT NULL DEFAULT '{}'",
        """CREATE TABLE people (
            student TEXT PRIMARY KEY, details TEXT NOT NULL, paper TEXT NOT NULL,
            withdrawn INTEGER NOT NULL)""",
    ),
)


@dataclass(frozen=True, slots=True)
class Registration:
    candidate: Candidate
    withdrawn: bool
    student: str
    """The key of the course's student who this is. It is empty if the paper is unnamed or anonymous."""


class Register:
    def __init__(self, database: Database) -> None:
        self.database = database
        self._run = database.using(TABLES).execute

    def everyone(self) -> list[Registration]:
        """Return the candidates, the withdrawn too, in the order in which they joined."""
        columns = "rowid, student, withdrawn, json(details), candidate, name, email, participant, key"
        rows = sorted(self.database.rows(columns, "FROM candidates"))
        return [
            Registration(Candidate(*labels, **details), bool(out), student)
            for _, student, out, details, *labels in rows
        ]

    def is_anonymous(self) -> bool:
        """Say whether staff may know the candidates by their exam numbers alone."""
        return self._get("anonymity") == "kept"

    def is_elaborate(self) -> bool:
        """Say whether there is more to it than a named paper for each of the class."""
        details = self._run("SELECT 1 FROM candidates WHERE details != '{}'").fetchone()
        return bool(details or self._get("anonymity"))

    def note_lifted(self) -> None:
        self._set("anonymity", "lifted")
        self._set("revision", str(self.revision() + 1))

    def note_restored(self, revision: int) -> None:
        """Have a server read the labels again, whichever ``revision`` it knew, and the documents remade."""
        with self.database.writing():
            self._set("revision", str(max(revision, self.revision()) + 1))
            self.set_documents_stale(True)

    def revision(self) -> int:
        """Return a number that changes whenever a label does."""
        return int(self._get("revision") or 0)

    def exam_digest(self) -> str:
        """Return the digest of the ``exam.json`` that the attempts were listed from."""
        return self._get("exam")

    def documents_are_stale(self) -> bool:
        """Say whether the class has changed since the files that list or join its papers were made."""
        return bool(self._get("documents stale"))

    def printing_is_stale(self) -> bool:
        """Say whether that change bears on what is printed, which matching and lifting do not."""
        return self._get("documents stale") == "yes"

    def set_documents_stale(self, stale: bool, *, printing: bool = True) -> None:
        with self.database.writing():
            what = "yes" if printing or self.printing_is_stale() else "lists"
            self._set("documents stale", what if stale else "")

    def list_papers(self, exam: Exam, digest: str) -> None:
        """Bring the attempts into line with an ``exam.json``. A candidate who is known keeps their labels."""
        papers = stored.paper_digests(exam, exam.everyone())
        with self.database.writing():
            self._expect_same_exam(exam)
            if exam.paper.anonymous and not self._get("anonymity"):
                self._set("anonymity", "lifted" if exam.lifted else "kept")
            labels = dict(self._run("SELECT key, candidate FROM candidates"))
            stems = {(key, number): stem for key, number, stem in self._attempts("key, number, stem")}
            present = {_key(exam, entry) for entry in exam.everyone().values()}
            for key in labels.keys() - present:
                self._run("DELETE FROM candidates WHERE key = ?", (key,))
            self._run("DELETE FROM attempts")
            for who, entry in exam.everyone().items():
                key, (student, number) = _key(exam, entry), exam.attempt_of(who)
                if number == 1 and key not in labels:
                    self._add(replace(entry.candidate, key=key), who in exam.withdrawn, exam.is_anonymous)
                label, stem = (
                    attempt_id(labels.get(key, student), number),
                    stems.get((key, number), entry.stem),
                )
                row = (label, key, number, stem, entry.out_of(exam.paper), papers[who])
                self._run("INSERT INTO attempts VALUES (?, ?, ?, ?, ?, ?)", row)
            if not labels:
                rows = [(json.dumps(dict(renaming)),) for renaming in exam.renames]
                self.database.connection.executemany("INSERT INTO renamings VALUES (NULL, ?)", rows)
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
        lifted = self._get("anonymity") == "lifted"
        return replace(exam, entries=entries, withdrawn=withdrawn, renames=renames, lifted=lifted)

    def stems(self, key: str) -> list[str]:
        """Return the names of a candidate's files, one for each attempt."""
        return [stem for (stem,) in self._run("SELECT stem FROM attempts WHERE key = ?", (key,))]

    def misnamed_files(self) -> dict[str, str]:
        """Return the stems that a matching or a lifting has left behind, each with its right one."""
        if not self._get("files misnamed"):
            return {}
        attempts = self._attempts("candidate, stem")
        moved = {label: stem for label, stem in attempts if _plain(stem) != _plain(Stems().claim(label))}
        stems = Stems(tuple(stem for label, stem in attempts if label not in moved))
        return {stem: stems.claim(label) for label, stem in moved.items()}

    def rename_files(self, stems: Mapping[str, str]) -> None:
        with self.database.writing():
            for label, stem in self._attempts("candidate, stem"):
                if stem in stems:
                    self._run("UPDATE attempts SET stem = ? WHERE candidate = ?", (stems[stem], label))
            self._set("files misnamed", "")
            self._set("revision", str(self.revision() + 1))

    def link(self, students: Mapping[str, str]) -> None:
        """Say which of the course's students each candidate is. Both are given by their keys."""
        with self.database.writing():
            for key, student in students.items():
                self._run("UPDATE candidates SET student = ? WHERE key = ?", (student, key))
            self._set("revision", str(self.revision() + 1))

    def relabel(
        self,
        wanted: Sequence[Registration],
        *,
        as_printed: bool = False,
        aliases: Mapping[str, str] | None = None,
    ) -> None:
        """Change these candidates' labels together. Their answers, marks and times go with them.

        Hold the folder's lock, so that no command is writing under the old IDs. With ``as_printed``, the
        papers and their files stay as they are, and it is for the caller to record why the labels changed.

        An old ID goes on finding its candidate. Where papers change hands it must not, and the ``aliases``
        take its place.
        """
        with self.database.writing():
            known = {row.candidate.key: row for row in self.everyone()}
            pairs = ((known[row.candidate.key], row) for row in wanted)
            changes = [(old, new) for old, new in pairs if old != replace(new, student=old.student)]
            if not changes:
                return
            after = (known | {row.candidate.key: row for row in wanted}).values()
            _expect_sound(list(after))
            self._rename({new.candidate.key: new.candidate.id for _, new in changes}, as_printed, aliases)
            for old, new in changes:
                who = new.candidate
                self._run(
                    "UPDATE candidates SET name = ?, email = ?, participant = ?, withdrawn = ?, details = ? "
                    "WHERE key = ?",
                    (who.name, who.email, who.participant, new.withdrawn, json.dumps(who.details()), who.key),
                )
                if not as_printed and _labels(old) != _labels(new):
                    record(self.database, "student", candidate=who.id, old=_labels(old), new=_labels(new))
            self.set_documents_stale(True, printing=not as_printed)
            self._set("revision", str(self.revision() + 1))

    def _rename(
        self, new_ids: Mapping[str, str], keep_stems: bool, aliases: Mapping[str, str] | None
    ) -> None:
        attempts = self._attempts("candidate, key, number, stem")
        renaming = {
            old: attempt_id(new_ids[key], number) for old, key, number, _ in attempts if key in new_ids
        }
        if not (renaming := {old: new for old, new in renaming.items() if old != new}):
            return
        rename_rows(self.database, renaming)
        if keep_stems:
            self._set("files misnamed", "yes")
        stems = Stems(tuple(stem for label, _, _, stem in attempts if label not in renaming))
        for new in () if keep_stems else renaming.values():
            self._run("UPDATE attempts SET stem = ? WHERE candidate = ?", (stems.claim(new), new))
        if former := renaming if aliases is None else aliases:
            self._run("INSERT INTO renamings VALUES (NULL, ?)", (json.dumps(former),))

    def _add(self, who: Candidate, withdrawn: bool, anonymous: bool) -> None:
        if self._run("SELECT 1 FROM candidates WHERE candidate = ?", (who.id,)).fetchone():
            raise QuizgenError(
                f"exam.json and marks.db give the ID {who.id} to different candidates, so one of them "
                "is older. Restore both from the same backup."
            )
        student = "" if anonymous or who.unnamed else who.key
        row = (who.key, student, who.id, who.name, who.email, who.participant, withdrawn)
        self._run("INSERT INTO candidates VALUES (?, ?, ?, ?, ?, ?, ?, ?)", (*row, json.dumps(who.details())))

    def _expect_same_exam(self, exam: Exam) -> None:
        if self._get("seed") not in ("", stored.digest(exam.seed)):
            path = self._run("PRAGMA database_list").fetchone()[2]
            raise QuizgenError(
                f"{path}: belongs to another exam than the exam.json beside it. Restore both from one backup."
            )

    def _attempts(self, columns: str) -> list[list[Any]]:
        return self.database.rows(columns, "FROM attempts")

    def _get(self, name: str) -> str:
        row = self._run("SELECT value FROM register WHERE name = ?", (name,)).fetchone()
        return str(row[0]) if row else ""

    def _set(self, name: str, value: str) -> None:
        self._run("INSERT OR REPLACE INTO register VALUES (?, ?)", (name, value))


def _key(exam: Exam, entry: CandidatePaper) -> str:
    return entry.candidate.key or exam.student_of(entry.candidate.id)


def _labels(row: Registration) -> dict[str, object]:
    who = row.candidate
    details = {name: value for name, value in who.details().items() if name != "exam_number"}
    return {"id": who.id, "name": who.name, "email": who.email, "withdrawn": row.withdrawn} | details


def _plain(stem: str) -> str:
    """Return a stem without the hash that keeps it apart from others."""
    return stem.partition("~")[0]


def _expect_sound(everyone: Sequence[Registration]) -> None:
    ids = Counter(row.candidate.id for row in everyone)
    for who in (who for who, holders in ids.items() if holders > 1):
        raise QuizgenError(f"Another candidate in this exam has the ID {who}. Correct theirs first.")
    if all(row.withdrawn for row in everyone):
        raise QuizgenError("An exam needs a candidate, so they cannot all be withdrawn.")
