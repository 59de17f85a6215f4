"""Whether an exam's feedback PDFs still show its marks."""

from collections.abc import Iterable

from quizgen.course.assessments import Assessment
from quizgen.course.folder import save_setting, setting
from quizgen.files.database import Database
from quizgen.marking.results import ScriptMarks
from quizgen.store.work import fingerprint


def note_feedback(database: Database, assessment: Assessment, marks: Iterable[ScriptMarks]) -> None:
    save_setting(database, f"feedback {assessment.name}", _digest(marks))


def is_feedback_current(database: Database, assessment: Assessment, marks: Iterable[ScriptMarks]) -> bool:
    return setting(database, f"feedback {assessment.name}") == _digest(marks)


def _digest(marks: Iterable[ScriptMarks]) -> str:
    shown = sorted(
        (each.candidate, each.final, mark.item, mark.typed, float(mark.marks), float(mark.max), mark.reason)
        for each in marks
        for mark in each.items
    )
    return fingerprint(repr(shown))
