"""Importing dropped files into a course's questions. The report waits with the files, for its page."""

from pathlib import Path

from filelock import FileLock
from pydantic import TypeAdapter, ValidationError

from quizgen.course.folder import Course
from quizgen.course.questions import put_aside, question_files
from quizgen.course.uploads import batch_files
from quizgen.errors import QuizgenError
from quizgen.files.atomic import write_whole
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
    """Put aside the questions that the batch made. Those that were there before it stay."""
    made = _made(report(course, batch))
    for name, path in question_files(course).items():
        if name in made:
            put_aside(course, path)
    _report_file(course, batch).unlink(missing_ok=True)


def _made(outcome: Outcome) -> set[str]:
    return {entry.template for entry in outcome.questions if entry.template and entry.is_new}


def _report_file(course: Course, batch: str) -> Path:
    return batch_files(course, batch)[0].parent.with_name("report.json")
