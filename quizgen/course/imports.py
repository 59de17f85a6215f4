"""Importing dropped files into a course's questions. The report waits with the files, for its page."""

import re
from pathlib import Path

from filelock import FileLock
from pydantic import TypeAdapter, ValidationError

from quizgen.course.folder import Course
from quizgen.course.questions import put_aside, question_files
from quizgen.course.uploads import batch_files
from quizgen.errors import QuizgenError
from quizgen.files.atomic import write_whole
from quizgen.importing.pictures import FOLDER
from quizgen.importing.run import Outcome, import_files
from quizgen.question.loading.bank import Bank

_REPORT = TypeAdapter(Outcome)


def import_batch(course: Course, batch: str, bank: Bank, decimal_mark: str | None) -> None:
    """Import the batch. If it is imported again, what it made the first time still counts as new."""
    files = batch_files(course, batch)
    with FileLock(course.incoming / ".import.lock"):
        made = _made(report(course, batch)) if _report_file(course, batch).exists() else set()
        outcome = import_files(files, course.questions, taken=bank.templates, decimal_mark=decimal_mark)
        for entry in outcome.questions:
            entry.is_new |= entry.template in made
        write_whole(_report_file(course, batch), _REPORT.dump_json(outcome), durable=False)


def report(course: Course, batch: str) -> Outcome:
    try:
        return _REPORT.validate_json(_report_file(course, batch).read_bytes())
    except (OSError, ValidationError) as error:
        raise QuizgenError("That import's report is no longer here. Drop the file again.") from error


def undo_import(course: Course, batch: str) -> None:
    """Put aside the questions that the batch made, and the pictures that only they use."""
    made, pictures = _made(report(course, batch)), set()
    for name, path in question_files(course).items():
        if name in made:
            pictures |= _pictures_in(path)
            put_aside(course, path)
    users = (
        *course.questions.rglob("*.md"),
        *course.questions.rglob("*.py"),
        *course.assessments.glob("*/*.toml"),
    )
    for name in pictures.difference(*(_pictures_in(path) for path in users if pictures and path.is_file())):
        if (picture := course.questions / FOLDER / name).is_file():
            put_aside(course, picture)
    _report_file(course, batch).unlink(missing_ok=True)


def _pictures_in(file: Path) -> set[str]:
    """The imported pictures that a file names. Each ends in a digest, which a lecturer's own does not."""
    return set(
        re.findall(r"[a-z0-9-]{1,30}-[0-9a-f]{10}\.(?:png|jpg|svg)", file.read_text("utf-8", "replace"))
    )


def _made(outcome: Outcome) -> set[str]:
    return {entry.template for entry in outcome.questions if entry.template and entry.is_new}


def _report_file(course: Course, batch: str) -> Path:
    return batch_files(course, batch)[0].parent.with_name("report.json")
