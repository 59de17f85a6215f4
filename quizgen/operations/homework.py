"""Making an exam folder homework, or changing its rules."""

from dataclasses import replace
from pathlib import Path

from quizgen.assessment.attempts import with_attempts, without_attempts
from quizgen.assessment.exam import Exam
from quizgen.assessment.homework import MOST_ATTEMPTS, Homework, attempt_id
from quizgen.errors import QuizgenError
from quizgen.progress import Notify, Progress, ignore
from quizgen.store.key_sheets import write_key
from quizgen.store.marks_db import MarksDb
from quizgen.store.open_exam import open_exam


def set_homework(path: Path, rules: Homework, notify: Notify = ignore, progress: Progress = ignore) -> None:
    """Draw whatever attempts the ``rules`` need. None that was drawn before changes or goes."""
    with open_exam(path, (), notify) as opened:
        old = opened.exam
        expect_room(opened.marks_db, old, rules.attempts)
        exam = with_attempts(
            replace(without_attempts(old), homework=rules), opened.bank, old.everyone(), progress
        )
        opened.folder.save(exam)
        write_key(opened.folder, exam, opened.bank, notify)
        if (path / "marks.csv").exists():
            after = replace(opened, exam=exam)
            after.take_reviews()
            after.publish(after.mark(progress))


def expect_room(marks_db: MarksDb, exam: Exam, attempts: int) -> None:
    """Refuse to allow fewer attempts than somebody has made."""
    begun = marks_db.candidates_from("online")
    for number in range(MOST_ATTEMPTS, attempts, -1):
        for who in exam.students():
            if attempt_id(who, number) in begun:
                raise QuizgenError(f"{who} has begun attempt {number}, so allow {number} or more.")
