"""Recording a student's circumstances in an assessment, a column of marks, or the whole course."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import get_args

from quizgen.assessment.adjustments import Circumstance, CircumstanceKind, read_percentage
from quizgen.course.assessments import Assessment, assessments
from quizgen.course.board.scheme_file import load_scheme
from quizgen.course.site import CourseSite
from quizgen.course.students import Student, students
from quizgen.errors import QuizgenError, suggest
from quizgen.files.database import Database
from quizgen.store.circumstances import lift_circumstance, load_circumstances, put_circumstance
from quizgen.store.events import record
from quizgen.store.people import is_anonymous

LONGEST_REASON = 500


@dataclass(frozen=True, slots=True)
class Subject:
    """What a circumstance is about."""

    name: str
    """It is empty for the whole course."""
    title: str
    assessment: Assessment | None = None

    @property
    def about(self) -> str:
        return "" if self.assessment else self.name


@dataclass(frozen=True, slots=True)
class Case:
    student: Student
    subject: Subject
    circumstance: Circumstance


def subjects(site: CourseSite) -> dict[str, Subject]:
    with site.course.database() as database:
        every = assessments(site.course, database).values()
    found = [
        Subject(assessment.name, assessment.title, assessment) for assessment in every if assessment.is_made
    ]
    with suppress(QuizgenError):
        if scheme := load_scheme(site.course):
            found += [Subject(name, name) for name in scheme.columns]
    return {subject.name: subject for subject in (*found, Subject("", "The whole course"))}


def find_subject(site: CourseSite, name: str) -> Subject:
    if name not in (known := subjects(site)):
        raise QuizgenError(
            f"The course has no assessment '{name[:60]}'. {suggest(name, filter(None, known))}"
        )
    return known[name]


def find_student(site: CourseSite, who: str) -> Student:
    with site.course.database() as database:
        people = students(database)
    if who not in people:
        raise QuizgenError(f"There is no student '{who[:60]}' in the class. {suggest(who, people)}")
    return people[who]


def read_circumstance(kind: str, amount: str, reason: str) -> Circumstance:
    chosen, reason = read_kind(kind), " ".join(reason.split())
    if not 0 < len(reason) <= LONGEST_REASON:
        raise QuizgenError(f"Give a reason, of at most {LONGEST_REASON} characters.")
    if chosen == "penalised":
        return Circumstance(chosen, reason, read_percentage(amount, "the penalty, in percentage points,"))
    if chosen == "capped":
        return Circumstance(chosen, reason, read_percentage(amount, "the cap, in per cent,"))
    return Circumstance(chosen, reason)


def read_kind(kind: str) -> CircumstanceKind:
    kinds: tuple[CircumstanceKind, ...] = get_args(CircumstanceKind)
    if kind not in kinds:
        raise QuizgenError("Say whether the student is excused, deferred, penalised or capped.")
    return kinds[kinds.index(kind)]


def cases(site: CourseSite, people: Sequence[Student]) -> list[Case]:
    """Return the circumstances of these students, in their order. A folder that cannot be read has none."""
    found = []
    for subject in subjects(site).values():
        store = site.served(subject.assessment).reading() if subject.assessment else site.course.database()
        with suppress(QuizgenError), store as database:
            found.append((subject, load_circumstances(database, subject.about)))
    return [
        Case(student, subject, circumstance)
        for student in people
        for subject, by_key in found
        for circumstance in by_key.get(student.key, ())
    ]


def held(site: CourseSite, student: Student, subject: Subject) -> list[Circumstance]:
    return [case.circumstance for case in cases(site, [student]) if case.subject.name == subject.name]


def record_case(site: CourseSite, case: Case) -> None:
    student, given = case.student, case.circumstance
    with _writing(site, case.subject) as (store, log, item):
        if put_circumstance(store, student.key, given, case.subject.about):
            record(
                log, "circumstance", candidate=student.id, item=item, new=_plain(given), reason=given.reason
            )


def lift_case(site: CourseSite, student: Student, subject: Subject, kind: CircumstanceKind) -> None:
    with _writing(site, subject) as (store, log, item):
        if lifted := lift_circumstance(store, student.key, kind, subject.about):
            record(log, "circumstance", candidate=student.id, item=item, old=_plain(lifted))


def _plain(circumstance: Circumstance) -> dict[str, str]:
    return {"kind": circumstance.kind, "amount": str(circumstance.amount)}


@contextmanager
def _writing(site: CourseSite, subject: Subject) -> Iterator[tuple[Database, Database, str]]:
    """Yield where a circumstance is stored, the history that lists it, and its subject's name there.

    An exam that is being marked anonymously must hold no ID, so the course's history lists its changes.
    """
    served = site.served(subject.assessment) if subject.assessment else None
    with site.writing() as database:
        if served is None:
            yield database, database, subject.name
            return
        with served.writing() as marks_db:
            yield (marks_db, database, subject.title) if is_anonymous(marks_db) else (marks_db, marks_db, "")
