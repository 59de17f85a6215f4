"""Exam numbers, which stand for students while marking is anonymous."""

import secrets
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from quizgen.course.assessments import Assessment, assessments
from quizgen.course.folder import Course
from quizgen.course.students import Student, everyone, put_students, students
from quizgen.errors import QuizgenError
from quizgen.files.database import Database
from quizgen.files.tables.spreadsheets import write_table
from quizgen.store.events import record
from quizgen.store.marks_db import MarksDb, open_marks_db
from quizgen.store.people import is_anonymous, people

_WEIGHTS = (3, 7, 9, 3, 7)
"""None shares a factor with ten, so a change to any one digit changes the last."""


def allot_exam_numbers(
    database: Database, wanted: Iterable[Student], *, afresh: bool = False
) -> list[Student]:
    """Give a random number to each of these students who has none, or to all ``afresh``, and return them."""
    with database.writing():
        known = {student.key: student for student in everyone(database).values()}
        taken = {name for student in known.values() for name in (student.id, student.exam_number)}
        numbered = []
        for student in (known[student.key] for student in wanted):
            student = replace(student, exam_number="") if afresh else student
            while not student.exam_number:
                if (number := _random_number()) not in taken:
                    taken.add(number)
                    student = replace(student, exam_number=number)
            numbered.append(student)
        put_students(database, (student.as_candidate() for student in numbered))
    return numbered


def with_known_numbers(course: Course, assessment: Assessment) -> list[Student]:
    """Return the candidates of an anonymous exam, still to be sat, whose numbers another has given away."""
    with open_marks_db(assessment.folder) as marks_db:
        if not follows_new_numbers(marks_db) or not is_anonymous(marks_db):
            return []
        numbers = {one.details.exam_number: one.student for one in people(marks_db) if not one.withdrawn}
    with course.database() as database:
        others = [other for other in assessments(course, database).values() if other.is_made]
        by_key = {student.key: student for student in students(database).values()}
    known: set[str] = set()
    for other in others:
        with suppress(QuizgenError), open_marks_db(other.folder) as marks_db:
            if not (is_anonymous(marks_db) or follows_new_numbers(marks_db)):
                known |= {person.details.exam_number for person in people(marks_db)}
    return [by_key[key] for number, key in numbers.items() if number and number in known and key in by_key]


def follows_new_numbers(marks_db: MarksDb) -> bool:
    """Say whether an exam takes up a student's new exam number. Once it has been sat, it keeps the old."""
    return not marks_db.connection.execute("SELECT 1 FROM answers").fetchone()


def write_exam_numbers(database: Database, path: Path) -> None:
    """Write who has which number, for a mail merge. It is the key to every script, so that is recorded."""
    rows = [(one.id, one.name, one.email, one.exam_number) for one in students(database).values()]
    write_table(path, ("id", "name", "email", "exam number"), rows, private=True)
    record(database, "anonymity", new="listed")


def _random_number() -> str:
    """Return six digits, the last a check, so that one misread digit never names another student."""
    digits = str(10_000 + secrets.randbelow(90_000))
    return digits + str(sum(int(digit) * weight for digit, weight in zip(digits, _WEIGHTS, strict=True)) % 10)
