"""Exam numbers, which stand for students while marking is anonymous."""

import secrets
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from quizgen.course.students import Student, everyone, put_students, students
from quizgen.files.database import Database
from quizgen.files.tables.spreadsheets import write_table
from quizgen.store.events import record

_WEIGHTS = (3, 7, 9, 3, 7)
"""None shares a factor with ten, so a change to any one digit changes the last."""


def allot_exam_numbers(database: Database, wanted: Iterable[Student]) -> list[Student]:
    """Give a random number to each of these students who has none, and return them all as they now are."""
    with database.writing():
        known = {student.key: student for student in everyone(database).values()}
        taken = {name for student in known.values() for name in (student.id, student.exam_number)}
        numbered = []
        for student in (known[student.key] for student in wanted):
            while not student.exam_number:
                if (number := _random_number()) not in taken:
                    taken.add(number)
                    student = replace(student, exam_number=number)
            numbered.append(student)
        put_students(database, (student.as_candidate() for student in numbered))
    return numbered


def write_exam_numbers(database: Database, path: Path) -> None:
    """Write who has which number, for a mail merge. It is the key to every script, so that is recorded."""
    rows = [(one.id, one.name, one.email, one.exam_number) for one in students(database).values()]
    write_table(path, ("id", "name", "email", "exam number"), rows, private=True)
    record(database, "anonymity", new="listed")


def _random_number() -> str:
    """Return six digits, the last a check, so that one misread digit never names another student."""
    digits = str(10_000 + secrets.randbelow(90_000))
    return digits + str(sum(int(digit) * weight for digit, weight in zip(digits, _WEIGHTS, strict=True)) % 10)
