"""Which form an exam's feedback PDFs were written in, and whether they still show its marks."""

from collections.abc import Iterable

from quizgen.assessment.exam import Exam
from quizgen.course.assessments import Assessment
from quizgen.course.folder import Course, save_setting, setting
from quizgen.course.job_queue import enqueue, last_done
from quizgen.files.database import Database
from quizgen.marking.results import ScriptMarks
from quizgen.store.work import fingerprint


def note_feedback(
    database: Database, assessment: Assessment, exam: Exam, marks: Iterable[ScriptMarks], working: str
) -> None:
    with database.writing():
        save_setting(database, f"feedback {assessment.name}", _digest(exam, marks))
        save_setting(database, f"feedback-form {assessment.name}", working)


def forget_feedback(database: Database, assessment: Assessment) -> None:
    """Stop offering the PDFs, since the folder is about to hold two forms of them."""
    save_setting(database, f"feedback {assessment.name}", "")


def write_feedback_again(course: Course, assessment: Assessment) -> None:
    """Have the feedback PDFs follow the class, in the form in which they were last written."""
    with course.database() as database:
        if written := last_done(database, assessment.name, "feedback"):
            enqueue(database, "feedback", assessment.name, **written.options)


def feedback_form(database: Database, assessment: Assessment) -> str:
    """Return the ``working`` that the PDFs were written with, or nothing if that is not known."""
    return setting(database, f"feedback-form {assessment.name}") or ""


def is_feedback_current(
    database: Database, assessment: Assessment, exam: Exam, marks: Iterable[ScriptMarks]
) -> bool:
    """Say whether every script has its PDF, and those show the marks as they are now."""
    marks = list(marks)
    files = (assessment.folder.document("feedback", exam.entries[script.candidate]) for script in marks)
    is_same = setting(database, f"feedback {assessment.name}") == _digest(exam, marks)
    return is_same and all(file.exists() for file in files)


def _digest(exam: Exam, marks: Iterable[ScriptMarks]) -> str:
    marks = list(marks)
    shown = sorted(
        (
            exam.entries[each.candidate].candidate.described(),
            mark.item,
            mark.typed,
            float(mark.marks),
            float(mark.max),
            mark.reason,
            mark.slip,
            mark.mistake.comment if mark.mistake else "",
        )
        for each in marks
        for mark in each.items
    )
    return fingerprint(repr((shown, [script.unmarked for script in marks])))
