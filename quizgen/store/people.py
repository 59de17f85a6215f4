"""Who the people behind an exam's papers are, and the rule of anonymous marking.

Everything in an exam folder knows a candidate by the label in the register. While marking is anonymous, that
label is an exam number with no name, address or key to a course's student, so no page, command, file or event
has anything to give away. The rest is kept here, and is given out only for the student's own request and
for the class list. Lifting anonymity puts it into the labels.

People who have no paper yet, because the papers are unnamed, are also kept here.
"""

import json
from collections.abc import Mapping, Sequence
from contextvars import ContextVar
from dataclasses import asdict, dataclass, replace

from quizgen.assessment.candidate import Candidate
from quizgen.assessment.exam import Exam
from quizgen.files.database import Database
from quizgen.store.folder import Folder
from quizgen.store.register import TABLES, Register, Registration

_asking = ContextVar("asking", default="")


@dataclass(frozen=True, slots=True)
class Person:
    """Somebody in an exam's class, under their own ID and name."""

    student: str
    """The key of the course's student, or one of the folder's own."""
    details: Candidate
    paper: str = ""
    """The key of the register's row for the paper that is theirs, if they have one."""
    withdrawn: bool = False

    def label(self, anonymous: bool) -> Candidate:
        """Return what staff may know of them beside a script."""
        return self.details.anonymised() if anonymous else self.details


def is_anonymous(marks_db: Database) -> bool:
    """Say whether staff may know the candidates by their exam numbers alone."""
    return Register(marks_db).is_anonymous()


def set_asking_student(key: str) -> None:
    """Say which student's own request this thread is answering. A member of staff's has none."""
    _asking.set(key)


def disclosed(labels: Mapping[str, str], *, anonymous: bool) -> Mapping[str, str]:
    """Return as much of ``labels``, which are by student, as whoever is asking may know."""
    if not anonymous:
        return labels
    key = _asking.get()
    return {key: labels[key]} if key in labels else {}


def holders(register: Register) -> dict[str, str]:
    """Return the label of each student's paper, by their key. Pass it through ``disclosed``."""
    labels = {row.candidate.key: row.candidate.id for row in register.everyone() if not row.withdrawn}
    return {
        person.student: labels[person.paper] for person in people(register.database) if person.paper in labels
    }


def people(marks_db: Database) -> list[Person]:
    """Return the class, the withdrawn too: those who have a paper in its order, and then the rest."""
    return _people(Register(marks_db).everyone(), _kept(marks_db))


def people_of(folder: Folder, exam: Exam) -> list[Person]:
    """Return the class of an exam whose database may be behind it, or not made yet. Nothing is written."""
    with folder.register() as register:
        rows, kept = (register.everyone(), _kept(register.database)) if register else ([], [])
    listed = {row.candidate.key for row in rows}
    for who, entry in exam.everyone().items():
        if exam.student_of(who) == who and entry.candidate.key not in listed:
            rows.append(Registration(entry.candidate, who in exam.withdrawn, ""))
    return _people(rows, kept)


def _kept(marks_db: Database) -> list[Person]:
    marks_db.using(TABLES)
    stored = sorted(marks_db.rows("rowid, student, json(details), paper, withdrawn", "FROM people"))
    return [Person(key, Candidate(**details), paper, bool(out)) for _, key, details, paper, out in stored]


def _people(rows: Sequence[Registration], kept: Sequence[Person]) -> list[Person]:
    sealed = {person.paper: person for person in kept if person.paper}
    waiting = [person for person in kept if not person.paper]
    # A command that was killed may have drawn one of these a paper, and not said so.
    by_label = {name: one for one in waiting for name in (one.details.id, one.details.number)}
    found = []
    for row in (row for row in rows if not row.candidate.unnamed):
        label = row.candidate
        student, details = row.student or label.key, replace(label, key="", paper="")
        if person := sealed.get(label.key) or by_label.get(label.id):
            student, details = person.student, _unsealed(details, person.details)
        found.append(Person(student, details, label.key, row.withdrawn))
    placed = {person.student for person in found}
    return found + [person for person in waiting if person.student not in placed]


def candidate_numbers(marks_db: Database) -> list[str]:
    """Return what each of the class writes on an unnamed paper: their exam number, or else their ID."""
    return [person.details.number for person in people(marks_db) if not person.withdrawn]


def keep_people(marks_db: Database, everyone: Sequence[Person]) -> None:
    """Store what the register's labels leave out, and link papers to students where that may be known."""
    register = Register(marks_db)
    with marks_db.writing():
        anonymous, run = register.is_anonymous(), marks_db.using(TABLES).execute
        run("DELETE FROM people")
        for person in everyone:
            if anonymous or not person.paper:
                details = json.dumps(asdict(replace(person.details, key="")))
                run(
                    "INSERT INTO people VALUES (?, ?, ?, ?)",
                    (person.student, details, person.paper, person.withdrawn),
                )
        students = {} if anonymous else {person.paper: person.student for person in everyone}
        wanted = {row: students.get(row.candidate.key, "") for row in register.everyone()}
        register.link({row.candidate.key: key for row, key in wanted.items() if row.student != key})


def labels_for(register: Register, everyone: Sequence[Person]) -> list[Registration]:
    """Return the register's rows as they should be for these people. A paper that is nobody's is unnamed."""
    anonymous = register.is_anonymous()
    by_paper = {person.paper: person for person in everyone}
    taken = {person.label(anonymous).id for person in everyone}
    wanted = []
    for row in register.everyone():
        was = row.candidate
        if person := by_paper.get(was.key):
            label = replace(person.label(anonymous), key=was.key, paper=was.paper)
            wanted.append(replace(row, candidate=label, withdrawn=person.withdrawn))
            continue
        name = printed = was.paper or was.id
        while name in taken:
            name += "-unused"
        taken.add(name)
        label = Candidate(name, key=was.key, large_print=was.large_print, paper=printed, unnamed=True)
        wanted.append(replace(row, candidate=label, withdrawn=row.withdrawn and was.unnamed))
    return wanted


def _unsealed(label: Candidate, kept: Candidate) -> Candidate:
    """Return a person's details from their anonymous label, which is the home of all that it shows."""
    named = replace(label, name=kept.name, email=kept.email)
    is_numbered = kept.exam_number and not label.exam_number
    return replace(named, id=kept.id, exam_number=label.id) if is_numbered else named
