"""Drawing the papers that homework's policy needs."""

from dataclasses import replace
from pathlib import Path

from quizgen.assessment.later_attempts import with_attempts, without_attempts
from quizgen.operations.candidates import refresh_documents
from quizgen.progress import Notify, Progress, ignore
from quizgen.store.marks_db import save_exam
from quizgen.store.open_exam import open_exam
from quizgen.store.policy import load_policy


def draw_attempts(path: Path, notify: Notify = ignore, progress: Progress = ignore) -> None:
    """Draw a paper for each attempt that is allowed and has none. No paper that was drawn changes or goes."""
    with open_exam(path, (), notify) as opened:
        old, allowed = opened.exam, load_policy(opened.marks_db).attempts_for
        first = replace(without_attempts(old), homework=True)
        exam = with_attempts(first, opened.bank, old.everyone(), allowed, progress)
        if exam != old:
            save_exam(opened.folder, opened.marks_db, exam)
        refresh_documents(replace(opened, exam=exam), progress)
